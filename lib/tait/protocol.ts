import { Timer } from "../core/clock";
import { messageOf } from "../core/errors";
import type { LineSettings } from "../core/line";
import type { Protocol } from "../link/protocol";
import { COMMANDS } from "./codec/commands";
import { describeReceived, describeSent } from "./codec/describe";
import { encodeFrame, type TaitFrame, TaitParser } from "./codec/frames";
import type { TaitProgress } from "./codec/replies";
import type { Context } from "./context";
import { Queries } from "./queries";
import { Inbox } from "./sdm/inbox";
import { SdmSender } from "./sdm/sender";
import { SettingRestorer } from "./setting-restorer";
import { type TaitExchange, QUIET_MS } from "./session";
import { DataStream } from "./transparent/data-stream";
import { Modes } from "./transparent/modes";

export const DEVICE = "Tait TM8100";
export const PTT = "ptt";

/** Two idle times of the escape sequence, and its check. */
const FAREWELL_WITH_ESCAPE_MS = 7000;
const UNKEY_ANSWER_MS = 40;
/** No figure is published for the reset that ends emergency mode. */
const RESET_MS = 3000;

/** Joins the parts of the driver to the link, and gives each frame to those that it concerns. */
export class TaitProtocol implements Protocol<TaitFrame> {
  readonly device = DEVICE;
  readonly quietMs = QUIET_MS;
  readonly probeEveryMs = 10_000;
  readonly describeReceived = describeReceived;
  readonly describeSent = describeSent;

  readonly queries: Queries;
  readonly settings: SettingRestorer;
  readonly modes: Modes;
  readonly stream: DataStream;
  readonly inbox: Inbox;
  readonly sender: SdmSender;
  /** A release does not give way to another that waits. */
  isReleasing = false;
  private readonly resetTimer: Timer;
  private mayHaveRestarted = true;
  private hasTriedToLeave = false;

  constructor(private readonly context: Context) {
    this.resetTimer = new Timer(context.clock);
    this.queries = new Queries(context);
    this.settings = new SettingRestorer(context);
    this.modes = new Modes(context, {
      onEarlyData: (bytes) => this.stream.receive(bytes),
      onLeft: async (exchange) => {
        this.forgetWhatWasHeard();
        await this.restore(exchange);
      },
    });
    this.stream = new DataStream(context, this.modes);
    this.inbox = new Inbox(context, this.modes);
    this.sender = new SdmSender(context, this.modes);
  }

  get line(): LineSettings {
    return { baud: this.modes.baud, dataBits: 8, parity: "none", stopBits: 1 };
  }

  createParser(): TaitParser {
    return new TaitParser(() => this.modes.carriesData);
  }

  onFrame(frame: TaitFrame): boolean {
    const { radio, events, transactions } = this.context;
    if (frame.kind === "data") {
      this.stream.receive(frame.bytes);
      return true;
    }
    // Such as the XON of a radio that has restarted into Transparent mode.
    if (frame.kind === "noise" && !transactions.isOpen) this.modes.onStrayBytes();
    if (frame.kind === "ring") radio.onCall(frame.call);
    if (frame.kind === "progress") this.onProgress(frame.progress);
    if (frame.kind === "unknown") events.emit("unknown", frame.message);
    if (frame.kind === "error" && (frame.error.type === "system-error" || !transactions.isOpen)) {
      events.emit("radio-error", frame.error);
    }
    this.inbox.onFrame(frame);
    this.sender.onFrame(frame);
    return false;
  }

  reset(): void {
    if (this.context.link.state.status === "connecting") return;
    this.modes.suspectRestart();
    this.forgetWhatWasHeard();
  }

  async handshake(exchange: TaitExchange): Promise<void> {
    const { setup } = this.context;
    const { modes } = this;
    this.mayHaveRestarted = true;
    if (exchange.port.transport?.setBaud) await exchange.port.setBaud(modes.baud);
    if (modes.current === "command") {
      await this.queries.model(exchange);
      return this.restore(exchange);
    }
    if (modes.wanted === "transparent" || setup.powerUpMode === "transparent") return;
    // An earlier driver was killed in Transparent mode. Once only: the check may go on the air.
    if (this.hasTriedToLeave) return;
    this.hasTriedToLeave = true;
    await modes.leave(exchange).catch((error: unknown) => {
      exchange.check();
      if (modes.current === "command") throw error;
      this.context.events.emit("warning", messageOf(error));
    });
  }

  async probe(exchange: TaitExchange): Promise<void> {
    if (!this.modes.mayWriteUnasked) return;
    await this.queries.model(exchange);
    if (this.mayHaveRestarted) await this.restore(exchange);
    // Nothing that can wait is put in a release's way.
    else if (!this.context.link.transmitters.isKeyed(PTT)) await this.settings.refresh(exchange);
  }

  async release(exchange: TaitExchange): Promise<void> {
    const { transactions, transmissions, link } = this.context;
    // The keying's result must not come after the release's.
    if (link.transmitters.isKeyed(PTT)) transmissions.end(false);
    // In Transparent mode the command would go on the air.
    if (this.modes.current === "transparent" && !link.transmitters.isKeyed(PTT)) return;
    this.isReleasing = true;
    await transactions
      .repeat(exchange, () => this.unkey(exchange))
      .finally(() => (this.isReleasing = false));
  }

  /** Leaves the radio in the mode that the next driver will expect. */
  async farewell(exchange: TaitExchange): Promise<void> {
    const { modes } = this;
    if (modes.current === "command") await this.inbox.farewell(exchange);
    if (this.context.setup.powerUpMode === "command") await modes.leave(exchange);
    else if (modes.current === "command") await modes.enter(exchange);
  }

  farewellMs(): number | undefined {
    const isKeyed = this.context.link.transmitters.isKeyed(PTT);
    return this.modes.current === "transparent" && !isKeyed ? FAREWELL_WITH_ESCAPE_MS : undefined;
  }

  /** After the link has closed. */
  close(): void {
    this.resetTimer.stop();
    this.context.transmissions.end(false);
    this.sender.close();
    this.inbox.close();
  }

  private async unkey(exchange: TaitExchange): Promise<void> {
    const { transactions, setup } = this.context;
    const { modes } = this;
    // Finding out where the radio stands takes time, so the release goes first.
    if (modes.current === "transparent" || transactions.isOutOfStep) {
      await exchange.port.setBaud(setup.baud);
      exchange.write(encodeFrame(COMMANDS.unkey));
      modes.idleSince = exchange.clock.now() + exchange.port.unsentMs;
      await exchange.sleep(exchange.port.allowanceMs + UNKEY_ANSWER_MS);
    }
    await modes.leave(exchange);
    await modes.guard(() => transactions.tell(exchange, COMMANDS.unkey));
  }

  private async restore(exchange: TaitExchange): Promise<void> {
    if (this.context.link.isClosing) return;
    const hasRestarted = this.mayHaveRestarted;
    this.mayHaveRestarted = false;
    try {
      await (hasRestarted ? this.settings.restore(exchange) : this.settings.refresh(exchange));
    } catch (error) {
      this.mayHaveRestarted ||= hasRestarted;
      throw error;
    }
    this.inbox.resume();
  }

  private forgetWhatWasHeard(): void {
    this.inbox.onGap();
    this.context.radio.setBusy(false);
  }

  private onProgress(progress: TaitProgress): void {
    const { radio, link, transmissions } = this.context;
    radio.onProgress(progress);
    if (progress.type === "tx-inhibited") transmissions.end(true);
    if (progress.channel !== undefined && !this.mayHaveRestarted) {
      this.settings.onChannelReport(progress.channel);
    }
    // Emergency mode ends with a reset, which CCDI 2 does not report in any other way.
    if (progress.type === "emergency-ended")
      this.resetTimer.start(RESET_MS, () => this.onRestart());
    if (progress.type !== "restarted") return;
    this.onRestart();
    if (link.transmitters.isKeyed(PTT)) {
      link.transmitters.release(PTT, "reconnect").catch(() => undefined);
    }
  }

  private onRestart(): void {
    this.resetTimer.stop();
    this.mayHaveRestarted = true;
    this.context.link.requestProbe();
  }
}
