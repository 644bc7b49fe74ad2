import { sleep, systemClock, waitAtMost } from "../../core/clock";
import { Emitter } from "../../core/emitter";
import { hasCode, messageOf, RadioError } from "../../core/errors";
import type { LinkState } from "../../link/events";
import { connectToBroker, WHAT_3_1_1_HIDES } from "./connect";
import type { MqttConnection, MqttVersion, Publication, Session } from "./connection";
import { reasonOf } from "./failures";
import type { BrokerSetup } from "./options";
import { Suspects } from "./suspects";

const BACK_OFF_MS = { first: 250, longest: 3000, refused: 15_000 };
const STEADY_MS = 10_000;
const WILL_MS = 1000;

/** Mosquitto takes 20 unanswered messages by default. */
const MOST_IN_FLIGHT = 16;

export interface BrokerSession extends Session {
  /** The QoS of each topic that is subscribed to. */
  readonly subscriptions?: ReadonlyMap<string, 0 | 1>;
  /** Runs before each connection, and forbids it by failing. It is told if the last was brief. */
  readonly beforeConnecting?: (wasBrief: boolean, signal: AbortSignal) => Promise<void>;
}

interface BrokerEvents {
  state: LinkState;
  warning: string;
}

/** Keeps a connection to a broker, and makes it again with back-off whenever it is lost. */
export class Broker extends Emitter<BrokerEvents> {
  state: LinkState = { status: "connecting" };
  /** The reason for each subscription that the broker has denied. */
  readonly deniedSubscriptions = new Map<string, string>();
  private connection: MqttConnection | undefined;
  private readonly suspects = new Suspects();
  private readonly inFlight = new Set<Publication>();
  private readonly waiting: Record<"state" | "stored", (() => void)[]> = { state: [], stored: [] };
  private readonly closing = new AbortController();
  private supervision: Promise<void> | undefined;
  private hasWarnedOfVersion = false;

  constructor(
    private readonly setup: BrokerSetup,
    private readonly session: BrokerSession,
  ) {
    super();
  }

  get version(): MqttVersion | undefined {
    return this.connection?.version;
  }

  start(): void {
    this.supervision = this.supervise();
  }

  /**
   * Stored publications, which have an id, leave in order. The others go ahead of them. A failure is
   * `REJECTED` or `NOT_CONNECTED`.
   */
  async publish(publication: Publication): Promise<void> {
    const { connection, suspects, inFlight } = this;
    const { topic } = publication;
    if (!connection) throw new RadioError("NOT_CONNECTED", "There is no connection to the broker");
    await new Promise<void>((resolve) => {
      this.waiting[publication.id === undefined ? "state" : "stored"].push(() =>
        resolve(void inFlight.add(publication)),
      );
      this.letNextGo();
    });
    try {
      if (suspects.isBarred(topic)) throw new RadioError("REJECTED", "It closes the connection");
      await connection.publish(publication).catch((error: unknown) => {
        if (hasCode(error, "REJECTED")) suspects.clear(topic);
        throw error;
      });
      suspects.clear(topic);
    } finally {
      inFlight.delete(publication);
      this.letNextGo();
    }
  }

  /** Publishes the will itself, which the broker does not do after an orderly end. */
  async close(): Promise<void> {
    const { connection } = this;
    const { will } = this.session;
    this.closing.abort();
    if (will && connection) await waitAtMost(systemClock, WILL_MS, this.publish(will));
    await connection?.end();
    await this.supervision;
    this.setState({ status: "closed" });
  }

  private letNextGo(): void {
    const window = this.suspects.isEmpty ? MOST_IN_FLIGHT : 1;
    const most = Math.min(window, this.connection?.mostInFlight ?? Infinity);
    for (const lane of [this.waiting.state, this.waiting.stored]) {
      while (lane.length > 0 && this.inFlight.size < most) lane.shift()?.();
    }
  }

  private setState(state: LinkState): void {
    this.state = state;
    this.emit("state", state);
  }

  private async supervise(): Promise<void> {
    const { signal } = this.closing;
    let backOffMs = BACK_OFF_MS.first;
    let wasBrief = false;
    while (!signal.aborted) {
      let reason: string;
      try {
        await this.session.beforeConnecting?.(wasBrief, signal);
        const connection = await connectToBroker(this.setup, this.session, signal);
        if (signal.aborted) return await connection.end();
        const connectedAt = systemClock.now();
        const cause = reasonOf(await this.serve(connection));
        reason = `Lost the broker: ${cause}. Its address is ${this.setup.address.name}.`;
        wasBrief = systemClock.now() - connectedAt < STEADY_MS;
        if (!wasBrief) backOffMs = BACK_OFF_MS.first;
      } catch (error) {
        reason = messageOf(error);
        if (hasCode(error, "REJECTED")) backOffMs = BACK_OFF_MS.refused;
      }
      if (signal.aborted) return;
      this.setState({ status: "disconnected", reason });
      await sleep(systemClock, backOffMs, signal);
      backOffMs = Math.min(backOffMs * 2, BACK_OFF_MS.longest);
    }
  }

  /** Returns the cause when the connection is over. */
  private async serve(connection: MqttConnection): Promise<Error> {
    const ended = connection.ended.then((cause) => {
      const [oldest] = this.inFlight;
      if (oldest) this.suspects.blame(oldest.topic);
      this.connection = undefined;
      return cause;
    });
    this.deniedSubscriptions.clear();
    // The subscriptions come first, so that a request that answers `online` is not missed.
    for (const [topic, qos] of this.session.subscriptions ?? []) {
      void connection.subscribe(topic, qos).catch((error: unknown) => {
        if (!hasCode(error, "REJECTED")) return;
        this.deniedSubscriptions.set(topic, error.message);
        this.emit("warning", `The broker denies the subscription to ${topic}: ${error.message}.`);
        this.emit("state", this.state);
      });
    }
    this.connection = connection;
    if (connection.version === "3.1.1" && !this.hasWarnedOfVersion) {
      this.hasWarnedOfVersion = true;
      this.emit("warning", `The broker at ${this.setup.address.name} is old. ${WHAT_3_1_1_HIDES}`);
    }
    this.setState({ status: "connected" });
    return ended;
  }
}
