// Builds again whenever a source file has changed, until it is stopped.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { hashSources, root } from "./sources.mjs";

// Polling also sees an editor that saves by replacing the file, which `fs.watch` loses on Linux.
const LOOK_EVERY_MS = 1000;

for (let built; ; await delay(LOOK_EVERY_MS)) {
  const sources = hashSources();
  if (sources === built) continue;
  built = sources;
  const build = join(root, "scripts", "build.mjs");
  const { status } = spawnSync(process.execPath, [build], { stdio: "inherit" });
  console.log(`${status === 0 ? "Built" : "The build failed"}. Waiting for changes.`);
}
