import { basename, join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { systemClock } from "../../../lib/core/clock";
import { findAbandonedOutboxes, Outbox, type OutboxOptions } from "../../../lib/outbox";
import type { InputHandler, NodeContext, NoFields } from "../../framework";
import { handleInput } from "./input";

type Context = Omit<NodeContext<undefined, NoFields, NoFields>, "settings">;
type Settings = Omit<OutboxOptions, "directory"> & { readonly folder: string | undefined };

/**
 * The search for abandoned folders waits this long, until every outbox of a deploy has claimed its
 * own.
 */
const LOOK_AROUND_MS = 1000;

/**
 * Node-RED moves a message along one wire in each turn of the event loop, even while it stops.
 * Waiting some turns lets acknowledgements that are on their way arrive before the outbox closes.
 */
const TURNS_BEFORE_CLOSING = 10;

/** Every outbox node finds the same abandoned folders, and one warning for each is enough. */
const warnedOf = new Set<string>();

/** Makes a safe folder name of a node's id, which in an imported flow can be any text. */
function folderFor(nodeId: string): string {
  return nodeId.replace(/[^\w-]/g, (char) => `_${char.charCodeAt(0).toString(16)}`);
}

function warnOfAbandoned(context: Context, directory: string, backlog: number | undefined): void {
  if (warnedOf.has(directory)) return;
  warnedOf.add(directory);
  context.warn(
    `Messages that no outbox node delivers are kept in ${directory} (${backlog ?? "unreadable"}). ` +
      `To deliver them, set an outbox's Folder to ${basename(directory)}. To discard them, delete the folder`,
  );
}

function followOutbox(outbox: Outbox, { send, show, report, warn }: Context): void {
  let attempts = 0;
  const showBacklog = (): void => {
    if (outbox.backlog === 0) return show("empty");
    const text = `${outbox.backlog} waiting`;
    return attempts > 1 ? show(`${text}, attempt ${attempts}`, "bad") : show(text, "busy");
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
  const parent = join(context.dataFolder, "outbox");
  const directory = join(parent, settings.folder ?? folderFor(context.id));
  const outbox = new Outbox({ ...settings, directory });
  warnedOf.delete(outbox.directory);
  followOutbox(outbox, context);

  const lookAround = async (): Promise<void> => {
    for (const found of await findAbandonedOutboxes(parent)) {
      if (!context.signal.aborted) warnOfAbandoned(context, found.directory, found.backlog);
    }
  };
  context.onClose(systemClock.after(LOOK_AROUND_MS, () => void lookAround()));
  context.onClose(async () => {
    outbox.stopOffering();
    for (let turn = 0; turn < TURNS_BEFORE_CLOSING; turn++) await nextTurn();
    await outbox.close();
    if (context.isRemoved() && outbox.backlog > 0) {
      warnOfAbandoned(context, outbox.directory, outbox.backlog);
    }
  });
  return (_fields, message) => handleInput(outbox, message, context);
}
