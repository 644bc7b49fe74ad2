// The mustache library parses a template. It does not fill one in here, since it would escape HTML
// and call the functions that it finds in a message.
import Mustache from "mustache";
import { invalidInput, messageOf } from "../../lib/core/errors";
import { quote } from "../../lib/core/values";

/** The type of typed input, as it is saved in `<field>Type`. */
export const TEMPLATE_TYPE = "template";

export type Template = readonly Part[];

type Part =
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "value"; readonly name: string }
  | { readonly kind: "section" | "inverted"; readonly name: string; readonly parts: Template };

/** A place outside the message, as `RED.util.evaluateNodeProperty` takes it. */
export interface Source {
  readonly type: string;
  readonly key: string;
}

function partsOf(tokens: Mustache.TemplateSpans): Template {
  return tokens.flatMap(([symbol, text, , , inner]): Part[] => {
    if (symbol === "text") return [{ kind: "text", text }];
    if (symbol === "name" || symbol === "&") return [{ kind: "value", name: text }];
    // Comments, changes of delimiter and partials give no text, as in Node-RED's Template node.
    if (!Array.isArray(inner)) return [];
    return [{ kind: symbol === "#" ? "section" : "inverted", name: text, parts: partsOf(inner) }];
  });
}

export function parseTemplate(text: string, field: string): Template {
  try {
    // A writer of our own keeps each half-typed template out of the cache that Node-RED shares.
    return partsOf(new Mustache.Writer().parse(text, ["{{", "}}"]) as Mustache.TemplateSpans);
  } catch (error) {
    throw invalidInput(
      `${field} is no valid template: ${messageOf(error)}. ` +
        `End each {{ with }}, and each {{#name}} with {{/name}}.`,
    );
  }
}

/** The names in all of a template's tags. */
export function namesIn(template: Template): string[] {
  return template.flatMap((part) => {
    if (part.kind === "text") return [];
    return part.kind === "value" ? [part.name] : [part.name, ...namesIn(part.parts)];
  });
}

/** Where `env.X`, `flow.x` or `global[store].x` is kept. Any other name is the message's. */
export function sourceOf(name: string): Source | undefined {
  const [, type, store, key] = /^(env|flow|global)(?:\[(\w+)\])?\.(.+)$/.exec(name) ?? [];
  if (!type || !key) return undefined;
  if (!store) return { type, key };
  return type === "env" ? undefined : { type, key: `#:(${store})::${key}` };
}

function propertyOf(holder: unknown, key: string): unknown {
  if (holder === undefined || holder === null || typeof holder === "function") return undefined;
  return (holder as Record<string, unknown>)[key];
}

/** `scopes` holds the values of the open sections, the innermost first, and then the message. */
function lookUp(name: string, scopes: readonly unknown[]): unknown {
  if (name === ".") return scopes[0];
  const path = name.split(".");
  return scopes
    .map((scope) => path.reduce(propertyOf, scope))
    .find((value) => value !== undefined && typeof value !== "function");
}

function textOfValue(value: unknown): string | undefined {
  if (value === undefined || value === null || typeof value === "function") return "";
  if (typeof value === "string") return value;
  if (typeof value === "number" || typeof value === "boolean" || typeof value === "bigint") {
    return String(value);
  }
  if (value instanceof Uint8Array) return new TextDecoder().decode(value);
  // A Date from a Function node has the prototype of another realm.
  const isDate = Object.prototype.toString.call(value) === "[object Date]";
  return isDate ? (Date.prototype.toJSON.call(value) ?? "") : undefined;
}

/**
 * Fills a template in. `outside` has the values of the names that have a `sourceOf`. The result is
 * only ever appended to, so braces in a value stay as they are.
 */
export function fillTemplate(
  template: Template,
  field: string,
  message: unknown,
  outside: ReadonlyMap<string, unknown> = new Map(),
): string {
  const write = (name: string, value: unknown): string => {
    const texts = (Array.isArray(value) ? value : [value]).map(textOfValue);
    if (!texts.includes(undefined)) return texts.join(",");
    throw invalidInput(
      `${field} cannot be filled in, since {{${name}}} is ${quote(value)} that has no text. ` +
        `Name one of its properties.`,
    );
  };
  const fillPart = (part: Part, scopes: readonly unknown[]): string => {
    if (part.kind === "text") return part.text;
    const inMessage = lookUp(part.name, scopes);
    const value = inMessage === undefined ? outside.get(part.name) : inMessage;
    if (part.kind === "value") return write(part.name, value);
    const isSet = Boolean(value) && typeof value !== "function";
    const items: readonly unknown[] = Array.isArray(value) ? value : isSet ? [value] : [];
    if (part.kind === "inverted") return items.length === 0 ? fill(part.parts, scopes) : "";
    if (value === true) return fill(part.parts, scopes);
    return items.map((item) => fill(part.parts, [item, ...scopes])).join("");
  };
  const fill = (parts: Template, scopes: readonly unknown[]): string =>
    parts.map((part) => fillPart(part, scopes)).join("");
  return fill(template, [message]);
}
