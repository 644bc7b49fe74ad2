import { isWholeConfiguration, parseConfiguration } from "../codec/replies";
import type { SkantiExchange } from "../dialect";
import { type Reading, readingOf, ReplyCheck } from "../reply-check";
import type { SkantiConfiguration, SkantiSettings } from "../types";
import { ENTRY_STEP_HZ } from "../values";
import { COMMANDS } from "./codec/commands";
import { parseBfoReport, parseRxReport, parseTxReport, showsTensOfHz } from "./codec/replies";
import type { TuSession } from "./session";

export interface Report {
  readonly query: string;
  readonly parse: (lines: readonly string[]) => SkantiSettings | undefined;
  /** The settings in it, with its frequency first. */
  readonly shows: readonly [keyof SkantiSettings, ...(keyof SkantiSettings)[]];
}

export const RX: Report = {
  query: COMMANDS.rxReport,
  parse: parseRxReport,
  shows: ["frequency", "mode", "filter", "agc", "rfAmplifier", "attenuator", "duplex"],
};
export const TX: Report = {
  query: COMMANDS.txReport,
  parse: parseTxReport,
  shows: ["txFrequency", "txMode", "power", "transmitter"],
};
export const BFO: Report = { query: COMMANDS.bfoReport, parse: parseBfoReport, shows: ["bfo"] };

/** Reads what a transceiver unit says of itself, and learns how this one words it. */
export class TuReports {
  /** Whether the receiver's last report gave its frequency down to tens of Hz. */
  private showsTensOfHz = true;
  private readonly readable = new Set<Report>();
  private readonly replyCheck = new ReplyCheck();

  constructor(private readonly session: TuSession) {}

  async readConfiguration(exchange: SkantiExchange): Promise<SkantiConfiguration> {
    const parse = readingOf(parseConfiguration, isWholeConfiguration);
    return (await this.ask(exchange, COMMANDS.configuration, parse)).value;
  }

  async read(exchange: SkantiExchange, report: Report): Promise<SkantiSettings> {
    const parse = readingOf(
      (text) => this.parse(report, text),
      (_text, value) => report.shows.every((name) => name in value),
    );
    const { value, text } = await this.ask(exchange, report.query, parse);
    if (report === RX) this.showsTensOfHz = showsTensOfHz(text.split("\n"));
    return value;
  }

  /** Whether the radio has reported that setting, and as something other than was wanted. */
  contradicts(
    name: keyof SkantiSettings,
    reported: SkantiSettings,
    wanted: SkantiSettings,
  ): boolean {
    if (reported[name] === undefined) return false;
    if (name !== "frequency" || this.showsTensOfHz) return reported[name] !== wanted[name];
    return Math.abs(Number(reported.frequency) - Number(wanted.frequency)) >= ENTRY_STEP_HZ;
  }

  /** Once this radio's frequency has been understood, a report without one is noise. */
  private parse(report: Report, text: string): SkantiSettings | undefined {
    const settings = report.parse(text.split("\n"));
    const hasFrequency = settings?.[report.shows[0]] !== undefined;
    if (hasFrequency) this.readable.add(report);
    return hasFrequency || !this.readable.has(report) ? settings : undefined;
  }

  private ask<T>(
    exchange: SkantiExchange,
    command: string,
    parse: (text: string) => Reading<T> | undefined,
  ): Promise<Reading<T>> {
    const { session } = this;
    const ask = (): Promise<Reading<T>> =>
      session.ask(exchange, command, (lines) => parse(lines.join("\n")));
    return this.replyCheck.read(() => session.perform(exchange, ask));
  }
}
