import { Timer } from "../core/clock";
import type { TaitFrame } from "./codec/frames";
import { channelIn, restartsIntoData } from "./codec/replies";
import type { Inbox } from "./sdm/inbox";
import type { TaitExchange, TaitLink } from "./session";
import type { SettingRestorer } from "./setting-restorer";
import type { TaitState } from "./state";
import { PTT } from "./values";

/** No figure is published for the reset that ends emergency mode. */
const RESET_MS = 3000;

/** Takes up work again after an outage, a restart of the radio, or a time in Transparent mode. */
export class Recovery {
  private readonly resetTimer: Timer;
  private mayHaveRestarted = true;

  constructor(
    private readonly link: TaitLink,
    private readonly state: TaitState,
    private readonly settings: SettingRestorer,
    private readonly inbox: Inbox,
  ) {
    this.resetTimer = new Timer(link.clock);
  }

  onFrame(frame: TaitFrame): void {
    if (frame.kind !== "progress") return;
    const { type, channelKind } = frame.progress;
    const isChosen = channelKind === "single" || channelKind === "scan-group";
    const channel = isChosen ? channelIn(frame.progress) : undefined;
    // A radio that has restarted reports its default channel, which is not the operator's choice.
    if (channel !== undefined && !this.mayHaveRestarted) this.settings.onChannelReport(channel);
    // Emergency mode ends with a reset, which CCDI 2 does not report in any other way.
    if (type === "emergency-ended") this.resetTimer.start(RESET_MS, () => this.onRestart());
    if (type !== "restarted") return;
    this.onRestart();
    const { transmitters } = this.link;
    // The restart has ended the keying, and in that mode a release would only go on the air.
    if (restartsIntoData(frame.progress)) transmitters.confirmReleased(PTT, "reconnect");
    else transmitters.queueReleases("reconnect");
  }

  suspectRestart(): void {
    this.mayHaveRestarted = true;
  }

  /** The radio's messages did not reach us for a while, so what they told may be out of date. */
  noteGap(): void {
    this.inbox.onGap();
    this.state.setBusy(false);
  }

  /** Puts the settings back, all of them if the radio may have restarted, and reads SDMs again. */
  async resume(exchange: TaitExchange): Promise<void> {
    if (this.link.isClosing) return;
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

  async afterTransparentMode(exchange: TaitExchange): Promise<void> {
    this.noteGap();
    await this.resume(exchange);
  }

  async afterProbe(exchange: TaitExchange): Promise<void> {
    if (this.mayHaveRestarted) await this.resume(exchange);
    // While the radio is keyed, a routine refresh could only delay the release.
    else if (!this.link.transmitters.isKeyed(PTT)) await this.settings.refresh(exchange);
  }

  close(): void {
    this.resetTimer.stop();
  }

  private onRestart(): void {
    this.resetTimer.stop();
    this.suspectRestart();
    this.link.requestProbe();
  }
}
