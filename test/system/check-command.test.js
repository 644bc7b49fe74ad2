const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { mkdirSync, mkdtempSync, readdirSync, readFileSync } = require("node:fs");
const { realpathSync, rmSync, writeFileSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { dirname, join } = require("node:path");
const { HalSimulator, OptoSimulator, SkantiCuSimulator } = require("../../dist/lib");
const { SkantiTuSimulator, TaitSimulator, serveSimulator } = require("../../dist/lib");
const { parseReport } = require("../../dist/lib/check");
const { storageFor } = require("../../dist/nodes/framework/runtime/connection-node");
const { useCleanUp } = require("../support/protocols");
const { startPty } = require("../support/pty");
const { startRatedPty } = require("../support/rated-pty");
const { assertReplays } = require("../support/replay");

const COMMAND = require.resolve("../../dist/bin/serial-radio-check");

describe("serial-radio-check", () => {
  const closeLater = useCleanUp();
  let folder;
  beforeEach(() => (folder = mkdtempSync(join(tmpdir(), "serial-radio-"))));
  afterEach(() => rmSync(folder, { recursive: true }));

  async function run(args, onOutput = () => {}) {
    const env = { ...process.env, HOME: folder };
    const child = spawn(process.execPath, [COMMAND, ...args], { cwd: folder, env });
    const result = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"]) {
      child[name].on("data", (text) => onOutput((result[name] += text), child));
    }
    const [status] = await once(child, "close");
    return { ...result, status };
  }

  function onlyReport() {
    const files = readdirSync(folder);
    assert.equal(files.length, 1);
    return readFileSync(join(folder, files[0]));
  }

  for (const [device, Simulator, baud, more, protocol] of [
    ["skanti", SkantiCuSimulator, 2400, [], "cu"],
    ["skanti", SkantiTuSimulator, 2400, [], "tu"],
    ["opto", OptoSimulator, 19200, []],
    ["tait", TaitSimulator, 9600, []],
    ["hal", HalSimulator, 38400, ["--baud", "38400"]],
  ]) {
    it(`checks ${protocol ?? device} on a pseudo-terminal, and its report replays`, async () => {
      const { path } = closeLater(await startRatedPty(closeLater(new Simulator({ baud })), baud));
      const { status, stdout, stderr } = await run([device, path, ...more]);
      assert.deepEqual([status, stderr], [0, ""]);
      assert.match(
        stdout,
        new RegExp(`Trying .*Connected at ${baud} baud.*Read .*report is in`, "s"),
      );
      const report = parseReport(onlyReport());
      assert.deepEqual([report.settings.baud, report.settings.protocol], [baud, protocol]);
      assert.deepEqual([report.adapter.port, report.adapter.device], ["PORT", realpathSync(path)]);
      assert.ok(!onlyReport().includes(dirname(path)));
      await assertReplays(report);
    });
  }

  it("writes a report without the server's address when nothing answers there", async () => {
    const simulator = closeLater(new OptoSimulator());
    simulator.powerOff();
    const { url } = closeLater(await serveSimulator(simulator));
    const { status, stderr } = await run(["opto", url]);
    assert.match(stderr, /^serial-radio-check: The OptoScan does not answer/);
    const { outcome, trace } = parseReport(onlyReport());
    assert.deepEqual([status, outcome, trace.length], [1, "no answer", 1]);
    assert.ok(!onlyReport().includes("127.0.0.1"));
  });

  it("names a missing port, and tries no other rate", async () => {
    const { status, stdout, stderr } = await run(["tait", join(folder, "missing")]);
    assert.match(stderr, /There is no port/);
    assert.deepEqual([status, stdout.match(/Trying/g).length], [1, 1]);
    assert.ok(!onlyReport().includes(folder));
  });

  it("gives a Skanti's panel back on Ctrl-C, and writes what it has", async () => {
    const simulator = closeLater(new SkantiCuSimulator());
    const { path } = closeLater(await startPty(simulator));
    // The second signal is the one that npx passes on.
    const interrupt = (text, child) =>
      /(Read configuration\.|Closing the port…)\n$/.test(text) && child.kill("SIGINT");
    const { status } = await run(["skanti", path], interrupt);
    const report = parseReport(onlyReport());
    assert.deepEqual([status, report.outcome, simulator.priority], [1, "interrupted", "local"]);
    await assertReplays(report);
  });

  it("replaces a file only with --overwrite", async () => {
    writeFileSync(join(folder, "mine"), "Mine");
    const refused = await run(["opto", "sim", "--output", "mine"]);
    assert.match(refused.stderr, /mine exists.*--overwrite/);
    assert.deepEqual([refused.status, String(onlyReport())], [2, "Mine"]);
    await run(["opto", "sim", "--output", "mine", "--overwrite", "--no-mask"]);
    assert.equal(parseReport(onlyReport()).masked, false);
  });

  it("sends nothing to a radio that Node-RED has left keyed or in Transparent mode", async () => {
    const pty = closeLater(await startRatedPty(closeLater(new TaitSimulator()), 19200));
    const RED = { settings: { userDir: join(folder, ".node-red") } };
    const { keyedStore, stateFile } = storageFor(
      RED,
      "tait-connection",
      realpathSync(pty.path),
      "a",
    );
    keyedStore.add("ptt");
    assert.match((await run(["tait", pty.path])).stderr, /may still be keyed/);
    keyedStore.remove("ptt");
    const state = '{"version":1,"switchedWith":"+"}';
    mkdirSync(dirname(stateFile), { recursive: true });
    writeFileSync(stateFile, state);
    const { status, stderr } = await run(["tait", pty.path]);
    assert.match(stderr, /Transparent mode.*Nothing was sent/);
    assert.deepEqual([status, pty.heard, readFileSync(stateFile, "utf8")], [1, 0, state]);
  });

  it("has a help text with every device", async () => {
    const { status, stdout } = await run(["--help"]);
    assert.match(stdout, /^Usage: .*--no-mask.*skanti.*--protocol.*opto.*tait.*hal.*exit code/s);
    assert.equal(status, 0);
  });

  for (const [line, message] of [
    ["", /Name a device: skanti, opto, tait or hal/],
    ["icom sim", /DEVICE must be skanti, opto, tait or hal, not "icom"/],
    ["hal", /Name one port/],
    ["hal ttyUSB0", /port must be like/],
    ["hal sim --colour", /no option "--colour"/],
    ["hal sim --protocol tu", /--protocol is not an option of hal/],
    ["hal sim --unit 10", /unit must be/],
    ["skanti sim --baud 9600", /--baud must be 300 or 2400/],
    ["skanti sim --second-function-keys R", /secondFunctionKeys/],
    ["opto sim --address 7F", /--address must be 80 to 8F/],
    ["opto sim --output no/such/folder", /Cannot write the report/],
  ]) {
    it(`refuses "${line}"`, async () => {
      const { status, stdout, stderr } = await run(line.split(" ").filter(Boolean));
      assert.match(stderr, message);
      assert.deepEqual([status, stdout, readdirSync(folder)], [2, "", []]);
    });
  }
});
