// Installs what is missing and builds. It is plain JavaScript, as it runs before TypeScript is
// there.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { isBuilt, root } from "./sources.mjs";

function npm(command) {
  // Inside a script, plain `npm` is Node-RED's own copy, which `npm ci` would delete under itself.
  const { npm_execpath: caller } = process.env;
  const program = caller ? `"${process.execPath}" "${caller}"` : "npm";
  const { status } = spawnSync(`${program} ${command}`, {
    cwd: root,
    shell: true,
    stdio: "inherit",
  });
  if (status !== 0) process.exit(status ?? 1);
}

function readJson(path) {
  return existsSync(root + path) ? JSON.parse(readFileSync(root + path, "utf8")) : {};
}

const { dependencies, devDependencies } = readJson("package.json");
const { packages: locked } = readJson("package-lock.json");
const isInstalled = Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
  const folder = `node_modules/${name}`;
  return readJson(`${folder}/package.json`).version === locked[folder].version;
});

if (!isInstalled) npm("ci --include=dev --no-audit --no-fund");
if (!isBuilt()) npm("run --silent build");
