import { invalidInput } from "../../../lib/core/errors";
import {
  type ChannelList,
  type OptoColumnChoices,
  type OptoListColumn,
  readChannels,
} from "../../../lib/opto/channel-list";
import { refuseTooLarge } from "../../../lib/opto/channel-list/text";
import type { ChannelTable } from "./channel-table";
import { counted } from "./controls";
import { Draft } from "./draft";
import { itemsOf } from "./imported-items";

/** The list is deployed with the flow, and by default Node-RED takes no more than 5 MB. */
export const MOST_ROWS = 20_000;

async function contentOf(source: File | string): Promise<Uint8Array | string> {
  if (typeof source === "string") return source;
  refuseTooLarge(source.size);
  return new Uint8Array(await source.arrayBuffer());
}

/** A sheet that is not read has no columns in the report, so the change could not be undone. */
function refuseLostSheet(
  before: readonly OptoListColumn[],
  after: readonly OptoListColumn[],
): void {
  const sheets = new Set(after.map(({ sheet }) => sheet));
  const lost = before.find(({ sheet }) => sheet !== undefined && !sheets.has(sheet));
  if (!lost) return;
  throw invalidInput(
    `The sheet ${lost.sheet} would have no frequency. Choose another column as Frequency first.`,
  );
}

/** One file and the rows that it has put into the table. */
export class ListImport {
  drafts: readonly Draft[] = [];
  choices: OptoColumnChoices = {};

  private columns: readonly OptoListColumn[] = [];
  /** A browser refuses to read a file again once it has changed on the disk, so this is kept. */
  private content: Uint8Array | string | undefined;

  constructor(
    private readonly source: File | string,
    private readonly table: ChannelTable,
  ) {}

  /** Puts the file's rows in place of those of its last reading. A refusal changes nothing. */
  async read(choices: OptoColumnChoices): Promise<ChannelList> {
    const { table } = this;
    this.content ??= await contentOf(this.source);
    const list = await readChannels(this.content, {
      ...table.stepping,
      columns: choices,
    });
    refuseLostSheet(this.columns, list.columns);
    const items = itemsOf(list, table.stepping.tuning);
    const replaced = new Set(this.drafts);
    if (table.drafts.filter((draft) => !replaced.has(draft)).length + items.length > MOST_ROWS) {
      // Too many rows may come from a wrong column, which the user must be able to change.
      if (this.columns.length === 0) this.columns = list.columns;
      throw invalidInput(
        `The table holds ${counted(MOST_ROWS, "channel")}. ` +
          "Send a longer list to the node from a Read File node.",
      );
    }
    this.choices = choices;
    this.columns = list.columns;
    this.drafts = items.map((item) => new Draft(item));
    table.show(this.drafts, replaced);
    return list;
  }

  /**
   * The columns of the last reading. Some formats tell theirs only once one is the frequency, so a
   * file that gave nothing is asked again with the first.
   */
  async columnsToOffer(): Promise<readonly OptoListColumn[]> {
    if (this.columns.length > 0 || this.drafts.length > 0) return this.columns;
    const options = { ...this.table.stepping, columns: { frequency: 1 } };
    const list = await readChannels(this.content, options).catch(() => undefined);
    return list?.columns.map((column) => ({ ...column, use: "ignored" })) ?? [];
  }
}
