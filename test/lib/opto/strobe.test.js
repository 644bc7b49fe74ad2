const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { closeSync, mkdtempSync, openSync, readFileSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { eventually } = require("../../../dist/dev/harness/watched-flow");
const { strobe } = require("../../../dist/lib/opto/scan/strobe/strobe");
const { StrobeThread } = require("../../../dist/lib/opto/scan/strobe/thread");

/** Four steps, whose frames are ten times their number. */
const PLAN = {
  frames: Uint8Array.from([0, 1, 2, 3].flatMap((step) => Array(10).fill(step))),
  frameLength: 10,
  byteMs: 0.5,
  dwellMs: 12,
  rts: false,
  querySteps: [],
  query: Uint8Array.of(9, 9, 9, 9),
  answerMs: 8,
};

/** Runs a plan on a port with its own time, and tells what happened when. */
async function play(plan, { carrierAt = Infinity, stallAt = Infinity, stopAt = Infinity } = {}) {
  let now = 0;
  const log = [];
  const note = (what) => void log.push(`${Math.round(now)} ${what}`);
  const result = await strobe(
    { ...PLAN, ...plan },
    {
      now: () => now,
      waitUntil(time) {
        now = Math.max(now, time) + (now < stallAt && time >= stallAt ? 30 : 0);
        return now < stopAt;
      },
      write: ([first]) => note(first === 9 ? "query" : `frame ${first}`),
      setRts: (on) => note(on ? "on" : "off"),
      readDcd: () => note("dcd") ?? now >= carrierAt,
      count: () => undefined,
    },
  );
  return { log: log.join(", "), ...result };
}

describe("stepping by RTS", () => {
  it("loads each step while the one before it settles, and stops at a carrier", async () => {
    const { log, carrier, rts } = await play({}, { carrierAt: 30 });
    assert.equal(log, "0 frame 0, 6 on, 6 frame 1, 18 dcd, 18 off, 18 frame 2, 30 dcd");
    assert.deepEqual([carrier, rts], [true, false]);
  });

  it("ends a query with the dwell, and keeps the wire free for its answer", async () => {
    const { log } = await play({ querySteps: [0] });
    assert.match(log, /6 on, 6 frame 1, 16 query, 19 dcd, 19 off, 26 frame 2, 32 dcd/);
  });

  it("keeps a slow wire full, with each edge in the frame after its own", async () => {
    const { log } = await play({ byteMs: 2 });
    assert.match(log, /^0 frame 0, 17 frame 1, 23 on, 37 frame 2, 43 dcd, 43 off, 58 frame 3/);
    assert.match(log, /84 off, 96 dcd$/);
  });

  it("gives no edge after a stall has let the next frame in", async () => {
    const { log } = await play({ byteMs: 2 }, { stallAt: 43 });
    assert.match(log, /37 frame 2, 73 dcd$/);
  });

  it("stops when asked, and tells how long the wire is still in use", async () => {
    const { log, carrier, rts } = await play({}, { stopAt: 10 });
    assert.deepEqual([log, carrier, rts], ["0 frame 0, 6 on, 6 frame 1", false, true]);
  });

  it("does not even load koffi on a processor older than ARMv7", () => {
    const calls = require.resolve("../../../dist/lib/opto/scan/strobe/system-calls");
    const program = `
      require("node:os").machine = () => process.argv[1];
      require(${JSON.stringify(calls)}).loadSystemCalls();
      console.log(Object.keys(require.cache).some((file) => file.includes("koffi")));`;
    const loads = (machine) =>
      String(execFileSync(process.execPath, ["-e", program, machine])).trim() === "true";
    assert.deepEqual(["armv6l", "armv7l"].map(loads), [false, process.platform === "linux"]);
  });

  it("has a thread on Linux only, whose failure fails the run and nothing else", async () => {
    const thread = StrobeThread.start();
    assert.equal(thread !== undefined, process.platform === "linux");
    if (!thread) return;
    const folder = mkdtempSync(join(tmpdir(), "serial-radio-"));
    const fd = openSync(join(folder, "no-port"), "w");
    await eventually("the thread", () => thread.isReady);
    const run = thread.run(fd, PLAN);
    closeSync(fd);
    await assert.rejects(run.result, /ioctl failed with errno 25/);
    assert.deepEqual([...readFileSync(join(folder, "no-port"))], Array(10).fill(0));
    assert.deepEqual([thread.isReady, run.progress().framesSent], [false, 1]);
    await thread.close();
    rmSync(folder, { recursive: true });
  });
});
