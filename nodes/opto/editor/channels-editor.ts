import { isPlainObject } from "../../../lib/core/values";
import { tuningOf } from "../../../lib/opto/tuning";
import { textOf } from "../../framework/editor/form-state";
import type { EditorNode } from "../../framework/editor/red";
import type { Form } from "../../framework/field";
import { tuningIn } from "../coverage";
import { formRow } from "./controls";
import { ListPanel, MOST_ROWS } from "./list-panel";
import { RangePanel } from "./range-panel";

const SOURCES = {
  field: "what a message or the field below gives",
  list: "a list of channels",
  range: "a range of frequencies",
};

/** Edits the `channels` field of `opto-scan` as a table or a range, and saves it as JSON. */
export class ChannelsEditor {
  private readonly source = $('<select class="opto-source" aria-label="Scan">');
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
    const saved = values.json("channels");
    const isRange = isPlainObject(saved) && "from" in saved;
    const isArray = Array.isArray(saved) && saved.length <= MOST_ROWS;
    // A flow written by hand may hold a whole file, whose line ends a text input would drop.
    const isFile = type === "str" && /[\r\n]/.test(this.savedText);
    this.list = new ListPanel(tuningIn(values));
    this.range = new RangePanel(isRange ? saved : {}, tuningIn(values));
    if (isArray) this.list.show(saved);
    if (isFile) void this.list.load(this.savedText, "the node's text");

    this.savedSource = isRange ? "range" : isArray || isFile ? "list" : "field";
    const options = Object.entries(SOURCES).map(([value, label]) => new Option(label, value));
    this.source.append(options).val(this.savedSource);
    this.fieldRow.before(formRow("Scan", this.source)).after(this.list.element, this.range.element);
    // The table's events are kept from the form, which would parse the whole list at every
    // keystroke.
    this.list.element.on("input change keyup", (event) => event.stopPropagation());
    const connection = form.find("#node-input-connection");
    connection.on("change", () => {
      const tuning = tuningOf(textOf(RED.nodes.node(String(connection.val()))?.model));
      for (const panel of [this.list, this.range]) panel.checkAgainst(tuning);
    });
    this.source.on("change", () => {
      if (!this.panel && this.savedSource !== "field") this.write(undefined);
      this.takeOverField();
      this.showSource();
    });
    this.showSource();
  }

  /**
   * Writes the list or range to the field. If the user has not changed it, the saved text is kept
   * exactly.
   */
  save(): void {
    const { panel } = this;
    if (!panel) return;
    if (panel.isChanged || this.source.val() !== this.savedSource || this.field.val() === "") {
      this.write(panel.value);
    } else {
      this.field.val(this.savedText);
    }
  }

  private get panel(): ListPanel | RangePanel | undefined {
    const source = this.source.val();
    return source === "list" ? this.list : source === "range" ? this.range : undefined;
  }

  /**
   * When the user changes to the table, fills it with the frequencies that were typed in the field.
   */
  private takeOverField(): void {
    const text = this.field.typedInput("value");
    const isLiteral = ["str", "json"].includes(this.field.typedInput("type"));
    const isFresh = this.savedSource === "field" && this.list.value === undefined;
    if (this.panel === this.list && isFresh && isLiteral && text !== "") {
      void this.list.load(text, "the field");
    }
  }

  private write(value: object | undefined): void {
    this.field.typedInput("type", value ? "json" : "str");
    this.field.typedInput("value", value ? JSON.stringify(value) : "");
  }

  private showSource(): void {
    const { panel } = this;
    this.fieldRow.toggleClass("opto-hidden", panel !== undefined);
    for (const each of [this.list, this.range]) each.element.toggle(each === panel);
  }
}
