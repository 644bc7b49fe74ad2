// Tells whether dist was built from the sources as they are now.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));
export const SOURCE_FOLDERS = ["bin", "dev", "icons", "lib", "nodes"];

const SETTINGS = ["package.json", "package-lock.json", "tsconfig.json"];
/** It changes whenever `tsc` writes to dist, also when that is run by hand. */
const COMPILER_STATE = "dist/.tsbuildinfo";
const STAMP = join(root, "dist", ".sources");

/** The files below a folder, as paths from the root. */
export function filesIn(folder) {
  if (!existsSync(join(root, folder))) return [];
  return readdirSync(join(root, folder), { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(join(root, path), { throwIfNoEntry: false })?.isFile());
}

function hashOf(paths) {
  const hash = createHash("sha256");
  for (const path of paths.filter((each) => existsSync(join(root, each))).sort()) {
    hash.update(`${path}\0`).update(readFileSync(join(root, path)));
  }
  return hash.digest("hex");
}

/** By content, since a checkout or a copy changes the times of files. */
export function hashSources() {
  return hashOf([...SETTINGS, ...SOURCE_FOLDERS.flatMap(filesIn)]);
}

function stampFor(sourcesHash) {
  return `${sourcesHash} ${hashOf([COMPILER_STATE])}`;
}

export function markBuilt(sourcesHash) {
  writeFileSync(STAMP, stampFor(sourcesHash));
}

export function isBuilt() {
  return existsSync(STAMP) && readFileSync(STAMP, "utf8") === stampFor(hashSources());
}
