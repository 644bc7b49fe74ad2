import { BROKER_CREDENTIALS, broker } from "../broker-definition";
import type { ConnectionDefinition } from "../connection-definition";
import type { Form } from "../field";
import { type Definition, rowsOf } from "../form-layout";
import type { NodeDefinition, NodeGroup } from "../node-definition";
import { moveLoginOutOfUrl, prepareBrokerTools } from "./broker-tools";
import { prepareConnectionTools } from "./connection-tools";
import { prepareForm, saveForm } from "./form";
import { FormState, textOf } from "./form-state";
import type { EditorNode } from "./red";

const LONGEST_LABEL = 44;

/**
 * Extra editor code for one node's form. `nodes/<group>/editor/index.ts` exports the extensions by
 * node type.
 */
export interface FormExtension {
  /** Runs when the generated rows are ready. Find a row with `form.find('[data-row="name"]')`. */
  prepare(form: JQuery, node: EditorNode, saved: Form): void;
  /** Runs before Node-RED reads the inputs. */
  save?(node: EditorNode): void;
  /** Gives the node a button in the flow, and runs when that is clicked. */
  readonly onButton?: (node: EditorNode) => void;
}

export type FormExtensions = Readonly<Record<string, FormExtension>>;

function defaultsOf(definition: Definition): Record<string, object> {
  const defaults: Record<string, object> = { name: { value: "" } };
  if (definition.kind === "node" && definition.connections.length > 0) {
    const type = definition.connections.map((connection) => connection.type).join("|");
    const required = !definition.isConnectionOptional;
    defaults.connection = { value: "", type, required, label: "Connection" };
  }
  if (definition.kind === "node" && definition.usesBroker) {
    const required = definition.usesBroker !== "optional";
    defaults.broker = { value: "", type: broker.type, required, label: "Broker" };
  }
  if (definition.kind === "broker")
    defaults.tls = { value: "", type: "tls-config", required: false };
  for (const row of rowsOf(definition)) {
    const { name, field, control } = row;
    defaults[name] = {
      value:
        field.initial ?? (control === "typed" || control === "text" ? "" : (field.default ?? "")),
      // Node-RED accepts an error text only from a validator that declares two parameters.
      validate(this: EditorNode, _value: unknown, _options: unknown): string | true {
        return FormState.current(definition, this).problem(row) ?? true;
      },
    };
    if (control === "typed") defaults[`${name}Type`] = { value: "str" };
  }
  return defaults;
}

function connectionLooks(definition: ConnectionDefinition): object {
  return {
    category: "config",
    label(this: EditorNode): string {
      return textOf(this.name) || `${definition.device} on ${textOf(this.port)}`;
    },
  };
}

const BROKER_LOOKS = {
  category: "config",
  credentials: BROKER_CREDENTIALS,
  label(this: EditorNode): string {
    return textOf(this.name) || textOf(this.url).replace(/[^/]*@|\?.*/g, "") || "broker";
  },
};

function nodeLooks(definition: NodeDefinition, { category, color }: NodeGroup): object {
  const { type, input, outputs } = definition;
  const paletteLabel = type.replaceAll("-", " ");
  return {
    category,
    color,
    paletteLabel,
    icon: `${type}.svg`,
    inputs: input === undefined ? 0 : 1,
    outputs: outputs.length,
    inputLabels: input,
    outputLabels: [...outputs],
    label(this: EditorNode): string {
      if (this.name) return textOf(this.name);
      const label = definition.label?.(new FormState(definition, this, false)) || paletteLabel;
      return label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL - 1)}…` : label;
    },
    labelStyle(this: EditorNode): string {
      return this.name ? "node_label_italic" : "";
    },
  };
}

function looksOf(definition: Definition, group: NodeGroup): object {
  if (definition.kind === "node") return nodeLooks(definition, group);
  return definition.kind === "broker" ? BROKER_LOOKS : connectionLooks(definition);
}

export function registerGroup(group: NodeGroup, extensions: FormExtensions = {}): void {
  for (const definition of group.definitions) {
    const extension = extensions[definition.type];
    RED.nodes.registerType(definition.type, {
      ...looksOf(definition, group),
      ...(extension?.onButton && {
        button: {
          onclick(this: EditorNode): void {
            extension.onButton?.(this);
          },
        },
      }),
      defaults: defaultsOf(definition),
      oneditprepare(this: EditorNode): void {
        const form = prepareForm(definition, this);
        if (definition.kind === "connection") prepareConnectionTools(definition, this);
        if (definition.kind === "broker") prepareBrokerTools(definition, this);
        extension?.prepare(form, this, new FormState(definition, this, false));
      },
      oneditsave(this: EditorNode): void {
        if (definition.kind === "broker") moveLoginOutOfUrl(definition);
        extension?.save?.(this);
        saveForm(definition, this);
      },
    });
  }
}
