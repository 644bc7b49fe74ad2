import type { Tuning } from "../../../lib/core/frequency";
import { isPlainObject } from "../../../lib/core/values";
import { isRange } from "../../../lib/opto/channel-list/ranges";
import type { Stepping } from "../../../lib/opto/channel-list/steps";
import { tuningOf } from "../../../lib/opto/tuning";
import { textOf } from "../../framework/editor/form-state";
import type { EditorNode } from "../../framework/editor/red";
import type { Form } from "../../framework/field";
import { tuningIn } from "../coverage";
import { formRow } from "./controls";
import { Draft, valueOf } from "./draft";
import { MOST_ROWS } from "./list-import";
import { ListPanel } from "./list-panel";
import { RangePanel } from "./range-panel";

const SOURCES = {
  field: "what a message or the field below gives",
  list: "a list of channels",
  range: "a range of frequencies",
};

const EXACT_STEPS = "#node-input-exactSteps";

/** The items of a saved list or range, if the table can show them. */
function rowsIn(saved: unknown): readonly unknown[] | undefined {
  if (isRange(saved)) return [saved];
  if (!Array.isArray(saved) || saved.length > MOST_ROWS) return undefined;
  // Records with another program's keys are read as a file's columns are, so they need an import.
  const isRecord = (item: unknown): boolean =>
    isPlainObject(item) && !("frequency" in item) && !isRange(item);
  return saved.length > 0 && saved.every(isRecord) ? undefined : saved;
}

/** Edits the `channels` field of `opto-scan` as a list or as ranges, and saves it as JSON. */
export class ChannelsEditor {
  private readonly source = $('<select class="opto-source" aria-label="Scan">');
  private readonly panelHolder = $("<div>");
  private readonly list: ListPanel;
  private readonly range: RangePanel;
  private readonly fieldRow: JQuery;
  private readonly field: JQuery;
  private readonly savedText: string;
  private readonly savedSource: string;

  constructor(form: JQuery, node: EditorNode, values: Form) {
    this.fieldRow = form.find('[data-row="channels"]');
    this.field = form.find("#node-input-channels");
    this.savedText = textOf(node.channels);
    const type = this.field.typedInput("type");
    const rows = rowsIn(values.json("channels"));
    const ranges = rows?.every(isRange) ? rows : [];
    // A flow written by hand may hold a whole file, whose line ends a text input would drop.
    const isFile = type === "str" && /[\r\n]/.test(this.savedText);
    const steppingFor = (tuning: Tuning): Stepping => ({
      tuning,
      exactSteps: form.find(EXACT_STEPS).is(":checked"),
    });
    this.list = new ListPanel(steppingFor(tuningIn(values)));
    this.range = new RangePanel(ranges, steppingFor(tuningIn(values)));
    if (rows && ranges.length === 0) this.list.table.show(rows.map((item) => new Draft(item)));
    if (isFile) this.list.load(this.savedText, "the node's text");

    this.savedSource = ranges.length > 0 ? "range" : rows || isFile ? "list" : "field";
    const options = Object.entries(SOURCES).map(([value, label]) => new Option(label, value));
    this.source.append(options).val(this.savedSource);
    this.fieldRow.before(formRow("Scan", this.source)).after(this.panelHolder);
    // The table's events are kept from the form, which would parse the whole list at every
    // keystroke.
    this.panelHolder.on("input change keyup", (event) => event.stopPropagation());
    const connection = form.find("#node-input-connection");
    form.on("change", `#node-input-connection, ${EXACT_STEPS}`, () => {
      const tuning = tuningOf(textOf(RED.nodes.node(String(connection.val()))?.model));
      for (const { table } of [this.list, this.range]) table.checkAgainst(steppingFor(tuning));
    });
    this.source.on("change", () => {
      if (!this.panel && this.savedSource !== "field") this.write(undefined);
      if (this.panel === this.list) this.fillEmptyList();
      this.showSource();
    });
    this.showSource();
  }

  /**
   * Writes the list or range to the field. If the user has not changed it, the saved text is kept
   * exactly.
   */
  save(): void {
    const table = this.panel?.table;
    if (!table) return;
    if (table.isChanged || this.source.val() !== this.savedSource || this.field.val() === "") {
      this.write(valueOf(table.drafts));
    } else {
      this.field.val(this.savedText);
    }
  }

  private get panel(): ListPanel | RangePanel | undefined {
    const source = this.source.val();
    return source === "list" ? this.list : source === "range" ? this.range : undefined;
  }

  /**
   * When the user changes to the list, it begins with the ranges or the field's frequencies, so
   * that channels can be added to them.
   */
  private fillEmptyList(): void {
    if (this.list.table.drafts.length > 0) return;
    const ranges = this.range.table.drafts;
    const text = this.field.typedInput("value");
    const isLiteral = ["str", "json"].includes(this.field.typedInput("type"));
    if (ranges.length > 0) {
      this.list.table.show(ranges.map(({ item }) => new Draft(item)));
      this.list.table.isChanged = true;
    } else if (this.savedSource === "field" && isLiteral && text !== "") {
      this.list.load(text, "the field");
    }
  }

  private write(value: object | undefined): void {
    this.field.typedInput("type", value ? "json" : "str");
    this.field.typedInput("value", value ? JSON.stringify(value) : "");
  }

  private showSource(): void {
    const { panel } = this;
    this.fieldRow.toggleClass("opto-hidden", panel !== undefined);
    // The import has its own choice of columns. A value in the row must stay in sight, as it may be wrong.
    const columns = this.fieldRow.siblings('[data-row="columns"]');
    const isBlank = columns.find("#node-input-columns").val() === "";
    columns.toggleClass("opto-hidden", panel !== undefined && isBlank);
    this.panelHolder.children().detach();
    if (panel) this.panelHolder.append(panel.element);
  }
}
