import { listOf } from "../../lib/core/values";
import { type Field, type Fields, valueOfChoice, type ValueRule } from "./field";

const MOST_LISTED_CHOICES = 16;

/** The choices, the unit and the default, as sentences of Markdown. */
export function describeRule({ choices = [], unit, default: usual, typeName }: ValueRule): string {
  const isListed = choices.length > 0 && choices.length <= MOST_LISTED_CHOICES;
  const words = choices.map((choice) => `\`${valueOfChoice(choice)}\``);
  const hasDefault = ["string", "number", "boolean"].includes(typeof usual) && usual !== "";
  return [
    isListed && typeName !== "boolean" && typeName !== "array" && `One of ${listOf(words)}.`,
    unit && `In ${unit === "s" ? "seconds" : unit}.`,
    hasDefault && `By default \`${String(usual)}\`.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/** The message properties, in the list syntax of Node-RED's help. */
export function describeFields(fields: Fields, main: string | undefined): string {
  return Object.entries(fields)
    .map(([name, field]) => {
      const inPayload = name === main ? `payload or payload.${name}` : `payload.${name}`;
      const property = field.messageProperty ?? inPayload;
      const term = field.required ? property : `*${property}*`;
      return `: ${term} (${field.typeName ?? "string"}) : ${field.help} ${describeRule(field)}`;
    })
    .join("\n");
}

function describeSetting(setting: Field): string {
  const { initial, default: usual } = setting;
  if (initial === undefined || initial === usual) return describeRule(setting);
  return words(
    describeRule({ ...setting, default: undefined }),
    `A new node has \`${initial}\`, and a flow without the setting \`${String(usual)}\`.`,
  );
}

export function describeSettings(settings: Fields): string {
  return Object.values(settings)
    .map((setting) => `- **${setting.label}**: ${setting.help} ${describeSetting(setting)}`)
    .join("\n");
}

/** Joins the parts of a node's label that are not empty. */
export function words(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(" ");
}
