import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { refuseMissing } from "../core/values";

/** Remembers which transmitters are keyed, for a process that is killed before their release. */
export interface KeyedStore {
  /** The names of the transmitters that are marked as keyed. */
  list(): string[];
  /** Must have stored the mark when it returns, since the transmitter is keyed next. */
  add(transmitter: string): void;
  /** Is called once the release is confirmed. */
  remove(transmitter: string): void;
}

const SUFFIX = ".keyed";

/** Keeps an empty file in the folder for each keyed transmitter, so none can be half written. */
export function keyedFolder(folder: string): KeyedStore {
  refuseMissing(folder, "folder", "a path");
  const fileOf = (transmitter: string): string => join(folder, transmitter + SUFFIX);
  return {
    list: () =>
      (existsSync(folder) ? readdirSync(folder) : [])
        .filter((file) => file.endsWith(SUFFIX))
        .map((file) => file.slice(0, -SUFFIX.length)),
    add(transmitter) {
      mkdirSync(folder, { recursive: true });
      writeFileSync(fileOf(transmitter), "", { flush: true });
    },
    remove: (transmitter) => rmSync(fileOf(transmitter), { force: true }),
  };
}

/** Writes to each store, and counts as keyed what any of them has. */
export function allOf(stores: readonly KeyedStore[]): KeyedStore {
  return {
    list: () => [...new Set(stores.flatMap((store) => store.list()))],
    add: (transmitter) => stores.forEach((store) => store.add(transmitter)),
    remove: (transmitter) => stores.forEach((store) => store.remove(transmitter)),
  };
}
