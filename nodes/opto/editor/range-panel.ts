import type { Stepping } from "../../../lib/opto/channel-list/steps";
import { ChannelTable } from "./channel-table";
import { Draft } from "./draft";

/** The table of a search, which holds only ranges. */
export class RangePanel {
  readonly element = $('<div class="opto-panel opto-range">');
  readonly table: ChannelTable;

  constructor(saved: readonly unknown[], stepping: Stepping) {
    this.table = new ChannelTable(stepping);
    this.table.show((saved.length > 0 ? saved : [{ from: "" }]).map((item) => new Draft(item)));
    this.element.append(
      $('<div class="opto-bar">').append(this.table.addRangeButton()),
      this.table.element,
    );
  }
}
