import { messageOf } from "../core/errors";
import { channelCommand, switchCommand, type TaitSwitch } from "./codec/commands";
import type { Announcer } from "./events";
import { isWorthRepeating, type TaitExchange, type TaitSession } from "./session";
import type { TaitState } from "./state";

export type Setting = TaitSwitch | "user-controls" | "volume" | "channel";

/** CCDI 2 sends PROGRESS and RING messages unasked; CCDI 3 has to be told at each start. */
const REPORTS = ["progress-reports", "selcall-reports", "channel-reports"] as const;

/** The operator can change these too, so they are put back only after a restart or an outage. */
const SHARED_WITH_OPERATOR: readonly Setting[] = ["channel", "volume", "monitor"];

/** Remembers what was set, to put it back when the radio has restarted. */
export class SettingRestorer {
  private readonly chosen = new Map<Setting, string>();
  private readonly refused = new Set<string>();

  constructor(
    private readonly session: TaitSession,
    private readonly state: TaitState,
    private readonly events: Announcer,
  ) {}

  async apply(exchange: TaitExchange, setting: Setting, command: string): Promise<void> {
    await this.session.set(exchange, command);
    this.chosen.set(setting, command);
    this.refused.delete(command);
  }

  /** A channel that the operator has chosen is restored from now on, in place of ours. */
  onChannelReport(channel: number): void {
    if (this.chosen.has("channel")) this.chosen.set("channel", channelCommand(channel));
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
      ...this.chosen,
    ]);
  }

  private async putBack(exchange: TaitExchange, command: string): Promise<void> {
    try {
      await this.session.set(exchange, command);
    } catch (error) {
      exchange.check();
      if (isWorthRepeating(error)) throw error;
      this.refused.add(command);
      this.events.emit("warning", `A setting could not be made. ${messageOf(error)}`);
    }
  }
}
