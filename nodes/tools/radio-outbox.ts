import { invalidInput } from "../../lib/core/errors";
import { parseText, quote } from "../../lib/core/values";
import { OUTBOX_SETTINGS } from "../../lib/outbox/settings";
import { defineNode, type Fields, type NoFields, numberIn, words } from "../framework";
import { startOutbox } from "./outbox/start";

function parseFolder(value: unknown, name: string): string {
  const text = parseText(value, name).trim();
  if (/^[\w-]{1,200}$/.test(text)) return text;
  throw invalidInput(`${name} must be a name of letters, digits, - and _, not ${quote(value)}`);
}

const { retrySeconds, maxAttempts, maxMegabytes } = OUTBOX_SETTINGS;

const settings = {
  retrySeconds: {
    label: "Resend after",
    help: "How long a message may take to come back before it is sent again.",
    ...numberIn(retrySeconds),
    default: retrySeconds.default,
  },
  maxAttempts: {
    label: "Attempts",
    help: "A message is set aside after so many attempts. With 0 it is tried until it arrives.",
    ...numberIn(maxAttempts),
    default: maxAttempts.default,
  },
  maxMegabytes: {
    label: "Size limit",
    help: "New messages are refused while the waiting ones fill this much of the disk.",
    ...numberIn(maxMegabytes),
    default: maxMegabytes.default,
  },
  folder: {
    label: "Folder",
    help:
      "The name of its folder in `serial-radio/outbox` of Node-RED's user directory. " +
      "Blank stands for the node's id. Give a deleted node's folder to take over its messages.",
    parse: parseFolder,
    placeholder: "the node's id",
  },
} as const satisfies Fields;

export const radioOutbox = defineNode<undefined, NoFields, typeof settings>({
  type: "radio-outbox",
  settings,
  input: "messages, and their acknowledgements",
  outputs: ["to deliver", "set aside"],
  label: (form) => words("outbox", form.value("folder")),
  start: (context) => startOutbox(context, context.settings),
});
