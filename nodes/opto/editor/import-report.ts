import type { ChannelList, OptoSkippedRow } from "../../../lib/opto/channel-list";
import { counted, countedRows } from "./controls";
import type { Draft } from "./draft";

const MOST_REASONS = 1000;

function linesOf(rows: readonly OptoSkippedRow[]): JQuery[] {
  const lines = rows
    .slice(0, MOST_REASONS)
    .map(({ sheet, row, reason }) => `${sheet ? `${sheet}, row` : "Row"} ${row}: ${reason}`);
  const more = rows.length - MOST_REASONS;
  if (more > 0) lines.push(`and ${counted(more, "more row")}`);
  return lines.map((line) => $("<li>").text(line));
}

/** What an import gave, and which of its rows were skipped or moved. */
export class ImportReport {
  private readonly summary = $('<div class="opto-report" role="status">');
  private readonly skipped = $('<ul class="opto-skipped">');
  private readonly moved = $('<div class="opto-moved">');
  private readonly adjusted = $('<ul class="opto-adjusted">');

  readonly element = $("<div>").append(this.summary, this.skipped, this.moved, this.adjusted);

  say(text: string): void {
    this.element.children().empty();
    this.summary.text(text).removeClass("opto-reason");
  }

  refuse(text: string): void {
    this.say(text);
    this.summary.addClass("opto-reason");
  }

  show(name: string, { skipped, adjusted, columns }: ChannelList, drafts: readonly Draft[]): void {
    const lacksFrequency = columns.length > 0 && columns.every(({ use }) => use !== "frequency");
    if (lacksFrequency && drafts.length === 0) {
      return this.refuse(
        `Nothing was read from ${name}. Choose the column of the frequency below.`,
      );
    }
    const lost = skipped.length > 0 ? ` Skipped ${counted(skipped.length, "row")}:` : "";
    this.say(`Read ${countedRows(drafts)} from ${name}.${lost}`);
    this.skipped.append(linesOf(skipped));
    if (adjusted.length === 0) return;
    this.moved.text(`${counted(adjusted.length, "row")} will be scanned on a nearby frequency:`);
    this.adjusted.append(linesOf(adjusted));
  }
}
