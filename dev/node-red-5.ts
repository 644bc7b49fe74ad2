// Runs the node tests on Node-RED 5, with Node.js 22, the oldest it takes, and with the newest
// that conda-forge has. The idle serial test runs too, since only a new Node.js can fail it.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { CACHE } from "./paths";
import { installIn, MOCHA, run } from "./run";

const FOLDER = join(CACHE, "node-red-5");
const NODE_VERSIONS = { oldest: "nodejs=22", newest: "nodejs>=26.4" };
const TESTS = ["test/nodes", "test/system/idle-serial.test.js"];

if (spawnSync("micromamba", ["--version"]).error) {
  throw new Error(
    "This needs micromamba, which installs Node.js. See https://mamba.readthedocs.io",
  );
}
installIn(FOLDER, ["node-red@5.0.7"]);
const nodeRed = join(FOLDER, "node_modules", "node-red");

for (const [name, version] of Object.entries(NODE_VERSIONS)) {
  const prefix = join(CACHE, `node-${name}`);
  const channel = ["--override-channels", "--channel", "conda-forge"];
  run("micromamba", ["create", "--quiet", "--yes", "--prefix", prefix, ...channel, version]);
  const node = join(prefix, "bin", "node");
  run(node, [join(nodeRed, "red.js"), "--version"]);
  run(node, [MOCHA, "--parallel", "--recursive", ...TESTS], { NODE_RED_PACKAGE: nodeRed });
}
