const assert = require("node:assert/strict");
const { execFile } = require("node:child_process");
const {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { promisify } = require("node:util");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { PACKAGE_NAME, ROOT } = require("../../dist/dev/paths");
const { exampleNames } = require("../support/examples");
const { definitions } = require("../support/groups");
const { requireProgram } = require("../support/programs");

// What npm sets for this test's own script must not steer the installs.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_local)/.test(name),
  ),
);
const run = async (cwd, program, ...args) =>
  (await promisify(execFile)(program, args, { cwd, env })).stdout;

/** A repository of the files as they are now, committed or not. */
async function copyCheckout(folder) {
  const git = requireProgram("git", "git");
  const files = await run(
    ROOT,
    git,
    "ls-files",
    "-z",
    "--cached",
    "--others",
    "--exclude-standard",
  );
  for (const file of files.split("\0").filter((file) => file && existsSync(join(ROOT, file)))) {
    cpSync(join(ROOT, file), join(folder, file));
  }
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  await run(folder, git, "init", "-q");
  await run(folder, git, "add", "-A");
  await run(folder, git, ...author, "commit", "-qm", "Copy");
}

describe("the package, installed beside Node-RED", function () {
  this.timeout(480_000);
  let folder, nodeRed;
  beforeEach(() => (folder = mkdtempSync(join(tmpdir(), "install-"))));
  afterEach(async () => {
    await nodeRed?.close();
    rmSync(folder, { recursive: true });
  });

  async function install(source) {
    const home = join(folder, "home");
    mkdirSync(home);
    writeFileSync(join(home, "package.json"), "{}");
    const version = require("node-red/package.json").version;
    const npmInstall = ["install", "--omit=dev", "--no-audit", "--prefer-offline"];
    // Strictly, as the palette manager does. Node-RED's own dependencies would not pass that.
    await run(home, "npm", ...npmInstall, "--engine-strict", source);
    await run(home, "npm", ...npmInstall, `node-red@${version}`);
    nodeRed = await NodeRed.start({
      installedMain: require.resolve("node-red", { paths: [home] }),
      flows: [
        { id: "modem", type: "hal-connection", port: "sim" },
        { id: "set", type: "hal-set-channel", connection: "modem" },
        { id: "receiver", type: "opto-connection", port: "sim" },
        { id: "scan", type: "opto-scan", connection: "receiver" },
      ],
    });
    return home;
  }

  async function checkInstall(home) {
    const get = (path, Accept) => fetch(nodeRed.url + path, { headers: { Accept } });
    const html = await (await get("nodes", "text/html")).text();
    for (const { type, kind } of definitions) {
      assert.ok(html.includes(`data-template-name="${type}"`), `the form of ${type}`);
      assert.ok(html.includes(`data-help-name="${type}"`), `the help of ${type}`);
      if (kind !== "node") continue;
      // For an icon that it lacks, Node-RED serves an arrow.
      const icons = await (await get("icons", "application/json")).json();
      assert.ok(icons[PACKAGE_NAME].includes(`${type}.svg`), `the icon of ${type}`);
    }
    for (const name of exampleNames()) {
      const example = await get(`library/examples/flows/${PACKAGE_NAME}/${name}`, "*/*");
      assert.match(await example.text(), /comment/, name);
    }

    const { payload } = await nodeRed.send("set", { payload: "navtex" });
    assert.equal(payload.demodulator.mark, 1615);
    await nodeRed.send("scan", { payload: "Name,Frequency\nCalling,156.8 MHz\n" });
    await nodeRed.nextSent("scan", ({ topic }) => topic === "stats");
    assert.deepEqual(
      nodeRed.complaints().filter((text) => !/Projects|credentials/.test(text)),
      [],
    );

    const installed = join(home, "node_modules", PACKAGE_NAME);
    const own = readdirSync(installed).filter((name) => name !== "node_modules");
    assert.deepEqual(own.sort(), [
      "LICENSE",
      "README.md",
      "dist",
      "docs",
      "examples",
      "package.json",
    ]);
    assert.deepEqual(readdirSync(join(installed, "dist")).sort(), ["bin", "lib", "nodes", "red"]);
    assert.ok(existsSync(join(installed, "dist/lib/index.d.ts")));
    const program = `console.log(typeof require("${PACKAGE_NAME}").TaitDriver)`;
    assert.equal(await run(home, process.execPath, "-e", program), "function\n");
    const esm = `import { TaitDriver } from "${PACKAGE_NAME}"; console.log(typeof TaitDriver)`;
    assert.equal(await run(home, process.execPath, "--input-type=module", "-e", esm), "function\n");
    cpSync(join(ROOT, "test/consumer"), home, { recursive: true });
    const nodeTypes = ["--typeRoots", join(ROOT, "node_modules/@types")];
    await run(home, process.execPath, require.resolve("typescript/bin/tsc"), ...nodeTypes);
    assert.match(
      await run(home, join(home, "node_modules/.bin/serial-radio-sim"), "--help"),
      /--listen/,
    );
  }

  it("works from npm pack", async () => {
    // In a copy, as packing builds afresh under the other tests' feet.
    const repository = join(folder, "repository");
    await copyCheckout(repository);
    symlinkSync(join(ROOT, "node_modules"), join(repository, "node_modules"));
    await run(repository, "npm", "pack");
    const tarball = readdirSync(repository).find((file) => file.endsWith(".tgz"));
    await checkInstall(await install(join(repository, tarball)));
  });

  it("works from a git URL", async () => {
    const repository = join(folder, "repository");
    await copyCheckout(repository);
    await checkInstall(await install(`git+file://${repository}`));
  });
});
