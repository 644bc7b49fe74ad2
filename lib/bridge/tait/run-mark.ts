import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Leftovers } from "../../outbox/leftovers";

/** The file is empty, and has the version of this format in its name. */
const NAME = "running.v1";

/** The marks that a read-only disk would not let go. */
const stuck = new Set<string>();
const handedOver = new Leftovers<true>();

/** Marks the folder as in use, and returns whether the last bridge on it was not closed in order. */
export function beginRun(directory: string): boolean {
  const path = join(directory, NAME);
  const isOwn = handedOver.take(path) ?? stuck.delete(path);
  if (existsSync(path)) return !isOwn;
  try {
    mkdirSync(directory, { recursive: true, mode: 0o700 });
    writeFileSync(path, "", { flush: true });
  } catch {
    // A failing disk is reported as soon as a message must be stored.
  }
  return false;
}

/** In a deploy the driver goes on reading SDMs, so the mark stays for the next bridge. */
export function endRun(directory: string, isHandedOver: boolean): void {
  const path = join(directory, NAME);
  if (isHandedOver) return handedOver.leave(path, true, () => endRun(directory, false));
  try {
    rmSync(path, { force: true });
  } catch {
    stuck.add(path);
  }
}
