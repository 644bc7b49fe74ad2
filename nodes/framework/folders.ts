// The folders in which nodes keep their messages.
import { basename, join } from "node:path";
import { systemClock } from "../../lib/core/clock";
import { invalidInput, RadioError } from "../../lib/core/errors";
import { parseText, quote } from "../../lib/core/values";
import { findAbandonedOutboxes } from "../../lib/outbox";
import type { Field, NoFields } from "./field";
import type { Exclusive, NodeContext } from "./node-definition";

type Context = Pick<
  NodeContext<unknown, NoFields, NoFields>,
  "id" | "dataFolder" | "signal" | "warn" | "onClose" | "isRemoved"
>;

/**
 * The search for abandoned folders waits this long, until every node of a deploy has claimed its
 * own.
 */
const LOOK_AROUND_MS = 1000;

/** Every node of a kind finds the same abandoned folders, and one warning for each is enough. */
const warnedOf = new Set<string>();

function parseFolder(value: unknown, name: string): string {
  const text = parseText(value, name).trim();
  if (/^[\w-]{1,200}$/.test(text)) return text;
  throw invalidInput(`${name} must be a name of letters, digits, - and _, not ${quote(value)}`);
}

/** Makes a safe name for a file or a folder of a node's id, which in an imported flow can be any text. */
export function fileNameFor(nodeId: string): string {
  return nodeId.replace(/[^\w-]/g, (char) => `_${char.charCodeAt(0).toString(16)}`);
}

/** The folders of one kind of node, which stand side by side in `parent`. */
export class Folders {
  /** The node's `folder`, for a kind of node that can take over another's messages. */
  readonly setting: Field<string>;

  constructor(
    private readonly parent: string,
    private readonly noun: string,
    private readonly advise = (name: string): string =>
      `To deliver them, set the Folder of such a node to ${name}.`,
  ) {
    this.setting = {
      label: "Folder",
      help:
        `The name of its folder in \`serial-radio/${parent}\` of Node-RED's user directory. ` +
        "Blank stands for the node's id. Give a deleted node's folder to take over its messages.",
      parse: parseFolder,
      placeholder: "the node's id",
    };
  }

  /** A folder that is named in the form is named in each copy of the node too. */
  exclusive(folder: string | undefined): Exclusive[] {
    const refusal = (first: string): RadioError =>
      new RadioError(
        "STORAGE",
        `The folder is used by ${first}. Another ${this.noun} already uses ${folder}, so give ` +
          "this one its own folder, or delete the other.",
      );
    return folder ? [{ key: `folder ${this.parent}/${folder}`, keptBy: "folder", refusal }] : [];
  }

  /** Returns the node's folder, and soon warns of the others in which messages are left. */
  use(context: Context, folder?: string): string {
    const directory = join(context.dataFolder, this.parent, folder ?? fileNameFor(context.id));
    warnedOf.delete(directory);
    this.lookAround(context);
    return directory;
  }

  lookAround(context: Context): void {
    const look = async (): Promise<void> => {
      for (const found of await findAbandonedOutboxes(join(context.dataFolder, this.parent))) {
        if (!context.signal.aborted) this.warnOfAbandoned(context, found.directory, found.backlog);
      }
    };
    context.onClose(systemClock.after(LOOK_AROUND_MS, () => void look()));
  }

  /** Call it when the node has closed, with the number of messages that still wait. */
  leave(context: Context, directory: string, backlog: number): void {
    if (context.isRemoved() && backlog > 0) this.warnOfAbandoned(context, directory, backlog);
  }

  private warnOfAbandoned(context: Context, directory: string, backlog: number | undefined): void {
    if (warnedOf.has(directory)) return;
    warnedOf.add(directory);
    context.warn(
      `Messages that no ${this.noun} node delivers are kept in ${directory} ` +
        `(${backlog ?? "unreadable"}). ${this.advise(basename(directory))} To discard them, delete ` +
        "the folder",
    );
  }
}
