import { isBlank, parseBoolean } from "../../../lib/core/values";
import { valueOfChoice } from "../field";
import { type Definition, formIdOf, inputIdOf, type Row, rowsOf } from "../form-layout";
import { FormState, textOf } from "./form-state";
import type { EditorNode } from "./red";
import { labelOfChoice, TypedRow } from "./typed-row";

export function isTicked(value: unknown): boolean {
  try {
    return !isBlank(value) && parseBoolean(value, "");
  } catch {
    return false;
  }
}

function fillSelect(select: JQuery, { field }: Row, value: string): void {
  const options = (field.choices ?? []).map((choice) => {
    return new Option(labelOfChoice(choice, field.unit), valueOfChoice(choice));
  });
  if (field.default === undefined) options.unshift(new Option(field.placeholder ?? "", ""));
  if (!options.some((option) => option.value === value)) options.push(new Option(value, value));
  select.empty().append(options).val(value);
}

function fillCheckboxes(holder: JQuery, { field }: Row, ticked: readonly string[]): void {
  for (const choice of field.choices ?? []) {
    const value = valueOfChoice(choice);
    const box = $('<input type="checkbox">').val(value).prop("checked", ticked.includes(value));
    holder.append($("<label>").append(box, $("<span>").text(labelOfChoice(choice, undefined))));
  }
}

/**
 * Fills the drop-down of a node that accepts several types of connection. Node-RED does so itself
 * only for a single type.
 */
function fillConnections(definition: Definition, node: EditorNode): void {
  if (definition.kind !== "node" || definition.connections.length < 2) return;
  const select = $(`#${inputIdOf(definition, "connection")}`).append(new Option("none", ""));
  RED.nodes.eachConfig((config) => {
    const connection = definition.connections.find(({ type }) => type === config.type);
    if (!connection) return;
    const name = RED.utils.getNodeLabel(config, config.id);
    select.append(new Option(config.name ? `${name} (${connection.device})` : name, config.id));
  });
  select.val(RED.nodes.node(textOf(node.connection)) ? textOf(node.connection) : "");
}

function rowElement(definition: Definition, { name }: Row): JQuery {
  return $(`#${formIdOf(definition)} [data-row="${name}"]`);
}

/** A property that the flow lacks shows its default, which is what the run time takes. */
function fillSetting(definition: Definition, row: Row, saved: FormState): void {
  const input = $(`#${inputIdOf(definition, row.name)}`);
  const raw = saved.raw(row.name);
  const value = isBlank(raw) ? row.field.default : raw;
  if (row.control === "checkbox") input.prop("checked", isTicked(value));
  if (row.control === "select") fillSelect(input, row, textOf(value));
  if (row.control === "checkboxes") {
    const holder = rowElement(definition, row).find(".serial-radio-choices");
    fillCheckboxes(holder, row, saved.list(row.name));
  }
}

function refreshRow(definition: Definition, row: Row, form: FormState): void {
  const { unit = "", tip = "", choices, default: usual, placeholder } = form.vary(row);
  const problem = form.problem(row);
  const stillCounts = row.control === "typed" && !isBlank(form.raw(row.name));
  const element = rowElement(definition, row);
  element.toggle((row.field.showWhen?.(form) ?? true) || stillCounts || problem !== undefined);
  element.find(".serial-radio-unit").text(choices ? "" : unit);
  element.find(".serial-radio-tip").text(tip.replaceAll("`", ""));
  element.find(".serial-radio-problem").text(problem ?? "");
  if (row.control === "text") {
    $(`#${inputIdOf(definition, row.name)}`).attr("placeholder", placeholder ?? textOf(usual));
  }
}

/**
 * Fills a form that has been opened. From then on its rows adapt to each other's values, and a
 * wrong value is flagged as it is typed.
 */
export function prepareForm(definition: Definition, node: EditorNode): JQuery {
  const rows = rowsOf(definition);
  const saved = new FormState(definition, node, false);
  fillConnections(definition, node);
  const typedRows = rows.flatMap((row) => {
    if (row.control === "typed") return [new TypedRow(definition, row, node)];
    fillSetting(definition, row, saved);
    return [];
  });

  const form = new FormState(definition, node, true);
  let isRefreshing = false;
  const refresh = (): void => {
    // Giving a typed input new types fires a change event, which would call this function again.
    if (isRefreshing) return;
    isRefreshing = true;
    for (const row of typedRows) row.refresh(form);
    for (const row of rows) refreshRow(definition, row, form);
    isRefreshing = false;
  };
  const root = $(`#${formIdOf(definition)}`).data("node", node.id);
  refresh();
  return root.on("change input keyup", refresh);
}

/** Saves the rows of checkboxes. Node-RED saves all other rows itself. */
export function saveForm(definition: Definition, node: EditorNode): void {
  const form = new FormState(definition, node, true);
  for (const { name, control } of rowsOf(definition)) {
    if (control === "checkboxes") node[name] = form.list(name);
  }
}
