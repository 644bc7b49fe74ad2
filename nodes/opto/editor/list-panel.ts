import { invalidInput, messageOf } from "../../../lib/core/errors";
import type { Tuning } from "../../../lib/core/frequency";
import { readChannels, type OptoSkippedRow } from "../../../lib/opto/channel-list";
import { refuseTooLarge } from "../../../lib/opto/channel-list/text";
import { ChannelTable } from "./channel-table";
import { button, counted } from "./controls";
import { draftOf, itemOf } from "./draft";

/** The list is deployed with the flow, and by default Node-RED takes no more than 5 MB. */
export const MOST_ROWS = 20_000;

const MOST_REASONS = 1000;
const FILE_TYPES = ".csv,.tsv,.txt,.json,text/*";

async function bytesOf(file: File): Promise<Uint8Array> {
  refuseTooLarge(file.size);
  return new Uint8Array(await file.arrayBuffer());
}

/** The table, with the buttons that fill it and the report of an import. */
export class ListPanel {
  readonly element = $('<div class="opto-list">');
  isChanged = false;

  private readonly table: ChannelTable;
  private readonly report = $('<div class="opto-report" role="status">');
  private readonly reasons = $('<ul class="opto-skipped">');

  constructor(private tuning: Tuning) {
    this.table = new ChannelTable(tuning, () => (this.isChanged = true));
    const chooser = $<HTMLInputElement>('<input type="file">').attr("accept", FILE_TYPES).hide();
    chooser.on("change", () => {
      const file = chooser[0]?.files?.[0];
      if (file) void this.load(file, file.name);
      // Clearing the chooser lets the same file be chosen again.
      chooser.val("");
    });
    const tools = $('<div class="opto-bar">').append(
      button("add", "plus", "Add an empty row", "Add").on("click", () => this.table.addEmptyRow()),
      button("import", "upload", "Add a CSV file or a plain list", "Import a file…").on(
        "click",
        () => chooser.trigger("click"),
      ),
      button("clear", "trash", "Remove every row", "Remove all").on("click", () => this.clear()),
      chooser,
    );
    this.element.append(tools, this.report, this.reasons, this.table.element);
  }

  get value(): object[] | undefined {
    const { drafts } = this.table;
    return drafts.length > 0 ? drafts.map(itemOf) : undefined;
  }

  checkAgainst(tuning: Tuning): void {
    if (tuning !== this.tuning) this.table.checkAgainst(tuning);
    this.tuning = tuning;
  }

  show(items: readonly unknown[]): void {
    this.table.append(items.map(draftOf));
  }

  /** Adds the channels of a file, or of the text that the node holds. */
  async load(source: File | string, name: string): Promise<void> {
    this.say(`Reading ${name}…`);
    try {
      const input = typeof source === "string" ? source : await bytesOf(source);
      const { channels, skipped } = await readChannels(input, { tuning: this.tuning });
      if (this.table.drafts.length + channels.length > MOST_ROWS) {
        throw invalidInput(
          `The table holds ${counted(MOST_ROWS, "channel")}. ` +
            "Send a longer list to the node from a Read File node.",
        );
      }
      this.show(channels);
      this.isChanged ||= typeof source !== "string";
      const lost = skipped.length > 0 ? ` Skipped ${counted(skipped.length, "row")}:` : "";
      this.say(`Read ${counted(channels.length, "channel")} from ${name}.${lost}`, skipped);
    } catch (error) {
      this.say(`Nothing was read from ${name}. ${messageOf(error)}`);
      this.report.addClass("opto-reason");
    }
  }

  private clear(): void {
    this.table.clear();
    this.isChanged = true;
    this.say("");
  }

  private say(text: string, skipped: readonly OptoSkippedRow[] = []): void {
    const lines = skipped.slice(0, MOST_REASONS).map(({ row, reason }) => `Row ${row}: ${reason}`);
    const more = skipped.length - MOST_REASONS;
    if (more > 0) lines.push(`and ${counted(more, "more row")}`);
    this.report.text(text).removeClass("opto-reason");
    this.reasons.empty().append(lines.map((line) => $("<li>").text(line)));
  }
}
