import { hasCode, messageOf, RadioError } from "../core/errors";
import type { LineSettings } from "../core/line";
import type { Protocol } from "../link/protocol";
import { QUIET_MS } from "./answers";
import type { CcrMode } from "./ccr-mode";
import { COMMANDS } from "./codec/commands";
import { describeReceived, describeSent } from "./codec/describe";
import { type TaitFrame, TaitParser } from "./codec/frames";
import type { Announcer } from "./events";
import type { Setup } from "./options";
import type { Recovery } from "./recovery";
import type { Inbox } from "./sdm/inbox";
import type { TaitExchange, TaitLink, TaitSession } from "./session";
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
  readonly ccrMode: CcrMode;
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
  /** The link would take unasked messages for late answers, so the session tells it of those. */
  readonly answerMs = Infinity;
  readonly probeEveryMs = 10_000;
  readonly describeReceived = describeReceived;
  readonly describeSent = describeSent;

  private hasTriedToLeave = false;
  private lastWasRestart = false;
  private hasHeardMessage = false;

  constructor(private readonly parts: TaitProtocolParts) {}

  get line(): LineSettings {
    return { baud: this.parts.modes.baud, dataBits: 8, parity: "none", stopBits: 1 };
  }

  createParser(): TaitParser {
    return new TaitParser(() => this.parts.modes.carriesData);
  }

  onFrame(frame: TaitFrame): boolean {
    const { events, session, modes, stream, listeners } = this.parts;
    // The prompt that closes the report of a restart into Transparent mode is no data.
    const closes = this.lastWasRestart && frame.bytes.toString("latin1", 0, 1) === ".";
    this.lastWasRestart = frame.kind === "progress" && frame.progress.type === "restarted";
    if (frame.kind === "data") {
      stream.receive(frame.bytes.subarray(closes ? 1 : 0));
      return true;
    }
    if (frame.kind !== "noise" && frame.kind !== "prompt") this.hasHeardMessage = true;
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
    const { link, session, modes, recovery } = this.parts;
    if (link.state.status === "connecting") return modes.warnIfHalted();
    session.forgetVersion();
    modes.suspectRestart();
    recovery.noteGap();
  }

  async handshake(exchange: TaitExchange): Promise<void> {
    const { setup, events, modes, recovery } = this.parts;
    recovery.suspectRestart();
    if (exchange.port.transport?.setBaud) await exchange.port.setBaud(modes.baud);
    if (modes.current === "command") return this.check(exchange, () => recovery.resume(exchange));
    if (modes.wanted === "transparent" || setup.powerUpMode === "transparent") return;
    if (modes.isHalted) return;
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
    const { modes, recovery } = this.parts;
    // A restart into Transparent mode may have changed the radio's rate.
    if (exchange.port.transport?.setBaud) await exchange.port.setBaud(modes.baud);
    if (modes.mayWriteUnasked) await this.check(exchange, () => recovery.afterProbe(exchange));
  }

  async release(exchange: TaitExchange): Promise<void> {
    const { session, txInhibitWatch } = this.parts;
    // A `key` call that still waits for "Tx inhibited" must return before its release does.
    if (this.isKeyed) txInhibitWatch.end(false);
    if (this.isReleasedInData) return;
    await session.repeat(exchange, async () => {
      // A restart into Transparent mode can come in the middle of the release.
      await this.unkey(exchange).catch((error: unknown) => {
        if (!this.isReleasedInData) throw error;
      });
    });
  }

  /** Leaves the radio in the mode that the next driver will expect. */
  async farewell(exchange: TaitExchange): Promise<void> {
    const { setup, modes, inbox } = this.parts;
    if (modes.isHalted) return;
    if (modes.current === "command") await inbox.farewell(exchange);
    if (setup.powerUpMode === "command") await modes.leave(exchange);
    else if (modes.current === "command") await modes.enter(exchange);
  }

  farewellMs(): number | undefined {
    return this.isReleasedInData ? FAREWELL_WITH_ESCAPE_MS : undefined;
  }

  private get isKeyed(): boolean {
    return this.parts.link.transmitters.isKeyed(PTT);
  }

  /** Nothing is keyed, and the command to release would go on the air. */
  private get isReleasedInData(): boolean {
    return this.parts.modes.current === "transparent" && !this.isKeyed;
  }

  /** Succeeds if the radio answers in time, and `then` succeeds too. */
  private async check(exchange: TaitExchange, then: () => Promise<void>): Promise<void> {
    const { session, ccrMode } = this.parts;
    this.hasHeardMessage = false;
    try {
      await ccrMode.askModel(exchange);
      // A radio whose every answer is late does answer the model query, but can do nothing else.
      // While it is keyed, this could only delay the release.
      if (!this.isKeyed) await session.repeat(exchange, () => session.getInStep(exchange));
      await then();
    } catch (error) {
      exchange.check();
      if (!hasCode(error, "TIMEOUT") || !this.hasHeardMessage) throw error;
      // The link would blame the baud rate, which a sound message has shown to be right.
      const advice = session.hasLateAnswers
        ? ""
        : " Check the cable, above all the wire to the radio.";
      throw new RadioError(
        "PROTOCOL",
        `The ${DEVICE} sends messages, but does not answer in time.${advice}`,
      );
    }
  }

  private async unkey(exchange: TaitExchange): Promise<void> {
    const { setup, session, modes } = this.parts;
    // Finding the radio's mode or getting in step takes time, so the command is sent once before.
    if (modes.current === "transparent" || session.isOutOfStep) {
      await exchange.port.setBaud(setup.baud);
      session.write(exchange, COMMANDS.unkey);
      modes.noteWritten(exchange);
      await exchange.sleep(exchange.port.allowanceMs + UNKEY_ANSWER_MS);
    }
    if (this.isReleasedInData) return;
    await modes.leave(exchange);
    await modes.guard(() => session.unkey(exchange));
  }
}
