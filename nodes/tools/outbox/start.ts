import { Outbox, type OutboxOptions } from "../../../lib/outbox";
import {
  Folders,
  type InputHandler,
  letMessagesArrive,
  type NodeContext,
  type NoFields,
} from "../../framework";
import { handleInput } from "./input";
import { hasWayBack } from "./way-back";

type Context = Omit<NodeContext<undefined, NoFields, NoFields>, "settings">;
type Settings = Omit<OutboxOptions, "directory"> & { readonly folder: string | undefined };

const NO_WAY_BACK =
  "A Complete node is missing, so the first message is sent again for ever and blocks the rest. " +
  "Add one that watches the last node of the delivery, and wire it to this node's input. For " +
  "MQTT, use tait-mqtt or radio-publish instead, which need no such wiring.";

export const OUTBOX_FOLDERS = new Folders(
  "outbox",
  "outbox",
  (name) => `To deliver them, set an outbox's Folder to ${name}.`,
);

function followOutbox(outbox: Outbox, context: Context, isAnswered: () => boolean): void {
  const { send, show, report, warn } = context;
  let attempts = 0;
  let hasWarned = false;
  const showBacklog = (): void => {
    if (outbox.backlog === 0) return show("empty");
    const text = `${outbox.backlog} waiting`;
    if (attempts <= 1) return show(text, "busy");
    // The wires are looked at each time, since a deploy can change them and leave this node running.
    const isStuck = !isAnswered() && !hasWayBack(context.flowNodes(), context.config);
    show(`${text}, attempt ${attempts}${isStuck ? ": a Complete node is missing" : ""}`, "bad");
    if (isStuck && !hasWarned) warn(NO_WAY_BACK);
    hasWarned ||= isStuck;
  };
  outbox.on("backlog", showBacklog);
  outbox.on("message", ({ id, message, storedAt, attempt, maybeDelivered }) => {
    attempts = attempt;
    showBacklog();
    send({ ...message, outboxId: id, outbox: { storedAt, attempt, maybeDelivered } });
  });
  outbox.on("set-aside", ({ id, message, storedAt, reason, maybeDelivered, file }) => {
    warn(`Message ${id} is set aside${file ? ` in ${file}` : ""}: ${reason}`);
    send([null, { ...message, outbox: { id, storedAt, reason, maybeDelivered } }]);
  });
  outbox.on("damaged", report);
  outbox.on("fault", report);
}

export function startOutbox(context: Context, settings: Settings): InputHandler<NoFields> {
  const directory = OUTBOX_FOLDERS.use(context, settings.folder);
  const outbox = new Outbox({ ...settings, directory });
  let isAnswered = false;
  followOutbox(outbox, context, () => isAnswered);

  context.onClose(async () => {
    outbox.stopOffering();
    await letMessagesArrive();
    await outbox.close();
    OUTBOX_FOLDERS.leave(context, directory, outbox.backlog);
  });
  return (_fields, message) => {
    isAnswered ||= outbox.owns(message.outboxId) && !message.error;
    return handleInput(outbox, message, context);
  };
}
