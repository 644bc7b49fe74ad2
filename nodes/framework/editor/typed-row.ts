import { type Choice, type Field, valueOfChoice } from "../field";
import { type Definition, inputIdOf, type Row } from "../form-layout";
import { TEMPLATE_TYPE } from "../template";
import { type FormState, textOf } from "./form-state";
import type { EditorNode, TypedInputType } from "./red";
import { TemplateTip } from "./template-tip";

const COMPUTED_TYPES = ["msg", "flow", "global", "env", "jsonata"];

/** Node-RED knows its own types by name, and has to be given the whole of ours. */
function declared(type: string): string | TypedInputType {
  return type === TEMPLATE_TYPE ? { value: type, label: "template" } : type;
}

export function labelOfChoice(choice: Choice, unit: string | undefined): string {
  if (typeof choice === "object") return choice.label;
  return unit ? `${choice} ${unit}` : String(choice);
}

/** A typed input. With choices, its literal type is a drop-down. */
export class TypedRow {
  private readonly input: JQuery;
  private readonly tip: TemplateTip;
  private shownTypes = "";

  constructor(
    private readonly definition: Definition,
    private readonly row: Row,
    node: EditorNode,
  ) {
    const saved = node[row.name];
    const savedType = textOf(node[`${row.name}Type`]) || "str";
    // A flow written by hand may hold the array or the object itself.
    const type = typeof saved === "object" && saved !== null ? "json" : savedType;
    const typeField = $(`#${inputIdOf(definition, `${row.name}Type`)}`).val(type);
    this.input = $(`#${inputIdOf(definition, row.name)}`).val(textOf(saved));
    this.input.typedInput({ default: type, types: [declared(type)], typeField });
    this.tip = new TemplateTip(this.input);
  }

  refresh(form: FormState): void {
    const rule = form.vary(this.row);
    const blank = this.meaningOfBlank(rule);
    const type = form.typeOf(this.row.name);
    const example = type === TEMPLATE_TYPE ? "text with {{payload.name}}" : "";
    this.input
      .parent()
      .find("input[type=text]")
      .attr("placeholder", ["str", "num"].includes(type) ? blank : example);
    this.tip.refresh(type, textOf(form.raw(this.row.name)));

    const types = this.typesFor(rule, blank, form);
    if (JSON.stringify(types) === this.shownTypes) return;
    this.shownTypes = JSON.stringify(types);
    this.input.typedInput("types", types);
  }

  private meaningOfBlank(rule: Field): string {
    const { definition, row } = this;
    const isMain = definition.kind === "node" && definition.main === row.name;
    const source = `msg.${rule.messageProperty ?? (isMain ? "payload" : `payload.${row.name}`)}`;
    const otherwise = textOf(rule.default) || (rule.required ? undefined : rule.placeholder);
    if (definition.kind === "node" && definition.input === undefined) return otherwise ?? "";
    if (otherwise) return `${source}, or ${otherwise}`;
    return rule.placeholder ? `${source}, such as ${rule.placeholder}` : source;
  }

  private typesFor(rule: Field, blank: string, form: FormState): (string | TypedInputType)[] {
    const type = form.typeOf(this.row.name);
    const { choices, unit, json } = rule;
    const plain = [
      ...(rule.typeName === "object" ? [] : [TEMPLATE_TYPE]),
      ...(choices ? [] : ["num"]),
      ...(json ? ["json"] : []),
      ...COMPUTED_TYPES,
    ];
    const others = (type === "str" || plain.includes(type) ? plain : [type, ...plain]).map(
      declared,
    );
    if (!choices) return ["str", ...others];

    const options = [
      { value: "", label: blank },
      ...choices.map((each) => ({ value: valueOfChoice(each), label: labelOfChoice(each, unit) })),
    ];
    // A value that is not among the choices is added, or the drop-down would silently replace it.
    const value = type === "str" ? textOf(form.raw(this.row.name)) : "";
    if (!options.some((option) => option.value === value)) options.push({ value, label: value });
    return [{ value: "str", label: "choice", icon: "fa fa-list-ul", options }, ...others];
  }
}
