import { messageOf } from "../core/errors";
import type { LineSettings } from "../core/line";
import type { Protocol } from "../link/protocol";
import { COMMANDS } from "./codec/commands";
import { describeReceived, describeSent } from "./codec/describe";
import { encodeFrame, type TaitFrame, TaitParser } from "./codec/frames";
import type { Announcer } from "./events";
import type { Setup } from "./options";
import type { Queries } from "./queries";
import type { Recovery } from "./recovery";
import type { Inbox } from "./sdm/inbox";
import { QUIET_MS, type TaitExchange, type TaitLink, type TaitSession } from "./session";
import type { DataStream } from "./transparent/data-stream";
import type { Modes } from "./transparent/modes";
import type { TxInhibitWatch } from "./tx-inhibit-watch";
import { PTT } from "./values";

export const DEVICE = "Tait TM8100";

/** Leaving Transparent mode takes the two idle times of the escape sequence, and a check. */
const FAREWELL_WITH_ESCAPE_MS = 7000;
const UNKEY_ANSWER_MS = 40;

export interface TaitProtocolParts {
  readonly link: TaitLink;
  readonly setup: Setup;
  readonly events: Announcer;
  readonly session: TaitSession;
  readonly queries: Queries;
  readonly modes: Modes;
  readonly stream: DataStream;
  readonly inbox: Inbox;
  readonly recovery: Recovery;
  readonly txInhibitWatch: TxInhibitWatch;
  /** Each gets every frame of Command mode, in this order. */
  readonly listeners: readonly { onFrame(frame: TaitFrame): void }[];
}

/** Connects, probes and releases in whichever mode the radio is, and passes its frames on. */
export class TaitProtocol implements Protocol<TaitFrame> {
  readonly device = DEVICE;
  readonly quietMs = QUIET_MS;
  readonly probeEveryMs = 10_000;
  readonly describeReceived = describeReceived;
  readonly describeSent = describeSent;

  private hasTriedToLeave = false;

  constructor(private readonly parts: TaitProtocolParts) {}

  get line(): LineSettings {
    return { baud: this.parts.modes.baud, dataBits: 8, parity: "none", stopBits: 1 };
  }

  createParser(): TaitParser {
    return new TaitParser(() => this.parts.modes.carriesData);
  }

  onFrame(frame: TaitFrame): boolean {
    const { events, session, modes, stream, listeners } = this.parts;
    if (frame.kind === "data") {
      stream.receive(frame.bytes);
      return true;
    }
    // Stray bytes may be the XON of a radio that has restarted into Transparent mode.
    if (frame.kind === "noise" && !session.isOpen) modes.onStrayBytes();
    if (frame.kind === "unknown") events.emit("unknown", frame.message);
    if (frame.kind === "error" && (frame.error.type === "system-error" || !session.isOpen)) {
      events.emit("radio-error", frame.error);
    }
    for (const listener of listeners) listener.onFrame(frame);
    return false;
  }

  reset(): void {
    const { link, modes, recovery } = this.parts;
    if (link.state.status === "connecting") return;
    modes.suspectRestart();
    recovery.noteGap();
  }

  async handshake(exchange: TaitExchange): Promise<void> {
    const { setup, events, queries, modes, recovery } = this.parts;
    recovery.suspectRestart();
    if (exchange.port.transport?.setBaud) await exchange.port.setBaud(modes.baud);
    if (modes.current === "command") {
      await queries.model(exchange);
      return recovery.resume(exchange);
    }
    if (modes.wanted === "transparent" || setup.powerUpMode === "transparent") return;
    // An earlier driver was killed in Transparent mode. We try to leave it only once, since the
    // query that checks the mode goes on the air if the escape has failed.
    if (this.hasTriedToLeave) return;
    this.hasTriedToLeave = true;
    await modes.leave(exchange).catch((error: unknown) => {
      exchange.check();
      if (modes.current === "command") throw error;
      events.emit("warning", messageOf(error));
    });
  }

  async probe(exchange: TaitExchange): Promise<void> {
    const { queries, modes, recovery } = this.parts;
    if (!modes.mayWriteUnasked) return;
    await queries.model(exchange);
    await recovery.afterProbe(exchange);
  }

  async release(exchange: TaitExchange): Promise<void> {
    const { session, modes, txInhibitWatch } = this.parts;
    // A `key` call that still waits for "Tx inhibited" must return before its release does.
    if (this.isKeyed) txInhibitWatch.end(false);
    // In Transparent mode the command would go on the air.
    if (modes.current === "transparent" && !this.isKeyed) return;
    await session.repeat(exchange, () => this.unkey(exchange));
  }

  /** Leaves the radio in the mode that the next driver will expect. */
  async farewell(exchange: TaitExchange): Promise<void> {
    const { setup, modes, inbox } = this.parts;
    if (modes.current === "command") await inbox.farewell(exchange);
    if (setup.powerUpMode === "command") await modes.leave(exchange);
    else if (modes.current === "command") await modes.enter(exchange);
  }

  farewellMs(): number | undefined {
    const mustEscape = this.parts.modes.current === "transparent" && !this.isKeyed;
    return mustEscape ? FAREWELL_WITH_ESCAPE_MS : undefined;
  }

  private get isKeyed(): boolean {
    return this.parts.link.transmitters.isKeyed(PTT);
  }

  private async unkey(exchange: TaitExchange): Promise<void> {
    const { setup, session, modes } = this.parts;
    // Finding the radio's mode or getting in step takes time, so the command is sent once before.
    if (modes.current === "transparent" || session.isOutOfStep) {
      await exchange.port.setBaud(setup.baud);
      exchange.write(encodeFrame(COMMANDS.unkey));
      modes.noteWritten(exchange);
      await exchange.sleep(exchange.port.allowanceMs + UNKEY_ANSWER_MS);
    }
    await modes.leave(exchange);
    await modes.guard(() => session.tell(exchange, COMMANDS.unkey));
  }
}
