import type { Alarms } from "../../../lib/alarm";
import { foremostOf } from "../../../lib/alarm/foremost";
import type { Context } from "./settings";

type Show = Context["show"];

/** The node's status. An alarm that sounds goes before any other news. */
export class AlarmStatus {
  private broker: Parameters<Show> | undefined;

  constructor(
    private readonly alarms: Alarms,
    private readonly show: Show,
  ) {}

  readonly showBroker: Show = (...status) => {
    this.broker = status;
    this.refresh();
  };

  refresh(): void {
    const { open, isSounding, problem } = this.alarms;
    const [brokerText, brokerTone] = this.broker ?? [];
    const foremost = foremostOf(open);
    const text = `${foremost?.text}${open.length > 1 ? ` (+${open.length - 1})` : ""}`;
    if (isSounding) return this.show(`SOUNDING: ${text}`, "bad");
    if (problem) return this.show(problem.message, "down");
    if (brokerText && brokerTone === "down") return this.show(brokerText, "down");
    if (foremost) return this.show(`acknowledged: ${text}`, "busy");
    this.show(brokerText ? `no alarm, ${brokerText}` : "no alarm", brokerTone);
  }
}
