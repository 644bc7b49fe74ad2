import { messageOf } from "../core/errors";
import { isWorthRepeating } from "./answers";
import { channelCommand, switchCommand, type TaitSwitch } from "./codec/commands";
import type { TaitChannel } from "./codec/replies";
import type { Announcer } from "./events";
import { Refusal } from "./refusals";
import type { TaitExchange, TaitSession } from "./session";
import type { TaitState } from "./state";
import type { TaitCallerId } from "./values";

export type Setting = TaitSwitch | "user-controls" | "volume" | "channel";

/** CCDI 2 sends PROGRESS and RING messages unasked; CCDI 3 has to be told at each start. */
const REPORTS = ["progress-reports", "selcall-reports", "channel-reports"] as const;

/** The operator can change these too, so they are put back only after a restart or an outage. */
const SHARED_WITH_OPERATOR: readonly Setting[] = ["channel", "volume", "monitor"];

/** Remembers what was set, to put it back when the radio has restarted. */
export class SettingRestorer {
  private readonly chosen = new Map<Setting, string>();
  private readonly refused = new Set<string>();
  /** The zone that was last selected, by us or by the operator. */
  private zone: number | undefined;

  constructor(
    private readonly session: TaitSession,
    private readonly state: TaitState,
    private readonly events: Announcer,
    private readonly callerId: TaitCallerId | undefined,
  ) {}

  /** Whether the radio has been told to name itself in its SDMs. */
  get sendsCallerId(): boolean {
    return this.wanted().get("send-caller-id") === switchCommand("send-caller-id", true);
  }

  async apply(exchange: TaitExchange, setting: Setting, command: string): Promise<void> {
    await this.session.set(exchange, command);
    this.chosen.set(setting, command);
    this.refused.delete(command);
  }

  /** Without a zone the radio stays in its own. A restart would change that, so it is kept too. */
  async selectChannel(
    exchange: TaitExchange,
    channel: number,
    zone: number | undefined,
  ): Promise<void> {
    await this.apply(exchange, "channel", channelCommand(channel, zone));
    this.zone = zone ?? this.zone;
    const selected = { channel, ...(this.zone !== undefined && { zone: this.zone }) };
    this.onChannelReport(selected);
    this.state.setChannel(selected);
  }

  /** A channel that the operator has chosen is restored from now on, in place of ours. */
  onChannelReport({ channel, zone }: TaitChannel): void {
    this.zone = zone;
    if (this.chosen.has("channel")) this.chosen.set("channel", channelCommand(channel, zone));
  }

  async restore(exchange: TaitExchange): Promise<void> {
    this.refused.clear();
    for (const command of this.wanted().values()) await this.putBack(exchange, command);
  }

  /** A short loss of power can pass unseen, so our own settings are repeated while no job waits. */
  async refresh(exchange: TaitExchange): Promise<void> {
    for (const [setting, command] of this.wanted()) {
      if (SHARED_WITH_OPERATOR.includes(setting) || this.refused.has(command)) continue;
      await this.putBack(exchange, command);
      if (exchange.demand.any()) return;
    }
  }

  private wanted(): Map<Setting, string> {
    const reports = this.state.isCcdi3 ? REPORTS : [];
    return new Map([
      ...reports.map((name): [Setting, string] => [name, switchCommand(name, true)]),
      ...this.callerIdSettings(),
      ...this.chosen,
    ]);
  }

  private callerIdSettings(): [Setting, string][] {
    const { callerId } = this;
    if (callerId === undefined || !this.state.isCcdi3) return [];
    const setting = (name: TaitSwitch, on: boolean): [Setting, string] => [
      name,
      switchCommand(name, on),
    ];
    const reporting = setting("report-caller-id", callerId !== "off");
    // With `receive-only`, a radio that is programmed to name itself goes on doing so.
    if (callerId === "receive-only") return [reporting];
    return [setting("send-caller-id", callerId === "on"), reporting];
  }

  private async putBack(exchange: TaitExchange, command: string): Promise<void> {
    try {
      await this.session.set(exchange, command);
    } catch (error) {
      exchange.check();
      if (isWorthRepeating(error) || !(error instanceof Refusal)) throw error;
      // A TM8100 has no zones to go to, though its channel report has room for one.
      const [, channel] = /^g\d\d(\d{4})$/.exec(command) ?? [];
      if (channel !== undefined && this.state.model?.model === "TM8100") {
        return this.putBack(exchange, channelCommand(Number(channel)));
      }
      this.refused.add(command);
      this.events.emit("warning", `A setting could not be made. ${messageOf(error)}`);
    }
  }
}
