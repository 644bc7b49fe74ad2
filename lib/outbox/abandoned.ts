import { readdir } from "node:fs/promises";
import { resolve } from "node:path";
import { parseText } from "../core/values";
import { Claim } from "./claims";
import { Folder } from "./folder";
import { scanRecords, stateOf } from "./records";

export interface AbandonedOutbox {
  readonly directory: string;
  /** How many messages wait. It is undefined if the folder cannot be read or has a newer format. */
  readonly backlog: number | undefined;
}

async function countWaiting(folder: Folder): Promise<number> {
  let count = 0;
  // A bridge keeps its backlogs in folders inside its own.
  for (const entry of await readdir(folder.path, { withFileTypes: true })) {
    if (entry.isDirectory())
      count += await countWaiting(new Folder(resolve(folder.path, entry.name)));
  }
  for (const segment of await folder.list()) {
    const { records } = scanRecords(await folder.read(segment));
    count += records.filter(({ bytes }) => stateOf(bytes) !== "done").length;
  }
  return count;
}

/**
 * Finds the folders in `parent` that hold waiting messages and that no open outbox of this process
 * uses. It changes nothing on the disk.
 */
export async function findAbandonedOutboxes(parent: string): Promise<AbandonedOutbox[]> {
  const path = parseText(parent, "parent");
  const found: AbandonedOutbox[] = [];
  for (const entry of await readdir(path, { withFileTypes: true }).catch(() => [])) {
    const directory = resolve(path, entry.name);
    if (!entry.isDirectory() || Claim.isHeld(directory)) continue;
    const backlog = await countWaiting(new Folder(directory)).catch(() => undefined);
    if (backlog !== 0 && !Claim.isHeld(directory)) found.push({ directory, backlog });
  }
  return found;
}
