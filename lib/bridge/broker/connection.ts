import { Socket } from "node:net";
import type { IClientOptions, IConnackPacket, IPublishPacket, MqttClient } from "mqtt";
import { afterSilence, systemClock, waitAtMost } from "../../core/clock";
import { RadioError } from "../../core/errors";
import { denialIn, isTooLargeForMosquitto, reasonOf, TOO_LARGE } from "./failures";
import type { BrokerSetup } from "./options";

const KEEP_ALIVE_SECONDS = 30;
const CONNECT_MS = 10_000;
const ANSWER_MS = 60_000;
const END_MS = 1000;
const SESSION_SECONDS = 30 * 86_400;
/** How many messages the broker may send before the first is acknowledged. */
const MOST_UNACKNOWLEDGED = 20;
/** The first two bytes of a PUBACK, in both versions. Its packet id follows. */
const PUBACK = [0x40, 2];
const NOT_YET = new Error("The acknowledgement follows later");

export type MqttVersion = "5" | "3.1.1";

export interface Publication {
  readonly topic: string;
  readonly payload: string | Buffer;
  readonly retain: boolean;
  /** Under MQTT 5 it travels as the user property `id`, by which a consumer can drop repeats. */
  readonly id?: string;
}

export interface Arrival {
  readonly topic: string;
  readonly payload: Buffer;
  readonly isRetained: boolean;
  /** Under MQTT 3.1.1, a retained message that has come before, when it looked like any other. */
  readonly cameUnmarked: boolean;
  /** With QoS 1, the number that the broker gives this message again if it repeats it. */
  readonly packetId: number | undefined;
  /** The broker has tried to deliver it before. */
  readonly isRedelivery: boolean;
  /** What is left of the lifetime that its sender gave it under MQTT 5. */
  readonly expirySeconds: number | undefined;
}

export interface Session {
  /** With an id of its own, the broker keeps the session and its messages while it is away. */
  readonly clientId?: string;
  readonly will?: Publication;
  /** The broker is told that it may forget the message once this has resolved. */
  readonly onArrival?: (arrival: Arrival) => Promise<void> | void;
}

function clientOptions(setup: BrokerSetup, session: Session, version: MqttVersion): IClientOptions {
  const { protocol, hostname, port, path } = setup.address;
  const { clientId, will } = session;
  // The cast is safe: MQTT.js hands these on to Node's TLS, though its types name only some.
  const tls = setup.tls as IClientOptions | undefined;
  const place = protocol.startsWith("ws")
    ? { hostname, path, wsOptions: { ...setup.tls } }
    : { host: hostname.replace(/^\[|\]$/g, "") };
  return {
    ...tls,
    ...place,
    protocol,
    port,
    protocolVersion: version === "5" ? 5 : 4,
    clientId,
    clean: clientId === undefined,
    will: will && { ...will, payload: Buffer.from(will.payload), qos: 1 },
    username: setup.user,
    // With DEBUG set, MQTT.js would print whole packets, and its encoder every string.
    password: setup.password === undefined ? undefined : Buffer.from(setup.password),
    log: () => undefined,
    keepalive: KEEP_ALIVE_SECONDS,
    reconnectPeriod: 0,
    properties: {
      receiveMaximum: MOST_UNACKNOWLEDGED,
      sessionExpiryInterval: clientId === undefined ? 0 : SESSION_SECONDS,
    },
  };
}

/**
 * One connection to a broker, until it is lost. It never sends anything twice, since what must be
 * sent again is on the disk, and not in MQTT.js.
 */
export class MqttConnection {
  /** Resolves with the cause when the connection is over. */
  readonly ended: Promise<Error>;
  private readonly accepted: Promise<IConnackPacket>;
  private readonly unanswered = new Set<(error: RadioError) => void>();
  private acknowledged: Promise<void> = Promise.resolve();
  private cause: Error | undefined;
  private onEnded: (cause: Error) => void = () => undefined;
  private receiveMaximum = Infinity;
  private isResumed = false;

  private constructor(
    private readonly client: MqttClient,
    readonly version: MqttVersion,
    private readonly session: Session,
  ) {
    this.ended = new Promise((resolve) => (this.onEnded = resolve));
    this.accepted = new Promise((resolve) => client.once("connect", resolve));
    client.handleMessage = (packet, next) => {
      this.receive(packet);
      // MQTT.js reads nothing more until this is called, and acknowledges unless it gets an error.
      next(NOT_YET);
    };
    client.on("error", (error) => this.drop(error));
    client.stream.on("error", (error: Error) => this.drop(error));
    client.on("disconnect", ({ reasonCode }) =>
      this.drop(new Error(`it ended the connection with reason code ${reasonCode}`)),
    );
    client.on("close", () => this.drop(new Error("it closed the connection")));
    if (client.stream instanceof Socket) client.stream.setNoDelay(true);
  }

  /** Fails with the error of MQTT.js or of the system. */
  static async open(
    setup: BrokerSetup,
    session: Session,
    version: MqttVersion,
    signal: AbortSignal,
  ): Promise<MqttConnection> {
    // It is loaded late, since it costs memory and most flows have no broker.
    const { connect } = (await import("mqtt")).default;
    signal.throwIfAborted();
    const client = connect(clientOptions(setup, session, version));
    const connection = new MqttConnection(client, version, session);
    const giveUp = (): void => connection.drop(new RadioError("TIMEOUT", "no answer in time"));
    const stopWaiting = afterSilence(systemClock, CONNECT_MS, giveUp);
    signal.addEventListener("abort", giveUp);
    const answer = await Promise.race([connection.accepted, connection.ended]);
    stopWaiting();
    signal.removeEventListener("abort", giveUp);
    if (answer instanceof Error) throw answer;
    connection.receiveMaximum = answer.properties?.receiveMaximum || Infinity;
    connection.isResumed = answer.sessionPresent;
    return connection;
  }

  /** How many publications the broker takes before it has answered the first. */
  get mostInFlight(): number {
    return this.receiveMaximum;
  }

  /** Resolves when the broker has it. `REJECTED` has the broker's reason as its whole message. */
  publish({ topic, payload, retain, id }: Publication): Promise<void> {
    const properties = id !== undefined && this.version === "5" ? { userProperties: { id } } : {};
    return this.ask(() => this.client.publishAsync(topic, payload, { qos: 1, retain, properties }));
  }

  subscribe(topic: string, qos: 0 | 1): Promise<void> {
    // Only with "retain as published" does a live message show that it is retained. The old ones
    // are wanted only when the subscription is new.
    const options = this.version === "5" ? { qos, rap: true, rh: 1 } : { qos };
    return this.ask(() => this.client.subscribeAsync(topic, options));
  }

  /** Says goodbye, so that the broker does not publish the will. */
  async end(): Promise<void> {
    await waitAtMost(systemClock, END_MS / 2, this.acknowledged);
    if (!this.cause && this.unanswered.size === 0) {
      this.client.end(false);
      await waitAtMost(systemClock, END_MS / 2, this.ended);
    }
    this.drop(new Error("it was closed from here"));
  }

  drop(cause: Error): void {
    if (this.cause) return;
    this.cause = cause;
    const error =
      this.unanswered.size === 1 && isTooLargeForMosquitto(cause)
        ? new RadioError("REJECTED", TOO_LARGE)
        : new RadioError("NOT_CONNECTED", reasonOf(cause));
    for (const fail of this.unanswered) fail(error);
    this.onEnded(cause);
    this.client.end(true);
    this.client.stream.destroy();
  }

  private async ask(request: () => Promise<unknown>): Promise<void> {
    if (this.cause) throw new RadioError("NOT_CONNECTED", reasonOf(this.cause));
    let fail: (error: RadioError) => void = () => undefined;
    const stopWaiting = afterSilence(systemClock, ANSWER_MS, () =>
      this.drop(new Error("it stopped answering")),
    );
    try {
      await new Promise((resolve, reject) => {
        this.unanswered.add((fail = reject));
        request().then(resolve, (error: Error) => {
          const denial = denialIn(error);
          if (denial) reject(new RadioError("REJECTED", denial));
          else this.drop(error);
        });
      });
    } finally {
      stopWaiting();
      this.unanswered.delete(fail);
    }
  }

  private receive({
    topic,
    payload,
    retain,
    dup,
    qos,
    messageId,
    properties,
  }: IPublishPacket): void {
    const packetId = qos === 1 ? messageId : undefined;
    const arrival = {
      topic,
      payload: Buffer.from(payload),
      isRetained: retain,
      cameUnmarked: retain && this.isResumed && this.version === "3.1.1",
      packetId,
      isRedelivery: dup,
      expirySeconds: properties?.messageExpiryInterval,
    };
    const take = async (): Promise<void> => this.session.onArrival?.(arrival);
    const taken = take().catch((error: Error) => this.drop(error));
    if (packetId === undefined) return;
    // MQTT wants the acknowledgements in the order of the messages.
    this.acknowledged = Promise.all([this.acknowledged, taken]).then(() => {
      if (this.cause || !this.client.stream.writable) return;
      this.client.stream.write(Buffer.from([...PUBACK, packetId >> 8, packetId & 0xff]));
    });
  }
}
