// The rows and element ids of a form, shared by the HTML generator and the editor's code.
import type { BrokerDefinition } from "./broker-definition";
import type { ConnectionDefinition } from "./connection-definition";
import type { Field } from "./field";
import type { NodeDefinition } from "./node-definition";

export type Definition = NodeDefinition | ConnectionDefinition | BrokerDefinition;

export interface Row {
  readonly name: string;
  readonly field: Field;
  readonly control: "typed" | "text" | "select" | "checkbox" | "checkboxes";
}

function controlOf(setting: Field): Row["control"] {
  if (typeof setting.default === "boolean") return "checkbox";
  if (Array.isArray(setting.default)) return "checkboxes";
  return setting.choices ? "select" : "text";
}

export function rowsOf(definition: Definition): Row[] {
  const fields = definition.kind === "node" ? Object.entries(definition.fields) : [];
  return [
    ...fields.map(([name, field]): Row => ({ name, field, control: "typed" })),
    ...Object.entries(definition.settings).map(([name, field]): Row => {
      return { name, field, control: controlOf(field) };
    }),
  ];
}

/** Node-RED fills and saves the inputs that have these ids. */
export function inputIdOf(definition: Definition, property: string): string {
  return `${definition.kind === "node" ? "node-input" : "node-config-input"}-${property}`;
}

export function formIdOf(definition: Definition): string {
  return `serial-radio-form-${definition.type}`;
}
