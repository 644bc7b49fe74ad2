const assert = require("node:assert/strict");
const {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} = require("node:fs");
const { join } = require("node:path");
const { useFlows } = require("../support/flow");

const LIST = [
  { frequency: "156.8 MHz", name: "Marine 16", bank: "Marine" },
  { frequency: "121.5 MHz", name: "Guard", bank: "Air" },
  { frequency: "446.04375 MHz", name: "PMR 4", bank: "Air" },
];
const FILE = Buffer.from(
  "Frequency;Name;Bank\r\n156,8;K\xfcste;Marine\r\n121,5;Guard;Air\r\n",
  "latin1",
);

describe("opto-scan for listeners", () => {
  const startFlow = useFlows();
  const bus = { id: "bus", type: "opto-connection", port: "sim", baud: 38400 };
  const node = (id, fields) => ({ id, type: `opto-${id}`, connection: "bus", ...fields });

  async function start(fields, ...others) {
    const flowOf = (changes) => [bus, node("scan", { ...fields, ...changes }), ...others];
    const flow = await startFlow(flowOf());
    return {
      flow,
      folder: join(flow.userDir, "serial-radio", "scans"),
      ask: async (payload, id = "scan") => (await flow.send(id, { payload })).payload,
      next: async (topic) => (await flow.nextSent("scan", (sent) => sent.topic === topic)).payload,
      async deploy(changes, meanwhile) {
        await flow.deploy(flowOf({ ...changes, d: true }));
        meanwhile?.();
        flow.events = [];
        await flow.deploy(flowOf(changes));
      },
    };
  }

  it("holds by name, steps, locks out for a time and switches banks", async () => {
    const { flow, ask } = await start({});
    assert.equal((await ask(LIST)).adjusted[0].row, 3);
    const { frequency, name } = await ask({ command: "hold", name: "guard" });
    assert.deepEqual([frequency, name], [121.5e6, "Guard"]);
    assert.equal((await ask("next")).name, "PMR 4");
    await flow.status("scan", /holding 446.045 MHz PMR 4/);
    const unknown = ask({ command: "hold", value: "Tower" });
    await assert.rejects(unknown, { code: "INVALID_INPUT", message: /"Tower" is neither/ });
    const { timedLockouts } = await ask({
      command: "lockout",
      frequency: "446.04375M",
      minutes: 10,
    });
    assert.equal(Math.round((Date.parse(timedLockouts[0].until) - Date.now()) / 60_000), 10);
    const on = async (payload) => (await ask(payload)).banks.map((bank) => bank.on);
    assert.deepEqual(await on({ banks: ["Air"] }), [false, true]);
    assert.deepEqual(await on({ command: "bank-on", bank: "Marine" }), [true, true]);
    assert.deepEqual(await on({ command: "bank-off", value: "Air" }), [true, false]);
    assert.deepEqual(await on("banks"), [true, false]);
    await assert.rejects(ask("bank-off"), /bank is missing/);
    await flow.status("scan", /1 locked out, 1 bank off/);
  });

  it("refuses rows off the steps by its setting", async () => {
    const { ask } = await start({ exactSteps: true });
    assert.match((await ask(LIST)).skipped[0].reason, /off the 5 kHz or 12.5 kHz steps/);
  });

  it("takes columns from a message, and scans its own loaded and activity again", async () => {
    const { ask } = await start({});
    const channels = "Frequency,Other,Name,Bank\n156.8,156.6,A,Marine\n121.5,118.7,B,\n";
    const loaded = await ask({ channels, columns: { frequency: "Other" } });
    const frequencies = ({ channels }) => channels.map(({ frequency }) => frequency);
    assert.deepEqual(frequencies(loaded), [156.6e6, 118.7e6]);
    assert.deepEqual(frequencies(await ask(loaded)), [156.6e6, 118.7e6]);
    assert.ok((await ask("banks")).banks.every(({ on }) => on));
    assert.deepEqual(frequencies(await ask(await ask("activity"))), [156.6e6, 118.7e6]);
  });

  it("takes columns that are typed into its form", async () => {
    const { ask } = await start({ columns: '{"name": "Notes"}', columnsType: "str" });
    assert.equal((await ask("Frequency,Name,Notes\n156.8,A,B")).channels[0].name, "B");
  });

  it("sends only the ticked events and an activity, and logs rows that it cannot scan", async () => {
    const { flow, ask, next } = await start({ events: ["end"], hangMs: "0", minSignalDbm: "-90" });
    await ask([...LIST, "7 MHz"]);
    flow.simulator("bus").addSignal({ frequency: "121.5M", signalDbm: -100 });
    flow.simulator("bus").addSignal({ frequency: "156.8M", ctcss: 67, durationMs: 1500 });
    await ask("resume");
    assert.equal((await next("end")).bank, "Marine");
    const hits = async (payload) => (await ask(payload)).map((row) => row.hits);
    assert.deepEqual(await hits({ command: "activity", reset: true }), [1, 0, 0]);
    assert.deepEqual(await hits("activity"), [0, 0, 0]);
    assert.deepEqual(
      flow.sent("scan").map(({ topic }) => topic),
      ["end", "activity", "activity"],
    );
    assert.match(flow.complaints().join(), /Rows that cannot be scanned: 1. Row 4: /);
  });

  it("is held by opto-tune with its setting, and otherwise the tuning says that it will not last", async () => {
    const holding = { ...node("tune", { holdScan: true }), id: "hold" };
    const { flow, ask } = await start({}, node("tune"), holding, node("control"));
    await ask(LIST);
    assert.match((await ask("433.5M", "tune")).warning, /A scan will undo this/);
    assert.equal((await flow.status("tune", /A scan will undo this/)).fill, "red");
    assert.match((await ask("local", "control")).warning, /takes REMOTE control again/);
    const mute = { command: "speaker", value: false };
    assert.deepEqual(await ask(mute, "control"), mute);
    assert.deepEqual(await ask("156.8M", "hold"), {
      frequency: 156.8e6,
      mode: "nfm",
      scanHeld: true,
    });
    await flow.status("scan", /holding 156.8 MHz Marine 16/);
    assert.equal(flow.complaints().length, 2);
  });

  it("says that another scan has taken over, and does not take it back after a restart", async () => {
    const other = { ...node("scan", { remember: true }), id: "other" };
    const { flow, ask, deploy } = await start({ remember: true }, other);
    await ask(LIST);
    await ask(["150M", "151M"], "other");
    assert.equal((await flow.status("scan", /another scan has the receiver/)).fill, "red");
    assert.match(flow.complaints().join(), /This scan has stopped/);
    await deploy();
    await flow.nextSent("other", ({ topic }) => topic === "loaded");
    assert.deepEqual([(await ask("banks")).state, flow.complaints()], ["stopped", []]);
  });

  describe("with its memory", () => {
    it("scans a sent file again, with its options, lockouts and banks, and the form's new values", async () => {
      const { flow, ask, next, deploy } = await start({ remember: true, maxDwellMs: "60000" });
      await ask({ channels: FILE, hangMs: 0 });
      await ask({ command: "lockout", frequency: "150M" });
      await ask({ command: "lockout", frequency: "151M", seconds: 600 });
      await ask({ command: "bank-off", bank: "Air" });
      await deploy({ maxDwellMs: "50" });
      assert.equal((await next("loaded")).channels[0].name, "Küste");
      const { lockouts, timedLockouts, banks } = await ask("banks");
      assert.deepEqual([lockouts, timedLockouts.length, banks[1].on], [[150e6, 151e6], 1, false]);
      flow.simulator("bus").addSignal({ frequency: "156.8M" });
      assert.equal((await next("end")).reason, "max-dwell");
    });

    it("keeps the list of a stopped scan for the next start", async () => {
      const { ask, deploy } = await start({ remember: true });
      await ask(LIST);
      await ask("stop");
      await deploy();
      assert.equal((await ask("banks")).state, "stopped");
      assert.equal((await ask("start")).channels.length, 3);
    });

    it("forgets when it is switched off, when the form has a list, and with the node", async () => {
      const { flow, ask, next, deploy, folder } = await start({ remember: true });
      await ask(LIST);
      await deploy({ remember: undefined });
      await assert.rejects(ask("start"), /channels is missing/);
      await ask(LIST);
      assert.deepEqual(readdirSync(folder), []);
      await deploy();
      await ask(LIST);
      await deploy({ channels: "150\n151" });
      assert.equal((await next("loaded")).channels.length, 2);
      await ask({ command: "lockout", frequency: "150M" });
      assert.deepEqual(readdirSync(folder), ["scan.json"]);
      await flow.deploy([bus]);
      assert.deepEqual(readdirSync(folder), []);
    });

    it("reads version 1, and lets neither a late nor an early clock stretch a lockout", async () => {
      const { ask, next, deploy, folder } = await start({ remember: true });
      const lockouts = [
        150e6,
        { frequency: 151e6, until: "2020-01-01T00:00:00.000Z", seconds: 600 },
        { frequency: 152e6, until: "2120-01-01T00:00:00.000Z", seconds: 600 },
      ];
      await deploy({}, () => {
        mkdirSync(folder, { recursive: true });
        writeFileSync(
          join(folder, "scan.json"),
          JSON.stringify({ version: 1, lockouts, isScanning: true }),
        );
        writeFileSync(
          join(folder, "scan.list.json"),
          '{"version":1,"fields":{},"base64":"MTU2Ljg="}',
        );
      });
      assert.equal((await next("loaded")).channels[0].frequency, 156.8e6);
      const answer = await ask("resume");
      assert.deepEqual(answer.lockouts, [150e6, 152e6]);
      assert.ok(Date.parse(answer.timedLockouts[0].until) <= Date.now() + 600_000);
    });

    for (const text of ["{", '{"version":2}', '{"version":1,"lockouts":["x",{}]}']) {
      it(`reports the file ${text}, and works`, async () => {
        const { flow, ask, deploy, folder } = await start({ remember: true });
        await deploy({}, () => {
          mkdirSync(folder, { recursive: true });
          writeFileSync(join(folder, "scan.json"), text);
        });
        await flow.until("the report", () => /cannot be read/.test(flow.complaints().join()));
        assert.equal((await ask(LIST)).channels.length, 3);
      });
    }

    it("scans on while the disk fails, says so, and writes when it works again", async () => {
      const { flow, ask, folder } = await start({ remember: true });
      mkdirSync(join(folder, ".."), { recursive: true });
      writeFileSync(folder, "");
      assert.equal((await ask(LIST)).channels.length, 3);
      assert.match(flow.complaints().join(), /A restart would forget the scan's list/);
      rmSync(folder);
      await ask("hold");
      assert.ok(existsSync(join(folder, "scan.json")));
      const { fields } = JSON.parse(readFileSync(join(folder, "scan.list.json"), "utf8"));
      assert.deepEqual(fields.channels, LIST);
    });
  });
});
