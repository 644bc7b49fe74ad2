import { invalidInput } from "../../../lib/core/errors";
import {
  type ChannelList,
  type OptoColumnChoices,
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

/** One file and the rows that it has put into the table. */
export class ListImport {
  drafts: readonly Draft[] = [];

  /** A browser refuses to read a file again once it has changed on the disk, so this is kept. */
  private content: Uint8Array | string | undefined;

  constructor(
    private readonly source: File | string,
    private readonly table: ChannelTable,
  ) {}

  /** Puts the file's rows in place of those of its last reading. A refusal changes nothing. */
  async read(columns: OptoColumnChoices | undefined): Promise<ChannelList> {
    const { table } = this;
    this.content ??= await contentOf(this.source);
    const list = await readChannels(this.content, { ...table.stepping, columns });
    const items = itemsOf(list, table.stepping.tuning);
    const replaced = new Set(this.drafts);
    if (table.drafts.filter((draft) => !replaced.has(draft)).length + items.length > MOST_ROWS) {
      throw invalidInput(
        `The table holds ${counted(MOST_ROWS, "channel")}. ` +
          "Send a longer list to the node from a Read File node.",
      );
    }
    this.drafts = items.map((item) => new Draft(item));
    table.show(this.drafts, replaced);
    return list;
  }
}
