const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { once } = require("node:events");
const { existsSync, mkdtempSync, realpathSync, rmSync, writeFileSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { basename, join } = require("node:path");
const { SerialPort } = require("serialport");
const { eventually } = require("../../dist/dev/harness/watched-flow");
const { OtherPrograms } = require("../../dist/lib/link/transports/other-programs");
const { requireProgram, startProgram } = require("../support/programs");
const { connected, disconnected, useCleanUp } = require("../support/protocols");
const { startPty } = require("../support/pty");
const { ToyDriver, ToySimulator } = require("../support/toy-device");

describe("a port that another program holds", () => {
  const closeLater = useCleanUp();
  let toy, pty, folder;

  beforeEach(async () => {
    toy = closeLater(new ToySimulator());
    pty = closeLater(await startPty(toy));
    folder = mkdtempSync(join(tmpdir(), "serial-radio-"));
    closeLater({ close: () => rmSync(folder, { recursive: true }) });
  });

  function start(program, args) {
    const started = startProgram(requireProgram(program), args);
    closeLater({ close: () => started.stop() });
    return started;
  }

  /** A process that has the port open as its descriptor 3, and has run the command on it. */
  async function hold(command) {
    const holder = start("sh", [
      "-c",
      `exec 3<>"$0" && ${command} && echo && exec sleep 600`,
      pty.path,
    ]);
    await once(holder.child.stdout, "data");
    return holder;
  }

  async function isLeftAloneUntil(letGo, who) {
    execFileSync("stty", ["-F", pty.path, "1200", "cstopb", "crtscts", "ixon"]);
    const before = pty.settings();
    const driver = closeLater(new ToyDriver({ port: pty.path, deadlineMs: 1000 }));
    await disconnected(driver, /is in use by another program/);
    await assert.rejects(driver.ask("anything"), { code: "NOT_CONNECTED", message: who });
    assert.deepEqual([pty.settings(), toy.heard], [before, []]);
    await letGo();
    await connected(driver);
  }

  for (const [how, command] of [
    ["merely has it open", "true"],
    ["has locked it", "flock 3"],
  ]) {
    it(`is left as it is while the other ${how}, and is taken afterwards`, async () => {
      const holder = await hold(command);
      await isLeftAloneUntil(() => holder.stop(), /process \d+|has locked/);
    });
  }

  it("is left as it is while another node of this process has it", async () => {
    const port = new SerialPort({ path: pty.path, baudRate: 1200 });
    await once(port, "open");
    closeLater({ close: () => port.isOpen && port.close() });
    await isLeftAloneUntil(() => port.close(), /another part of this process/);
  });

  it("is known by the lock file of a running process, under each of its names", async () => {
    const others = new OtherPrograms(pty.path, { processes: "/proc", locks: [folder] });
    const number = basename(realpathSync(pty.path));
    for (const name of [`LCK..${number}`, `LCK..pts_${number}`]) {
      const owner = start("sleep", ["600"]);
      writeFileSync(join(folder, name), `${String(owner.child.pid).padStart(10)}\n`);
      assert.equal(await others.find(), `sleep, process ${owner.child.pid}, by ${folder}/${name}`);
      await owner.stop();
      assert.equal(await others.find(), undefined);
    }
  });

  it("is not one whose link merely has the name of a locked port", async () => {
    assert.equal(basename(pty.path), "tty");
    writeFileSync(join(folder, "LCK..tty"), `${process.ppid}\n`);
    const others = new OtherPrograms(pty.path, { processes: "/proc", locks: [folder] });
    assert.equal(await others.find(), undefined);
  });

  it("is not one end of a socat pair, but is the port that a socat relays", async () => {
    const [ours, theirs, relayed] = ["ours", "theirs", "relayed"].map((name) => join(folder, name));
    start("socat", [`PTY,link=${ours},rawer`, `PTY,link=${theirs},rawer`]);
    await eventually("the pair", () => existsSync(ours) && existsSync(theirs));
    start("socat", [`OPEN:${theirs},rawer`, `OPEN:${pty.path},rawer`]);
    const driver = closeLater(new ToyDriver({ port: ours }));
    await connected(driver);
    await driver.close();

    // This one has a pseudo-terminal of its own, which does not make it the other side of ours.
    const relay = start("socat", [`OPEN:${ours},rawer`, `PTY,link=${relayed},rawer`]);
    await eventually("the relay", () => existsSync(relayed));
    assert.equal(await new OtherPrograms(ours).find(), `socat, process ${relay.child.pid}`);
  });
});
