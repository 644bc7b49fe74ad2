import { messageOf } from "../../../lib/core/errors";
import { isBlank } from "../../../lib/core/values";
import type { Field, Form } from "../field";
import { type Definition, formIdOf, inputIdOf, type Row } from "../form-layout";
import { parseTemplate, TEMPLATE_TYPE } from "../template";
import type { EditorNode } from "./red";

const ENVIRONMENT_VARIABLE = /^\$(\{.+\}|\(.+\))$/;

/** The types of typed input whose values are literals, and so can be checked in the editor. */
const LITERAL_TYPES = ["str", "num", "bool"];

export function textOf(value: unknown): string {
  if (isBlank(value)) return "";
  return typeof value === "string" ? value : JSON.stringify(value);
}

/** A node's properties: as they are saved or, when `live`, as they stand in its open form. */
export class FormState implements Form {
  constructor(
    private readonly definition: Definition,
    private readonly node: EditorNode,
    private readonly live: boolean,
  ) {}

  /**
   * Reads the node's form if that is open, and otherwise its saved properties. A validator needs
   * this, since Node-RED calls it in the same way in both cases.
   */
  static current(definition: Definition, node: EditorNode): FormState {
    return new FormState(definition, node, $(`#${formIdOf(definition)}`).data("node") === node.id);
  }

  value(name: string): string {
    return this.isComputed(name) ? "" : textOf(this.raw(name)).trim();
  }

  isComputed(name: string): boolean {
    const text = textOf(this.raw(name));
    const isLiteral = LITERAL_TYPES.includes(this.typeOf(name));
    return text !== "" && (!isLiteral || ENVIRONMENT_VARIABLE.test(text));
  }

  json(name: string): unknown {
    const raw = this.raw(name);
    // A flow written by hand may hold the array or the object itself.
    if (typeof raw === "object") return raw;
    try {
      return this.typeOf(name) === "json" ? JSON.parse(textOf(raw)) : undefined;
    } catch {
      return undefined;
    }
  }

  list(name: string): readonly string[] {
    const raw = this.raw(name);
    const items = isBlank(raw) ? this.definition.settings[name]?.default : raw;
    if (Array.isArray(items)) return items.map(String);
    return typeof items === "string" ? items.split(",").map((item) => item.trim()) : [];
  }

  connection(name: string): string {
    const node = RED.nodes.node(textOf(this.raw("connection")));
    if (!node || this.definition.kind !== "node") return "";
    const definition = this.definition.connections.find(({ type }) => type === node.type);
    return textOf(node[name]) || textOf(definition?.settings[name]?.default);
  }

  raw(name: string): unknown {
    if (!this.live) return this.node[name];
    const input = $(`#${inputIdOf(this.definition, name)}`);
    if (input.length > 0) return input.is(":checkbox") ? input.prop("checked") : input.val();
    const row = $(`#${formIdOf(this.definition)} [data-row="${name}"]`);
    if (row.length === 0) return this.node[name];
    return row
      .find<HTMLInputElement>(":checked")
      .toArray()
      .map((box) => box.value);
  }

  typeOf(name: string): string {
    return textOf(this.raw(`${name}Type`)) || "str";
  }

  /** The row's field, with the changes that follow from the values of the other rows. */
  vary({ field }: Row): Field & { readonly tip?: string | undefined } {
    return { ...field, ...field.vary?.(this) };
  }

  /** The error that the row's value would cause at run time, or nothing if it is valid. */
  problem(row: Row): string | undefined {
    const { name, control } = row;
    const rule = this.vary(row);
    const raw = this.raw(name);
    const type = this.typeOf(name);
    if (isBlank(raw)) {
      // A blank field is read from the message.
      return control !== "typed" && rule.required ? `${name} is missing` : undefined;
    }
    if (Array.isArray(raw) && raw.length === 0 && control === "checkboxes")
      return "Tick at least one";
    try {
      if (typeof raw !== "string") rule.parse(raw, name);
      else if (!this.isComputed(name)) rule.parse(raw, name);
      else if (type === TEMPLATE_TYPE) parseTemplate(raw, name);
      else if (type === "json") rule.parse(JSON.parse(raw), name);
      else {
        const verdict = RED.utils.validateTypedProperty(raw, type, {});
        if (verdict !== true) return verdict || `${name} is no valid ${type}`;
      }
    } catch (error) {
      return messageOf(error);
    }
    return undefined;
  }
}
