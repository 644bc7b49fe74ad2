const assert = require("node:assert/strict");
const { useFlows } = require("../support/flow");

describe("the HAL nodes", () => {
  const startFlow = useFlows();
  const line = { id: "line", type: "hal-connection", port: "sim", baud: 38400 };
  const node = (type, fields) => ({ id: type, type, connection: "line", ...fields });

  /** A flow with these nodes and `radio-sim`. `ask` gives a node a payload and returns its own. */
  async function start(nodes, connection = {}) {
    const flow = await startFlow([{ ...line, ...connection }, node("radio-sim"), ...nodes]);
    const ask = async (payload, id = nodes[0].id) => (await flow.send(id, { payload })).payload;
    const simulate = (command, value) => ask({ command, value }, "radio-sim");
    const simulator = flow.simulator("line");
    return { flow, ask, simulate, modem: (unit) => simulator.unit(unit) };
  }

  it("reach both channels of a modem that keeps REMOTE for each", async () => {
    const { ask, simulate, modem } = await start([node("hal-control"), node("hal-set-channel")]);
    await simulate("remote-per-channel", true);
    await ask({ command: "local" });
    assert.deepEqual([modem(1).remote, modem(1).modulatorRemote], [false, false]);
    assert.equal((await ask("rtty-425", "hal-set-channel")).modulator.shift, 425);
  });

  describe("hal-set-channel", () => {
    it("takes a bare preset, or settings, and lets the editor win", async () => {
      const { flow, ask, modem } = await start([node("hal-set-channel", { unit: "2" })]);
      assert.equal((await ask("amateur-rtty")).modulator.mark, 2125);
      const result = await ask({ unit: 3, center: 1700, shift: 85, mute: true, code: "sync" });
      assert.deepEqual([result.demodulator.unit, result.demodulator.code], [2, "sync"]);
      assert.deepEqual([modem(2).modulator.space, modem(2).modulator.mute], [1742.5, true]);
      await flow.status("hal-set-channel", /1657.5\/1742.5 Hz 45 Bd/);
    });

    it("is triggered by a timestamp", async () => {
      const fields = { channel: "demodulator", mark: "1.615 kHz", space: "1785", hold: "false" };
      const { ask } = await start([node("hal-set-channel", fields)]);
      const { demodulator, modulator } = await ask(Date.now());
      assert.deepEqual([demodulator.center, modulator.center], [1700, 2000]);
    });

    it("fails with a code and the cause, and sends nothing on", async () => {
      const { flow, ask } = await start([node("hal-set-channel")]);
      await assert.rejects(ask({ mark: 200 }), { code: "INVALID_INPUT", message: /mark 200 Hz/ });
      await assert.rejects(ask({ unit: 7, baud: 75 }), { code: "TIMEOUT", message: /unit 7/ });
      assert.deepEqual(flow.sent("hal-set-channel"), []);
      assert.equal(flow.driver("line").state.status, "connected");
    });

    it("gives LOCAL back when the flow stops, by option", async () => {
      const { flow, ask, modem } = await start([node("hal-set-channel")], { localOnClose: true });
      await ask("dsc");
      await flow.deploy([]);
      assert.deepEqual([modem(1).remote, modem(2).remote], [false, true]);
    });
  });

  describe("hal-status", () => {
    it("reads each report", async () => {
      const { flow, ask, simulate } = await start([node("hal-status")]);
      const all = await ask("any trigger");
      assert.deepEqual(Object.keys(all), ["unit", "demodulator", "modulator", "signal", "alarm"]);
      assert.equal((await ask({ report: "channels", unit: 3 })).modulator.unit, 3);
      assert.equal((await ask({ report: "system" })).system.rtsCtsDelayMs, 200);
      assert.equal((await ask({ report: "test" })).test.active, false);
      await simulate("invalid-switch", "keyline-delay");
      assert.deepEqual((await ask({ report: "switches" })).switches.invalid, ["keylineDelayMs"]);
      assert.equal((await flow.status("hal-status", /invalid switch/)).fill, "red");
    });

    it("polls, and sends only the alarm's changes", async () => {
      const settings = { intervalSeconds: 0.1, onlyChanges: true, lowLevelDbm: -40 };
      const { flow, simulate, modem } = await start([
        node("hal-status", { unit: "2", report: "signal", ...settings }),
      ]);
      const nextAlarm = async () => (await flow.nextSent("hal-status")).payload.alarm;
      async function passOver(levelDbm) {
        await simulate("level", { unit: 2, value: levelDbm });
        modem(2).signal.rxd = levelDbm % 2 ? "mark" : "space";
        await flow.status("hal-status", new RegExp(`${levelDbm} dBm`));
      }
      assert.equal(await nextAlarm(), null);
      await passOver(-30);
      await passOver(-41);
      assert.equal(await nextAlarm(), "low-level");
      await passOver(-39);
      await simulate("loss-of-signal", { unit: 2, value: true });
      assert.equal(await nextAlarm(), "loss-of-signal");
      Object.assign(modem(2).signal, { levelDbm: -38, lossOfSignal: false });
      assert.equal(await nextAlarm(), null);
      assert.equal(flow.sent("hal-status").length, 4);
    });
  });

  describe("hal-test", () => {
    it("shows the self-test's progress, and its failure", async () => {
      const { flow, ask, simulate } = await start([node("hal-test")]);
      await simulate("self-test-fault", "3");
      const { passed, failed, tests } = await ask("self-test");
      assert.deepEqual([passed, failed, tests.length], [false, ["RAM Memory Test"], 12]);
      const shown = flow.all("status", "hal-test").map(({ status }) => status.text);
      assert.match(shown.join(), /self-test \d+\/12: /);
      assert.equal((await flow.status("hal-test", /FAILED RAM/)).fill, "red");
    });

    it("ends tones on stop, at the limit, and when the node is deleted", async () => {
      const { flow, ask, modem } = await start([node("hal-test")]);
      assert.equal((await ask("T3")).test, "space");
      assert.equal(modem(1).test, "space");
      assert.deepEqual(await ask("stop"), { unit: 1, test: "stop", active: false });
      assert.equal(modem(1).test, undefined);

      await ask({ test: "mark", unit: 2, maxSeconds: 0.5 });
      await flow.status("hal-test", /stopped at the time limit/);
      assert.equal(modem(2).test, undefined);

      await ask("alternating");
      await flow.deploy([line, node("radio-sim")], "nodes");
      await flow.until("the release", () => !modem(1).sendingTones);
    });
  });

  describe("hal-control", () => {
    it("runs every command", async () => {
      const { ask, simulate, modem } = await start([node("hal-control")]);
      const run = (command, value) => ask({ command, value, unit: 2 });
      await simulate("unit-off", 3);
      assert.deepEqual(await ask("find-units"), { units: [1, 2] });
      await run("raw", "b 75");
      assert.equal((await run("copy-to-modulator")).modulator.baud, 75);
      await run("raw", "C04B300");
      assert.equal((await run("copy-to-demodulator")).demodulator.baud, 300);
      assert.equal((await run("factory-defaults")).modulator.baud, 50);
      assert.match(await run("help", 3), /KEYPAD TESTS/);
      assert.match(await run("test-menu"), /BIT/);
      assert.deepEqual(await run("echo", "on"), { command: "echo", value: true });
      await run("format", "long");
      await run("display", "center-shift");
      await run("half-hertz", true);
      await run("local");
      const { echo, format, display, remote, modulator } = modem(2);
      assert.deepEqual(
        [echo, format, display, remote, modulator.halfHertz],
        [true, "long", "center-shift", false, true],
      );
      await run("remote");
      assert.equal(modem(2).remote, true);
    });

    it("starts no tones", async () => {
      const { ask, modem } = await start([node("hal-control", { command: "raw" })]);
      await assert.rejects(ask("a1, t 2"), { code: "INVALID_INPUT", message: /Use hal-test/ });
      assert.equal(modem(1).sendingTones, false);
    });
  });
});
