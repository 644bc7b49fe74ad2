import { mkdirSync, mkdtempSync } from "node:fs";
import { join } from "node:path";
import { CACHE } from "../paths";

/** The system's temporary folder is avoided, since it may be in memory and not on a disk. */
export function makeFolderOnDisk(name: string): string {
  mkdirSync(CACHE, { recursive: true });
  return mkdtempSync(join(CACHE, `${name}-`));
}
