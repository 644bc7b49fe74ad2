// Compiles the sources into dist, then writes what Node-RED loads.
import { spawnSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { filesIn, hashSources, markBuilt, root, SOURCE_FOLDERS } from "./sources.mjs";

function run(script) {
  const { status } = spawnSync(process.execPath, [script], { cwd: root, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

// The compiler leaves the output of a moved or deleted file, which a test could go on importing.
for (const output of SOURCE_FOLDERS.flatMap((folder) => filesIn(join("dist", folder)))) {
  const source = output.slice("dist/".length).replace(/\.(js|js\.map|d\.ts)$/, ".ts");
  if (!existsSync(join(root, source))) rmSync(join(root, output));
}

// The hash is taken first, so that a file which is saved during the build makes the build stale.
const sourcesHash = hashSources();
run(createRequire(import.meta.url).resolve("typescript/bin/tsc"));
run(join("dist", "dev", "build", "index.js"));
markBuilt(sourcesHash);
