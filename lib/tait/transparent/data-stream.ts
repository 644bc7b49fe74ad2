import { invalidInput, messageOf, RadioError } from "../../core/errors";
import type { CallOptions } from "../../link/options";
import { STREAM_BYTE_MS } from "../air-time";
import { COMMANDS } from "../codec/commands";
import { decodeFrame, encodeFrame } from "../codec/frames";
import { decodeMessage, restartsIntoData } from "../codec/replies";
import type { Announcer } from "../events";
import type { Setup } from "../options";
import type { TaitExchange, TaitLink } from "../session";
import { parseData } from "../values";
import type { Modes } from "./modes";

/** XOFF comes at about 85 of the buffer's 128 bytes, so one more chunk always fits. */
const CHUNK_BYTES = 32;
/** Leaves room for the 46-byte block on the air, in case the radio still counts it. */
const MOST_BUFFERED_BYTES = 80;
const XOFF_ARRIVES_MS = 20;
const LONGEST_XOFF_MS = 30_000;
const CHECK_EVERY_MS = 50;
const ESCAPE_IDLE_MS = 1500;
const TAIL_LENGTH = 48;

const KEY_FRAME = encodeFrame(COMMANDS.key);
/** An ERROR, PROGRESS or RING message with its prompt. */
const CCDI_MESSAGE = /([epr][0-9A-F]{2}[0-9A-Z*-]{4,40}\r)\./g;

export interface DataStreamParts {
  readonly link: TaitLink;
  readonly setup: Setup;
  readonly events: Announcer;
  readonly modes: Modes;
}

/** The bytes of Transparent mode, both ways. */
export class DataStream {
  private isStopped = false;
  /** An estimate of when the radio starts and ends sending what it was given. */
  private burst = { from: -Infinity, until: -Infinity };
  private sentTail = "";
  private sentSinceIdle = "";
  private receivedTail = "";
  private isRecovering = false;

  constructor(private readonly parts: DataStreamParts) {}

  /** Resolves when the radio has been given the last byte. */
  async send(data: string | Uint8Array, { signal }: CallOptions): Promise<number> {
    const bytes = Buffer.from(parseData(data));
    const { flowControl, xon, xoff } = this.parts.setup;
    const at = bytes.findIndex((byte) => byte === xon || byte === xoff);
    if (flowControl === "software" && at >= 0) {
      throw invalidInput(
        `data holds XON or XOFF at byte ${at + 1}, which the receiver would take for flow ` +
          `control. Encode the data, or use no flow control on both radios.`,
      );
    }
    const job = async (exchange: TaitExchange): Promise<number> => {
      this.checkHarmless(bytes.toString("latin1"));
      await this.enter(exchange);
      await this.write(exchange, bytes, signal);
      return bytes.length;
    };
    return this.parts.link.run("the sending of data", job, { signal });
  }

  async enter(exchange: TaitExchange): Promise<void> {
    const { modes } = this.parts;
    if (modes.current === "command" || modes.isInDoubt) this.isStopped = false;
    await modes.enter(exchange);
    modes.want("transparent");
  }

  receive(bytes: Buffer): void {
    const { flowControl, xon, xoff } = this.parts.setup;
    const isFlow = (byte: number): boolean =>
      flowControl === "software" && (byte === xon || byte === xoff);
    const flow = bytes.findLast(isFlow);
    if (flow !== undefined) this.isStopped = flow === xoff;
    const data = flow === undefined ? bytes : Buffer.from(bytes.filter((byte) => !isFlow(byte)));
    if (data.length === 0) return;
    this.parts.events.emit("data", data);
    this.watchForCcdi(data);
  }

  /** Data must stay data, also if the radio has fallen back to Command mode unnoticed. */
  private checkHarmless(text: string): void {
    const { modes } = this.parts;
    if ((this.sentTail + text).includes(KEY_FRAME)) {
      throw invalidInput("data holds the CCDI command that keys the transmitter. Encode it.");
    }
    const isIdle = this.parts.link.clock.now() - modes.idleSince > ESCAPE_IDLE_MS;
    const before = isIdle || modes.current === "command" ? "" : this.sentSinceIdle;
    const { powerUpMode, escapeCharacter } = this.parts.setup;
    const escape = (powerUpMode === "command" ? escapeCharacter : modes.escapeCharacter).repeat(3);
    if (text === escape || before + text === escape) {
      throw invalidInput(`data ${escape} alone would end Transparent mode. Add a line end.`);
    }
    this.sentSinceIdle = (before + text).slice(0, TAIL_LENGTH);
  }

  private async write(
    exchange: TaitExchange,
    bytes: Buffer,
    signal: AbortSignal | undefined,
  ): Promise<void> {
    const { clock, port } = exchange;
    for (let sent = 0; sent < bytes.length; sent += CHUNK_BYTES) {
      const chunk = bytes.subarray(sent, sent + CHUNK_BYTES);
      const progress = `${sent} of ${bytes.length} bytes were sent.`;
      const giveUpAt = clock.now() + LONGEST_XOFF_MS;
      for (;;) {
        if (signal?.aborted || this.parts.link.isClosing) {
          throw new RadioError("CLOSED", `Stopped during the sending of data. ${progress}`);
        }
        if (this.parts.modes.isInDoubt) {
          throw new RadioError(
            "PROTOCOL",
            `The Tait has left Transparent mode. At most ${progress}`,
          );
        }
        const waitMs = this.isStopped ? Infinity : this.msUntilRoom(chunk.length);
        if (waitMs <= 1e-6) break;
        if (clock.now() > giveUpAt) {
          // The XON may have been lost, and the next data must not wait for it for ever.
          this.isStopped = false;
          throw new RadioError("TIMEOUT", `The Tait sent XOFF and no XON for 30 s. ${progress}`);
        }
        await exchange.sleep(Math.min(waitMs, CHECK_EVERY_MS));
      }
      exchange.write(chunk);
      this.noteSent(exchange, chunk);
      await exchange.poll(port.allowanceMs + XOFF_ARRIVES_MS);
    }
  }

  /** Pacing by the air's rate protects the buffer also where the radio sends no XOFF. */
  private msUntilRoom(bytes: number): number {
    const roomAt = this.burst.until - (MOST_BUFFERED_BYTES - bytes) * STREAM_BYTE_MS;
    return roomAt <= this.burst.from + 1e-6 ? 0 : roomAt - this.parts.link.clock.now();
  }

  private noteSent(exchange: TaitExchange, chunk: Buffer): void {
    const now = this.parts.link.clock.now();
    if (now >= this.burst.until) {
      const from = now + this.parts.setup.dataLeadInMs;
      this.burst = { from, until: from };
    }
    this.burst.until += chunk.length * STREAM_BYTE_MS;
    this.parts.modes.noteWritten(exchange);
    this.sentTail = (this.sentTail + chunk.toString("latin1")).slice(1 - KEY_FRAME.length);
  }

  /** A radio that has restarted is in Command mode again, which only its messages show. */
  private watchForCcdi(data: Buffer): void {
    const text = this.receivedTail + data.toString("latin1");
    const last = [...text.matchAll(CCDI_MESSAGE)]
      .map(([, frame = ""]) => decodeFrame(frame))
      .findLast((each) => each !== undefined);
    this.receivedTail = last === undefined ? text.slice(-TAIL_LENGTH) : "";
    if (last === undefined) return;
    const { events, link, modes } = this.parts;
    const message = decodeMessage(last.charAt(0), last.slice(1));
    if (message.kind === "progress" && restartsIntoData(message.progress)) {
      this.isStopped = false;
      return modes.onRestartIntoData(message.progress);
    }
    // While writing is halted, only a restart into Command mode is proof enough to write again.
    if (this.isRecovering || (modes.isHalted && !last.startsWith("p1F"))) return;
    this.isRecovering = true;
    modes.doubtTransparentMode();
    events.emit(
      "warning",
      "The Tait has left Transparent mode by itself. Data may have been lost.",
    );
    link
      .run("the return to Transparent mode", (exchange) =>
        modes.wanted === "transparent" ? this.enter(exchange) : modes.leave(exchange),
      )
      .catch((error: unknown) => {
        if (!link.isClosing) events.emit("warning", messageOf(error));
      })
      .finally(() => (this.isRecovering = false));
  }
}
