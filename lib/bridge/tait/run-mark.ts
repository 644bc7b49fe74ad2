import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** The file is empty, and has the version of this format in its name. */
const NAME = "running.v1";

/** The marks that a read-only disk would not let go. */
const stuck = new Set<string>();

/** Marks the folder as in use, and returns whether the last bridge on it was not closed in order. */
export function beginRun(directory: string): boolean {
  const path = join(directory, NAME);
  if (existsSync(path)) return !stuck.delete(path);
  try {
    mkdirSync(directory, { recursive: true, mode: 0o700 });
    writeFileSync(path, "", { flush: true });
  } catch {
    // A failing disk is reported as soon as a message must be stored.
  }
  return false;
}

export function endRun(directory: string): void {
  const path = join(directory, NAME);
  try {
    rmSync(path, { force: true });
  } catch {
    stuck.add(path);
  }
}
