import { keysOf } from "../../../lib/core/values";
import type { OptoColumnUse, OptoListColumn } from "../../../lib/opto/channel-list";
import { COLUMN_USES } from "../../../lib/opto/channel-list/column-uses";
import { type Heading, headingsOf } from "./column-choices";
import { counted } from "./controls";

const TIP =
  "The columns were taken as below. A change reads the file again, which undoes edits to its rows.";

function nameOf({ header, column }: OptoListColumn): string {
  return header || `Column ${column}`;
}

function placeOf({ sheet, row }: OptoListColumn): string {
  const header = row > 0 ? `Header in row ${row}` : "No header";
  return sheet ? `${header}, on the sheet ${sheet}` : header;
}

/** A drop-down for each column of an import. Those of ignored columns are folded away. */
export class ColumnPicker {
  readonly element = $('<fieldset class="opto-columns">');

  private headings: readonly Heading[] = [];
  private isUnfolded = false;
  /** The drop-down that was changed last, which gets the focus back when all are made again. */
  private lastChanged: string | undefined;

  constructor(
    private readonly onChange: (
      headings: readonly Heading[],
      column: OptoListColumn,
      use: OptoColumnUse,
    ) => void,
  ) {}

  show(columns: readonly OptoListColumn[], gaveNoRows: boolean): void {
    this.headings = headingsOf(columns);
    this.isUnfolded ||= gaveNoRows;
    const scrolled = this.element.children(".opto-headers").scrollTop() ?? 0;
    this.element.empty().prop("disabled", false);
    if (this.headings.length === 0) return;
    const headers = $('<div class="opto-headers">').append(
      this.headings.flatMap((heading, index) => this.partsOf(heading, index)),
    );
    this.element.append($("<div>").text(TIP), headers);
    headers.scrollTop(scrolled);
    if (this.lastChanged) headers.find(`[data-column="${this.lastChanged}"]`).trigger("focus");
  }

  private partsOf(heading: Heading, index: number): JQuery[] {
    const gridOf = (columns: Heading): JQuery =>
      $('<div class="opto-uses">').append(columns.map((column) => this.selectOf(column, index)));
    const [first] = heading;
    const parts = [gridOf(heading.filter(({ use }) => use !== "ignored"))];
    if (first && this.headings.length > 1) {
      parts.unshift($('<div class="opto-place">').text(placeOf(first)));
    }
    const ignored = heading.filter(({ use }) => use === "ignored");
    if (ignored.length === 0) return parts;

    const names = `${counted(ignored.length, "ignored column")}: ${ignored.map(nameOf).join(", ")}`;
    const fold = $("<details>")
      .prop("open", this.isUnfolded)
      .append($("<summary>").attr("title", names).text(names), gridOf(ignored));
    return [...parts, fold.on("toggle", () => (this.isUnfolded = fold.is("[open]")))];
  }

  private selectOf(column: OptoListColumn, index: number): JQuery {
    const uses = keysOf(COLUMN_USES);
    const id = `${index}-${column.column}`;
    const name = nameOf(column);
    const select = $("<select>")
      .attr({ "data-column": id, "aria-label": name })
      .append(uses.map((use) => new Option(COLUMN_USES[use], use)))
      .val(column.use)
      .on("change", () => {
        this.lastChanged = id;
        // The drop-down stays in sight when it goes among the ignored ones.
        this.isUnfolded ||= select.val() === "ignored";
        // A second change would be made to columns that the first is about to replace.
        this.element.prop("disabled", true);
        this.onChange(this.headings, column, uses.find((use) => use === select.val()) ?? "ignored");
      });
    return $("<label>").append($("<span>").attr("title", name).text(name), select);
  }
}
