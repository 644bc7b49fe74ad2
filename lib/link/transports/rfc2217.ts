import { afterSilence, type Clock, systemClock } from "../../core/clock";
import { RadioError } from "../../core/errors";
import type { LineSettings } from "../../core/line";
import {
  COM_PORT,
  comPortCommand,
  DTR,
  FLOW_CONTROL,
  MODEM_STATE,
  PARITY,
  readComPortAnswer,
  RTS,
  type Subject,
} from "./com-port";
import { encodeTelnet, type TelnetMessage, TelnetOptions, TelnetParser } from "./telnet";
import {
  BOTH_ON,
  FramingRefused,
  type ModemLevels,
  type ModemLines,
  type OpenTransport,
  type Transport,
  type TransportListener,
} from "./transport";

const BINARY = 0;
const SUPPRESS_GO_AHEAD = 3;
/** This is above the round trip of the longest network delay that a connection can be given. */
const ANSWER_LIMIT_MS = 5000;

/** One Telnet connection to a serial server. It is the listener of the socket under it. */
class ComPortClient implements TransportListener {
  socket: Transport | undefined;

  private readonly parser = new TelnetParser();
  private readonly options = new TelnetOptions([BINARY, SUPPRESS_GO_AHEAD, COM_PORT]);
  /** The server's last word on each subject. */
  private readonly answers = new Map<Subject, number>();
  private readonly waiters = new Set<() => void>();
  private accepted: boolean | undefined;
  private failure: string | undefined;
  /** What waits to be sent: until the socket is open, and while the server asks for a pause. */
  private held: Buffer[] | undefined = [];

  constructor(
    private readonly server: string,
    private readonly listener: TransportListener,
    private readonly clock: Clock,
  ) {}

  receive(bytes: Buffer): void {
    for (const message of this.parser.push(bytes)) {
      if (message.kind === "data") this.listener.receive(Buffer.from(message.bytes));
      else if (message.kind === "subnegotiation") this.note(message.bytes);
      else {
        const isVerdict = message.kind === "do" || message.kind === "dont";
        if (isVerdict && message.option === COM_PORT) this.accepted = message.kind === "do";
        this.send(this.options.answer(message));
      }
    }
    for (const check of this.waiters) check();
  }

  lost(reason: string): void {
    this.listener.lost(reason);
    this.fail(reason);
  }

  /** Ends every wait for an answer. */
  fail(reason: string): void {
    this.failure ??= reason;
    for (const check of this.waiters) check();
  }

  send(message: TelnetMessage | undefined): void {
    if (!message) return;
    const bytes = encodeTelnet(message);
    if (this.held) this.held.push(bytes);
    else this.socket?.write(bytes);
  }

  async negotiate(): Promise<void> {
    // A raw server passes what it gets to the radio, so nothing more goes out until it has agreed.
    this.send(this.options.request("will", COM_PORT));
    this.resume();
    await this.until(() => this.accepted !== undefined);
    if (!this.accepted) {
      const advice = "Switch RFC 2217 on in the server, or use tcp:// if it serves raw bytes.";
      throw new RadioError("UNSUPPORTED", `${this.server} does not speak RFC 2217. ${advice}`);
    }
    for (const option of [BINARY, SUPPRESS_GO_AHEAD]) {
      this.send(this.options.request("will", option));
      this.send(this.options.request("do", option));
    }
  }

  async configure(line: LineSettings, { rts, dtr }: ModemLevels): Promise<void> {
    const { baud, dataBits, parity, stopBits, rtscts } = line;
    // A server leaves unanswered what its port lacks. These go first, so that their answers have
    // come, if they ever will, by the time of those that must.
    const flow = rtscts ? FLOW_CONTROL.hardware : FLOW_CONTROL.none;
    this.send(comPortCommand("flowControl", flow));
    this.send(comPortCommand("dtr", dtr ? DTR.on : DTR.off));
    if (!rtscts) this.send(comPortCommand("rts", rts ? RTS.on : RTS.off));
    this.send(comPortCommand("modemStateMask", MODEM_STATE.dcd | MODEM_STATE.dcdChanged));
    await Promise.all([
      this.setBaud(baud),
      this.set("dataBits", dataBits, `${dataBits} data bits`),
      this.set("parity", PARITY[parity], parity === "none" ? "no parity" : "odd parity"),
      this.set("stopBits", stopBits, stopBits === 1 ? "1 stop bit" : "2 stop bits"),
    ]);
    if ((this.answers.get("flowControl") ?? FLOW_CONTROL.none) !== flow) {
      throw this.refusal(rtscts ? "hardware flow control" : "no flow control");
    }
    if (!rts && this.answers.get("rts") === RTS.on) throw this.refusal("RTS off");
    if (!dtr && this.answers.get("dtr") === DTR.on) throw this.refusal("DTR off");
  }

  setBaud(baud: number): Promise<void> {
    return this.set("baud", baud, `${baud} baud`);
  }

  /** Returns undefined unless the server has confirmed RTS. */
  modemLines({ rts }: ModemLevels): ModemLines | undefined {
    if (this.answers.get("rts") !== (rts ? RTS.on : RTS.off)) return undefined;
    return {
      lagging: true,
      setRts: (on) => this.set("rts", on ? RTS.on : RTS.off, `RTS ${on ? "on" : "off"}`),
      readDcd: async () => {
        const state = this.answers.get("modemState");
        if (state !== undefined) return (state & MODEM_STATE.dcd) !== 0;
        throw new RadioError("UNSUPPORTED", `${this.server} has not reported DCD.`);
      },
    };
  }

  private async set(subject: Subject, value: number, wanted: string): Promise<void> {
    this.answers.delete(subject);
    this.send(comPortCommand(subject, value));
    if (!(await this.until(() => this.answers.has(subject)))) {
      const message = `${this.server} did not confirm ${wanted}. Check the server and the network.`;
      throw new RadioError("TIMEOUT", message);
    }
    if (this.answers.get(subject) === value) return;
    const refusal = this.refusal(wanted);
    throw subject === "dataBits" || subject === "parity"
      ? new FramingRefused(refusal.message)
      : refusal;
  }

  private refusal(wanted: string): RadioError {
    const advice = "Check that its serial port can do that, and that clients may set it.";
    return new RadioError("UNSUPPORTED", `${this.server} refuses to set ${wanted}. ${advice}`);
  }

  private note(subnegotiation: Uint8Array): void {
    const answer = readComPortAnswer(subnegotiation);
    if (answer?.subject === "suspend") this.held ??= [];
    else if (answer?.subject === "resume") this.resume();
    else if (answer) this.answers.set(answer.subject, answer.value);
  }

  private resume(): void {
    const { held, socket } = this;
    if (!held || !socket) return;
    this.held = undefined;
    if (held.length > 0) socket.write(Buffer.concat(held));
  }

  /**
   * Waits for the condition, and tells whether it came true in time. It fails if the socket goes.
   */
  private until(isTrue: () => boolean): Promise<boolean> {
    return new Promise((resolve, reject) => {
      const finish = (): void => {
        cancel();
        this.waiters.delete(check);
        if (this.failure === undefined) resolve(isTrue());
        else reject(new RadioError("NOT_CONNECTED", this.failure));
      };
      const check = (): void => {
        if (this.failure !== undefined || isTrue()) finish();
      };
      const cancel = afterSilence(this.clock, ANSWER_LIMIT_MS, finish);
      this.waiters.add(check);
      check();
    });
  }
}

/** A serial server whose line the client sets. `server` names it in messages. */
export function rfc2217Transport(
  openSocket: OpenTransport,
  server: string,
  clock: Clock = systemClock,
  levels: ModemLevels = BOTH_ON,
): OpenTransport {
  return async (line, listener, signal) => {
    const client = new ComPortClient(server, listener, clock);
    const socket = (client.socket = await openSocket(line, client, signal));
    const giveUp = (): void => client.fail("The port is closed.");
    const close = (discard: boolean): Promise<void> => {
      giveUp();
      return socket.close(discard);
    };
    signal.addEventListener("abort", giveUp);
    try {
      if (signal.aborted) giveUp();
      await client.negotiate();
      await client.configure(line, levels);
    } catch (error) {
      await close(true);
      throw error;
    } finally {
      signal.removeEventListener("abort", giveUp);
    }
    return {
      write: (bytes) => client.send({ kind: "data", bytes }),
      close,
      setBaud: (baud) => client.setBaud(baud),
      modemLines: client.modemLines(levels),
    };
  };
}
