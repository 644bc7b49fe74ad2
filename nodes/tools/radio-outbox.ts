import { OUTBOX_SETTINGS } from "../../lib/outbox/settings";
import { defineNode, type Fields, type NoFields, numberIn, words } from "../framework";
import { OUTBOX_FOLDERS, startOutbox } from "./outbox/start";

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
  folder: OUTBOX_FOLDERS.setting,
} as const satisfies Fields;

export const radioOutbox = defineNode<undefined, NoFields, typeof settings>({
  type: "radio-outbox",
  settings,
  input: "messages, and their acknowledgements",
  outputs: ["to deliver", "set aside"],
  label: (form) => words("outbox", form.value("folder")),
  exclusive: ({ settings }) => OUTBOX_FOLDERS.exclusive(settings.folder),
  start: (context) => startOutbox(context, context.settings),
});
