const assert = require("node:assert/strict");
const { version } = require("../../../package.json");
const { DEVICE_CHECKS } = require("../../../dist/lib/check");
const { assertReplays } = require("../../support/replay");
const { framesOf, readingOf, rig, textsOf, verdictOf } = require("./rig");

const failures = ({ readings }) => readings.filter(({ error }) => error);

describe("the check of a device", () => {
  describe("finds the rate", () => {
    for (const [protocol, options, found] of [
      ["cu", { baud: 2400 }, { baud: 2400, protocol: "cu" }],
      ["tu", { baud: 300 }, { baud: 300, protocol: "tu" }],
      ["tu", { baud: 2400 }, { baud: 2400, protocol: "tu" }],
      ["opto", { baud: 38400, echo: false }, { baud: 38400 }],
      ["opto", { baud: 1200, receivers: [{ address: 0x8f }] }, { baud: 1200 }],
      ["tait", { baud: 1200 }, { baud: 1200 }],
      ["tait", { baud: 115200 }, { baud: 115200 }],
      ["hal", { baud: 2400, units: [1] }, { baud: 2400 }],
      ["hal", { baud: 38400, units: [9] }, { baud: 38400 }],
    ]) {
      it(`of ${protocol} with ${JSON.stringify(options)}, and its report replays`, async () => {
        const report = await rig(protocol, options).check();
        assert.deepEqual([report.outcome, report.settings], ["complete", found]);
        assert.deepEqual(failures(report), []);
        assert.ok(report.readings.length >= 3);
        await assertReplays(report);
      });
    }

    for (const protocol of ["opto", "tait", "hal"]) {
      it(`of ${protocol} at each of its rates`, async () => {
        for (const baud of DEVICE_CHECKS[protocol].rates) {
          const { simulator, check } = rig(protocol, { baud });
          // The simulator gives a byte its own wire time, so those of faster rates would pile up.
          const write = simulator.write.bind(simulator);
          const stop = new AbortController();
          let isRight = false;
          simulator.write = (bytes) => isRight && write(bytes);
          const onProgress = (text) => {
            if (text.startsWith("Trying")) isRight = text.startsWith(`Trying ${baud} `);
            else stop.abort();
          };
          assert.deepEqual((await check({ onProgress, signal: stop.signal })).settings, { baud });
        }
      });
    }

    it("of a HAL that drops the first command line after the rubbish of other rates", async () => {
      const { simulator, check } = rig("hal", { baud: 38400 });
      const write = simulator.write.bind(simulator);
      let isFirst = false;
      simulator.write = (bytes) => (isFirst ? (isFirst = false) : write(bytes));
      const report = await check({ onProgress: (text) => (isFirst = /^Trying 38400/.test(text)) });
      assert.deepEqual(report.settings, { baud: 38400 });
    });

    it("of an OptoScan at any address of its slowest line, if that rate is given", async () => {
      const { check } = rig("opto", { baud: 75, receivers: [{ address: 0x8f }] });
      assert.equal(readingOf(await check({ baud: 75 }), "address").value, "8F");
    });

    it("without sending the tu greeting to a control unit that has answered", async () => {
      const { simulator, check } = rig("cu");
      // The unit acknowledges SOH, and is then cut off.
      let count = 0;
      simulator.noise = (_byte, way) =>
        way === "to-host" && count++ > 0 ? { bytes: [] } : undefined;
      const report = await check();
      assert.equal(report.outcome, "no answer");
      assert.ok(report.trace.every(({ settings }) => settings.protocol === "cu"));
    });

    it("and tries only what is given", async () => {
      const { check, progress } = rig("tu", { baud: 2400 });
      await check({ baud: 2400, protocol: "tu" });
      assert.deepEqual(progress.slice(0, 3), [
        "Trying 2400 baud, protocol tu (1 of 1)…",
        "Connected at 2400 baud, protocol tu.",
        "Read configuration.",
      ]);
    });
  });

  describe("changes nothing", () => {
    for (const protocol of ["cu", "tu"]) {
      it(`in a Skanti on ${protocol}`, async () => {
        const { simulator, check } = rig(protocol, { baud: 2400 });
        const before = structuredClone(simulator.settings);
        const report = await check();
        assert.equal(readingOf(report, "settings").value.frequency, simulator.rxFrequency);
        assert.deepEqual(simulator.settings, before);
        assert.deepEqual([simulator.transmissions, simulator.resets], [[], 0]);
        if (protocol === "cu") assert.equal(simulator.priority, "local");
      });
    }

    it("in an OptoScan, which keeps its panel and its DTMF digits", async () => {
      const { simulator, check } = rig("opto");
      simulator.receiver().fillDtmfBuffer("123#");
      const state = () => structuredClone({ ...simulator.receiver().state, counters: null });
      const before = state();
      const report = await check();
      assert.equal(readingOf(report, "status of 80").value.dtmfPending, true);
      assert.deepEqual(state(), before);
      const reads = /^\xfe\xfe\x80\xe0(\x02|\x15[\x01\x02]|\x7f[\x05\x06\x07\x09])\xfd$/;
      for (const text of textsOf(report, "sent")) assert.match(text, reads);
    });

    for (const ccdi of [2, 3]) {
      it(`in a Tait on CCDI ${ccdi} but its reports, and leaves a waiting SDM`, async () => {
        const { simulator, clock, check } = rig("tait", { ccdi, autoAcknowledge: false });
        simulator.receiveSdm("Waiting");
        await clock.advance(2000);
        const report = await check();
        assert.equal(report.outcome, "complete");
        assert.equal(String(simulator.sdmBuffer), "Waiting");
        for (const command of simulator.commands) {
          assert.match(command, /^(q|q3|q4|q5\d{3}|f052|f0[345]1)$/);
        }
        assert.match(report.effects.join(), /PROGRESS, Selcall and channel reports/);
        const serialNumber = readingOf(report, "serial number");
        assert.equal(serialNumber.error?.code, ccdi === 2 ? "UNSUPPORTED" : undefined);
        await assertReplays(report);
      });
    }

    it("in HAL modems, whatever their state", async () => {
      const { simulator, check } = rig("hal", { units: [2, 5] });
      Object.assign(simulator.unit(2), { remote: false, echo: true, format: "long" });
      const report = await check();
      assert.deepEqual([readingOf(report, "units").value, failures(report)], [[2, 5], []]);
      for (const text of textsOf(report, "sent"))
        assert.match(text, /^(C\d\d(G[345]|L\d|T)?G)+\r$/);
      const { remote, echo, format } = simulator.unit(2);
      assert.deepEqual([remote, echo, format], [false, true, "long"]);
      assert.equal(verdictOf(report, /work in LOCAL/), "confirmed");
      await assertReplays(report);
    });
  });

  describe("stops writing to a Tait", () => {
    it("that restarts into Transparent mode", async () => {
      const { simulator, check } = rig("tait");
      simulator.duringNext(() => simulator.sendMessage("p", "1F1"), "q4");
      const report = await check();
      const after = framesOf(report).slice(
        framesOf(report).findIndex(({ received }) => received?.startsWith("70 30 33 31 46 31")),
      );
      assert.deepEqual([report.outcome, after.filter(({ sent }) => sent)], ["stopped", []]);
      assert.match(report.summary, /Transparent mode/);
    });

    it("that sends XON, and tries no other rate", async () => {
      const { simulator, check } = rig("tait", { powerUpMode: "transparent" });
      const report = await check();
      assert.deepEqual([report.outcome, textsOf(report, "sent")], ["stopped", ["q002F\r"]]);
      assert.ok(simulator.airBytes.length <= 6);
    });
  });

  describe("reports", () => {
    it("versions, the adapter, timings and that a simulator has answered", async () => {
      const report = await rig("tait", { responseMs: 40 }).check();
      assert.deepEqual(
        [report.source, report.adapter],
        ["simulator", { port: "sim", kind: "sim" }],
      );
      const { versions, timings } = report;
      assert.deepEqual([versions.package, versions.node], [version, process.version]);
      assert.equal(versions.firmware.ccdi, "03.02");
      assert.equal(Math.round(timings.answerMs.median), 40);
    });

    it("each rate that was tried when nothing answers", async () => {
      const { simulator, check } = rig("tait");
      simulator.powerOff();
      const report = await check();
      assert.deepEqual([report.outcome, report.settings], ["no answer", null]);
      assert.match(report.summary, /No baud rate gave a connection.*power/);
      assert.equal(new Set(report.trace.map(({ settings }) => settings.baud)).size, 10);
      assert.ok(report.inferred.every(({ verdict }) => verdict === "not seen"));
      await assertReplays(report);
    });

    it("what answered, where the driver could not connect to it", async () => {
      const { simulator, check } = rig("tait", { baud: 9600 });
      for (let count = 0; count < 20; count++) simulator.refuseNext("unsupported-command");
      assert.match((await check()).summary, /At 9600 baud: .*unsupported/i);
    });

    it("a reading that fails, and goes on with the others", async () => {
      const report = await rig("hal").check({ units: [4, 1] });
      assert.equal(report.outcome, "failed readings");
      assert.equal(readingOf(report, "channels of unit 4").error.code, "TIMEOUT");
      assert.equal(readingOf(report, "system of unit 1").value.firmwareVersion, "1.7");
      await assertReplays(report);
    });

    it("a device that goes away, without waiting for each later reading", async () => {
      const { simulator, check } = rig("hal");
      const onProgress = (text) => text === "Read units." && simulator.unplug();
      const report = await check({ onProgress });
      assert.equal(report.outcome, "failed readings");
      assert.deepEqual(failures(report).at(-1).error.code, "NOT_CONNECTED");
      assert.ok(report.readings.length <= 3);
    });

    for (const [when, count] of [
      [/^Trying 2400/, 0],
      [/^Read configuration/, 1],
    ]) {
      it(`an interruption at ${when}, and leaves the panel free and no timer`, async () => {
        const { simulator, clock, check } = rig("cu", { baud: 2400 });
        const stop = new AbortController();
        const onProgress = (text) => when.test(text) && clock.after(5, () => stop.abort());
        const report = await check({ signal: stop.signal, onProgress });
        assert.deepEqual([report.outcome, report.readings.length >= count], ["interrupted", true]);
        assert.deepEqual([failures(report), simulator.priority], [[], "local"]);
        simulator.close();
        assert.equal(clock.pendingTimers, 0);
      });
    }

    it("inferred points as confirmed, contradicted or not seen", async () => {
      const usual = await rig("tait").check();
      const other = await rig("tait", { promptFirst: false, reportsCelsius: false }).check();
      const verdicts = (pattern) => [usual, other].map((report) => verdictOf(report, pattern));
      assert.deepEqual(verdicts(/prompt comes before/), ["confirmed", "contradicted"]);
      assert.deepEqual(verdicts(/PA temperature/), ["confirmed", "not seen"]);

      const of456 = await rig("opto", { receivers: [{ model: "456" }] }).check();
      assert.equal(verdictOf(of456, /two status bytes/), "confirmed");
      assert.equal(verdictOf(await rig("opto").check(), /two status bytes/), "not seen");

      const old = await rig("cu", { software: 80 }).check();
      assert.deepEqual([old.outcome, verdictOf(old, /layout/)], ["complete", "not seen"]);
      assert.equal(old.versions.firmware.cu, "older than 92");
      await assertReplays(old);
    });
  });
});
