import type { Definition } from "../../nodes/framework/form-layout";
import { describeFields, describeSettings } from "../../nodes/framework/help-text";

const FIELD_RULE =
  "A field that is filled in the editor wins. A blank one is read from the message. " +
  "With the type **template**, a field fills in `{{payload.name}}`, `{{flow.name}}` or `{{env.NAME}}`.";

const CONNECTION_ERRORS = [
  "- `NOT_CONNECTED`: no device within the connection's deadline. The message is not sent later.",
  "- `TIMEOUT`: sent and not answered, so the outcome is unknown.",
  "- `PROTOCOL`: the answer made no sense.",
  "- `QUEUE_FULL`: more than 1,000 jobs wait for the connection, or one that would transmit has waited over a minute.",
  "- `CLOSED`: the flow stopped first.",
  "",
  "A Catch node gets each failure, with its code in `msg.error.code`.",
].join("\n");

function partsOf(definition: Definition): Record<string, string> {
  const settings = describeSettings(definition.settings);
  if (definition.kind !== "node") return { settings };
  if (definition.input === undefined) {
    // No message can fill its fields.
    const all = describeSettings({ ...definition.fields, ...definition.settings });
    return { settings: all, ...definition.helpParts };
  }
  const inputs = describeFields(definition.fields, definition.main);
  return { inputs: inputs && `${inputs}\n\n${FIELD_RULE}`, settings, ...definition.helpParts };
}

function entities(text: string): string {
  return text.replace(/[^a-z\d ]/giu, (character) => `&#${character.codePointAt(0)};`);
}

/** Node-RED ends a list of message properties at a description that has a colon in it. */
function hideColons(markdown: string): string {
  const hide = (part: string, code: string | undefined): string => {
    if (code === undefined) return entities(part);
    return code.includes(":") ? `<code>${entities(code)}</code>` : part;
  };
  return markdown.replace(
    /^(: [^:\n]+ : )(.*)$/gm,
    (_line, term: string, description: string) => term + description.replace(/`([^`]*)`|:/g, hide),
  );
}

/** Fills `{{inputs}}` and its like into a help text, which must use all that its node has. */
export function helpPage(definition: Definition, markdown: string): string {
  const parts = partsOf(definition);
  const missing = Object.keys(parts).find(
    (name) => parts[name] && !markdown.includes(`{{${name}}}`),
  );
  if (missing) throw new Error(`The help of ${definition.type} lacks {{${missing}}}`);
  const filled = markdown.replace(/\{\{(\w+)\}\}/g, (whole, name: string) => {
    const part = name === "errors" ? CONNECTION_ERRORS : parts[name];
    if (part === undefined)
      throw new Error(`The help of ${definition.type} has an unknown ${whole}`);
    return part;
  });
  return hideColons(filled);
}
