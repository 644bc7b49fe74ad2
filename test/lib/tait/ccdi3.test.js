// What Tait's CCDI 3 manual (MMA-00038-02) and reports of real radios add to the CCDI 2 manual.
const assert = require("node:assert/strict");
const { existsSync, writeFileSync } = require("node:fs");
const { TaitDriver, VirtualClock } = require("../../../dist/lib");
const { describeSent } = require("../../../dist/lib/tait/codec/describe");
const { decodeFrame, TaitParser } = require("../../../dist/lib/tait/codec/frames");
const { parseIdentity } = require("../../../dist/lib/tait/values");
const { checkProperty, fc } = require("../../support/properties");
const { closeRigs, connect, connectScripted, Rig, stateFile } = require("./rig");
const { ccdi: frame, prompted, taitBench } = require("./simulator-rig");

const parse = (text) => new TaitParser().push(Buffer.from(text, "latin1"))[0];
const decode = (message) => parse(frame(message[0], message.slice(1)));
const origins = (rig) => rig.sdms.map(({ text, from }) => [text, from]);

async function listening(rig) {
  rig.listen();
  await rig.wait(1000);
  return rig;
}

describe("Tait: CCDI 3", () => {
  afterEach(closeRigs);

  describe("literal frames", () => {
    it("are written by the driver", async () => {
      const rig = await connect({ zones: [1], channels: [1, 12] });
      await rig.run(rig.driver.setVolume(5));
      await rig.run(rig.driver.setChannel(12, { zone: 1 }));
      assert.match(rig.written, /\rf03025A0\rq002F\rg060100120F\r/);
      assert.equal(describeSent(Buffer.from("g060100120F\r")), "go to zone 1, channel 12");
      assert.equal(decodeFrame("a120520612345678GPRMC22\r"), "a0520612345678GPRMC");
      assert.deepEqual([parse("-0301q9E\r").kind, parse("-0301q9E\r").accepted], ["ccr", false]);
    });

    it("are answered by the simulator", async () => {
      const { radio, write, send, listen } = taitBench({ zones: [2, 1], loudestVolume: 9 });
      assert.equal(await write("q002F\r"), prompted("m12103.02"));
      await send("f011");
      await send("f051");
      assert.equal(await write("f03025A0\r"), ".");
      assert.equal(await send("f0205"), ".e03003A5\r.");
      assert.equal(await write("g060100120F\r"), `.${prompted("p210010012")}`);
      radio.setEmergency(true);
      assert.equal(await write("g0223D2\r"), prompted("e005"));
      radio.enterCcrMode();
      assert.equal(await write("q002F\r"), "-0301q9E\r");
      assert.equal(await write("E005B\r"), "+01E2F\r");
      assert.equal(await listen(5900), "");
      assert.equal(await listen(2000), prompted("p1F"));
      radio.restartIntoTransparentMode();
      assert.equal(await listen(100), `${prompted("p1F1")}\x11`);
    });
  });

  it("names a model by the CCDI version", () => {
    for (const [parameters, model, type] of [
      ["12103.02", "TM8200", "conventional"],
      ["42103.02", "TM8200", "dual-mode"],
      ["11103.00", "TM9100", "conventional"],
      ["12203.00", "TP9100", "conventional"],
      ["13103.02", "TM8100", "conventional"],
      ["12903.02", "unknown", "conventional"],
      ["12102.03", "Orca mobile", "conventional"],
    ]) {
      const read = decode(`m${parameters}`).model;
      assert.deepEqual([read.model, read.type], [model, type]);
      assert.equal(read.tier === "Elan", model === "Orca mobile");
    }
  });

  describe("identities", () => {
    it("splits a RING's destination from its caller", () => {
      for (const [identities, from, to] of [
        ["1-4000010", "4000010", "1"],
        ["FLEET***-BASE0001", "BASE0001", "FLEET***"],
        ["12A45-", null, "12A45"],
        ["-7", "7", undefined],
      ]) {
        const { call } = decode(`r14010FF${identities}`);
        assert.deepEqual([call.from, call.to], [from, to]);
      }
    });

    it("names super groups and categories", async () => {
      for (const [ccdi, category] of [
        [2, "trunked"],
        [3, "type-99"],
      ]) {
        const rig = await connect({ ccdi });
        rig.radio.sendMessage("r", "20020FF");
        await rig.wait(100);
        const [call] = rig.events.call;
        assert.deepEqual([call.category, call.group, call.superGroup], [category, true, true]);
      }
    });

    it("gives back any identity from the caller of its RING", () => {
      checkProperty(
        fc.property(
          fc.stringMatching(/^0{0,7}[1-9A-Z][0-9A-Z]{7}$/),
          fc.boolean(),
          (text, hasTo) => {
            const identity = text.slice(0, 8);
            const { call } = decode(`r14000FF${hasTo ? "1-" : ""}${identity.replace(/^0+/, "")}`);
            assert.equal(parseIdentity(call.from, "to", true), identity);
          },
        ),
      );
    });

    it("answers a from as it is", async () => {
      const rig = await listening(await connect());
      const { driver, radio } = rig;
      await assert.rejects(rig.run(driver.sendSdm({ to: "VAN1" })), { code: "INVALID_INPUT" });
      for (const caller of ["4000010", "7", "VAN1", "0004000010"]) {
        radio.receiveSdm("x", { caller, to: "1" });
        await rig.wait(100);
        const { from, to } = rig.sdms.at(-1);
        assert.deepEqual([from, to], [caller, "1"]);
        await rig.run(driver.sendSdm({ to: from, text: "y" }));
      }
      await rig.run(driver.sendSdm({ to: "1-4000010" }));
      await rig.run(driver.dial(rig.sdms[0].from));
      assert.deepEqual(
        radio.sentSdms.map(({ to }) => to),
        ["04000010", "00000007", "0000VAN1", "04000010", "04000010"],
      );
    });

    for (const [sender, receiver, from] of [
      [undefined, undefined, "BASE0001"],
      ["on", "receive-only", "BASE0001"],
      ["on", "off", null],
      ["receive-only", "on", null],
    ]) {
      it(`gives ${from} with caller ID ${sender} and ${receiver}, after a restart`, async () => {
        const clock = new VirtualClock();
        const base = new TaitDriver({ port: "sim:BASE0001", clock, sdmCallerId: sender });
        const van = new TaitDriver({ port: "sim:VAN00001", clock, sdmCallerId: receiver });
        const received = new Promise((resolve) => van.on("sdm", resolve));
        await clock.advance(1000);
        for (const { simulator } of [base, van]) simulator.powerCycle(100);
        await clock.advance(2000);
        await clock.run(base.sendSdm({ to: "VAN00001", text: "x" }));
        assert.equal((await clock.run(received)).from, from);
        assert.equal(base.simulator.commands.includes("f111"), sender === "on");
        await clock.run(Promise.all([base.close(), van.close()]));
        assert.equal(clock.pendingTimers, 0);
      });
    }
  });

  describe("a busy channel whose clear report is missing", () => {
    for (const ccdi of [2, 3]) {
      it(`is clear within 20 s on CCDI ${ccdi}`, async () => {
        const rig = await connect({ ccdi });
        rig.radio.conditions.clearReportsLost = true;
        rig.radio.setBusy(true);
        rig.radio.setBusy(false);
        await rig.wait(100);
        const sending = rig.driver.sendSdm({ to: "1", text: "x", waitForClear: true });
        await rig.wait(10_000);
        assert.deepEqual(rig.radio.sentSdms, []);
        await rig.clock.run(sending, 9000);
        assert.deepEqual(rig.events.busy, [{ busy: true }, { busy: false }]);
      });
    }

    it("stays busy for as long as the signal shows a carrier", async () => {
      const rig = await connect();
      rig.radio.conditions.clearReportsLost = true;
      rig.radio.setBusy(true);
      await rig.wait(60_000);
      assert.equal(rig.events.busy.length, 1);
      rig.radio.setBusy(false);
      await rig.wait(5500);
      assert.equal(rig.events.busy.length, 2);
    });
  });

  describe("channels", () => {
    async function restart({ radio, clock }) {
      await clock.advance(100);
      radio.powerCycle(100);
      await clock.advance(1000);
      return [radio.settings.zone, radio.channel];
    }

    it("reads, sets and restores the zone", async () => {
      const rig = await connect({ zones: [3, 1, 2] });
      const { driver, radio } = rig;
      await rig.run(driver.setChannel(5, { zone: 2 }));
      assert.deepEqual(await restart(rig), [2, 5]);
      radio.selectChannel(12, 1);
      assert.deepEqual(await restart(rig), [1, 12]);
      assert.deepEqual(rig.events.channel, [
        { channel: 5, zone: 2 },
        { channel: 12, zone: 1 },
      ]);
      await rig.run(driver.setChannel(7));
      assert.deepEqual(await restart(rig), [1, 7]);
      const { model, zone, channel } = await rig.run(driver.readStatus());
      assert.deepEqual([model, zone, channel], ["TM8200", 1, 7]);
      await assert.rejects(rig.run(driver.setChannel(1, { zone: 9 })), /zone 9.*not programmed/);
      await assert.rejects(rig.run(driver.setChannel(1, { zone: 100 })), { code: "INVALID_INPUT" });
    });

    for (const [report, channel] of [
      ["0000012", 12],
      ["0010012", 12],
      ["112", 12],
      ["212", 5],
      ["3010012", 5],
      ["912", 5],
      ["712", 5],
    ]) {
      it(`restores channel ${channel} on a TM8100 after the report ${report}`, async () => {
        const rig = await connect();
        await rig.run(rig.driver.setChannel(5));
        rig.radio.sendMessage("p", `21${report}`);
        assert.deepEqual([await restart(rig), rig.events.warning], [[undefined, channel], []]);
      });
    }

    it("does not report a channel that is not available", async () => {
      const rig = await connectScripted();
      rig.radio.onCommand = (command) => command === "f052" && rig.radio.tell("p219000012");
      await assert.rejects(rig.run(rig.driver.readChannel()), { code: "REJECTED" });
      assert.ok(rig.events.channel.every(({ channel }) => channel !== 12));
    });

    it("opens a state file of version 1, whatever else it holds", async () => {
      const file = stateFile();
      const waiting = [{ id: "1", text: "old", from: "1-4000010" }];
      writeFileSync(file, JSON.stringify({ version: 1, channel: 10012, waiting }));
      const rig = await listening(await connect({}, { stateFile: file }));
      assert.deepEqual([origins(rig), rig.events.warning], [[["old", "1-4000010"]], []]);
      assert.ok(!rig.radio.commands.some((command) => command.startsWith("g")));
    });

    it("names emergency mode, and old firmware's volumes, in a refusal", async () => {
      const rig = await connect({ loudestVolume: 9 });
      await assert.rejects(rig.run(rig.driver.setVolume(10)), /before 2\.06/);
      rig.radio.setEmergency(true);
      const refusal = { code: "REJECTED", message: /not ready.*The radio is in emergency mode/ };
      await assert.rejects(rig.run(rig.driver.setChannel(2)), refusal);
    });
  });

  describe("a restart into another mode than Command mode", () => {
    for (const mode of [1, 2, 3, 7]) {
      it(`stops all writing after 1F${mode}, closing included`, async () => {
        const rig = await listening(await connectScripted());
        const { driver, radio } = rig;
        await rig.run(driver.key());
        radio.tell(`p1F${mode}`);
        rig.written = "";
        await rig.wait(70_000);
        const refusal = { code: "UNSUPPORTED", message: /leave-transparent/ };
        await assert.rejects(rig.run(driver.setChannel(1)), refusal);
        radio.unplug();
        radio.plugIn();
        await rig.wait(10_000);
        await rig.run(Promise.all([driver.unkey(), driver.readStatus()]));
        await rig.run(driver.close());
        assert.deepEqual([rig.written, driver.keyed, rig.events.data], ["", false, []]);
        assert.match(rig.events.warning.join("|"), /^[^|]*restarted into Transparent mode[^|]*$/);
      });
    }

    it("stops a job at its next write, whenever the report comes", async () => {
      for (let ms = 0; ms < 200; ms += 7) {
        const rig = await listening(await connect());
        const { driver } = rig;
        driver.on("mode", () => (rig.written = ""));
        const calls = [driver.setVolume(1), driver.unkey(), driver.dial("1"), driver.readStatus()];
        const outcomes = Promise.allSettled(calls);
        await rig.wait(ms);
        rig.radio.restartIntoTransparentMode();
        await rig.wait(30_000);
        await outcomes;
        assert.deepEqual([driver.mode, rig.written], ["transparent", ""], `after ${ms} ms`);
        await closeRigs();
      }
    });

    it("outlasts the driver, until the user leaves the mode", async () => {
      const file = stateFile();
      const rig = await connect({}, { stateFile: file, escapeCharacter: "z" });
      rig.radio.restartIntoTransparentMode();
      await rig.wait(1000);
      await rig.run(rig.driver.close());
      rig.startDriver();
      await rig.wait(30_000);
      assert.deepEqual([rig.written, rig.events.warning.length], ["", 2]);
      await rig.run(rig.driver.leaveTransparent());
      await rig.run(rig.driver.setChannel(2));
      assert.deepEqual([rig.radio.airBytes.length, existsSync(file)], [0, false]);
    });

    it("ends at a restart into Command mode", async () => {
      const rig = await connect();
      rig.radio.restartIntoTransparentMode();
      await rig.wait(1000);
      rig.radio.powerCycle(100);
      await rig.wait(10_000);
      await rig.run(rig.driver.setChannel(2));
      assert.equal(rig.radio.airBytes.length, 0);
    });

    it("is no news on a radio that powers up in Transparent mode", async () => {
      const powerUp = { powerUpMode: "transparent" };
      const rig = await connect(powerUp, powerUp);
      rig.radio.powerCycle(100);
      await rig.wait(30_000);
      assert.deepEqual([rig.written, rig.events.warning], ["", []]);
    });
  });

  describe("the SDM buffer", () => {
    for (const ccdi of [2, 3]) {
      for (const [first, second] of [
        ["p1E1", "r14000FF42"],
        ["r14000FF42", "p1E1"],
      ]) {
        it(`takes ${first} and ${second} for one SDM on CCDI ${ccdi}`, async () => {
          for (const gapMs of [0, 5, 30, 150, 250, 450]) {
            const rig = await listening(await connectScripted({ ccdi }));
            rig.radio.buffer = "position";
            rig.radio.tell(first);
            await rig.wait(gapMs);
            rig.radio.tell(second);
            await rig.wait(12_000);
            assert.deepEqual([rig.texts, rig.events["sdm-lost"]], [["position"], []]);
            if (gapMs <= 30) assert.equal(rig.sdms[0].from, "42");
          }
        });
      }

      it(`gives no from when a second SDM rings at a full buffer on CCDI ${ccdi}`, async () => {
        for (const kept of ["first", "second"]) {
          const rig = await listening(await connectScripted({ ccdi }));
          rig.radio.buffer = kept;
          for (const message of ["p19", "r14000FF1", "p19", "r14100FF2"]) rig.radio.tell(message);
          await rig.wait(12_000);
          assert.deepEqual(origins(rig), [[kept, null]]);
          const [{ from, emergency, reason }, ...more] = rig.events["sdm-lost"];
          assert.deepEqual([from, emergency, more], [null, true, []]);
          assert.match(reason, /was lost.*rang for 1 and 2/);
        }
      });

      it(`gives no from to an SDM whose RING was damaged on CCDI ${ccdi}`, async () => {
        const rig = await listening(await connectScripted({ ccdi }));
        rig.radio.buffer = "first";
        rig.damage("to-host", "FF1");
        for (const message of ["r14000FF1", "r14000FF2"]) rig.radio.tell(message);
        await rig.wait(1000);
        assert.deepEqual([origins(rig), rig.events["sdm-lost"].length], [[["first", null]], 1]);
      });

      it(`gives no from to an SDM that waited unheard on CCDI ${ccdi}`, async () => {
        const rig = new Rig({ ccdi, fullBuffer: "refuse-and-ring" });
        rig.radio.receiveSdm("unheard", { announce: "none" });
        await rig.wait(1000);
        assert.equal(rig.radio.receiveSdm("refused", { caller: "2" }), false);
        await rig.wait(100);
        await listening(rig);
        assert.deepEqual(origins(rig), [["unheard", null]]);
        assert.match(rig.events["sdm-lost"][0].reason, /from 2 may have been lost/);
      });
    }

    for (const [sdmOverwrite, from] of [
      [true, "2"],
      [false, null],
    ]) {
      it(`gives the from ${from} after two RINGs, with sdmOverwrite ${sdmOverwrite}`, async () => {
        const rig = await listening(await connectScripted({}, { sdmOverwrite }));
        rig.radio.buffer = "second";
        for (const message of ["r14000FF1", "r14000FF2"]) rig.radio.tell(message);
        await rig.wait(12_000);
        assert.deepEqual([origins(rig), rig.events["sdm-lost"].length], [[["second", from]], 1]);
      });
    }

    it("reports a position that a text replaces", async () => {
      const rig = await listening(await connect());
      rig.radio.receiveSdm("position", { announce: "position-and-ring", caller: "1" });
      rig.radio.receiveSdm("text", { caller: "2" });
      await rig.wait(12_000);
      assert.deepEqual(
        rig.events["sdm-lost"].map(({ from }) => from),
        ["1"],
      );
    });
  });

  describe("a command that is lost whole, as the radio sends a message unasked", () => {
    /** Loses the first frame that begins so, and has the message follow it. */
    function loseFrame({ radio, clock }, start, message) {
      const write = radio.write.bind(radio);
      radio.write = (bytes) => {
        if (!String(bytes).startsWith(start)) return write(bytes);
        radio.write = write;
        clock.after(300, () => radio.send(message));
      };
    }

    it("is not confirmed by the report of a scan", async () => {
      const rig = await connectScripted();
      const scanned = prompted("p21244");
      loseFrame(rig, "a", scanned);
      await assert.rejects(rig.run(rig.driver.sendSdm({ to: "1", text: "x" })), {
        code: "TIMEOUT",
      });
      loseFrame(rig, "g", scanned);
      await rig.run(rig.driver.setChannel(9));
      assert.equal(rig.radio.count(/^g9/), 1);
    });

    it("is no release, though the radio does not prompt before its answers", async () => {
      const rig = await connectScripted({ prompts: "after" });
      await rig.run(rig.driver.key());
      loseFrame(rig, "f0290", prompted("p06"));
      await rig.run(rig.driver.unkey());
      assert.ok(rig.radio.count(/^f90/) > 0);
    });
  });

  describe("the radio's own receipt", () => {
    it("goes out before a reply, which a later change of channel does not overtake", async () => {
      const rig = await connect();
      const van = await connect({
        clock: rig.clock,
        identity: "VAN00001",
        sdmCancelsReceipt: true,
      });
      const replied = new Promise((resolve) => {
        van.driver.on("sdm", () => {
          const reply = van.driver.sendSdm({ to: "12345678", text: "Roger" });
          resolve(Promise.all([reply, van.driver.setChannel(2)]));
        });
      });
      const sending = rig.driver.sendSdm({ to: "VAN00001", text: "x", waitForAck: true });
      assert.equal((await rig.run(sending)).delivery, "acknowledged");
      await rig.run(replied);
      assert.deepEqual(
        van.radio.sentSdms.map(({ channel }) => channel),
        [1],
      );
    });

    it("holds a call back for 5 s at most", async () => {
      const rig = await connect();
      for (let seconds = 0; seconds < 6; seconds++) {
        assert.deepEqual(rig.radio.dialledCalls, []);
        rig.radio.receiveCall();
        await rig.wait(100);
        if (seconds === 0) rig.driver.dial("1").catch(() => {});
        await rig.wait(850);
      }
      assert.equal(rig.radio.dialledCalls.length, 1);
    });
  });

  describe("CCR mode", () => {
    for (const deadlineMs of [100, 10_000]) {
      it(`is named, and left on request with a job deadline of ${deadlineMs} ms`, async () => {
        const rig = new Rig({}, { deadlineMs });
        rig.radio.enterCcrMode();
        await rig.wait(30_000);
        assert.match(rig.driver.state.reason, /is in CCR mode.*leave-ccr/);
        assert.doesNotMatch(rig.driver.state.reason, /baud/);
        assert.match(rig.written, /^(q002F\r)+$/);
        await rig.clock.run(rig.driver.leaveCcr(), 12_000);
        assert.equal(rig.written.split("E005B\r").length, 2);
        assert.equal(rig.driver.state.status, "connected");
      });
    }

    it("is named when a connected radio enters it, and the settings come back", async () => {
      const rig = await connect();
      await rig.run(rig.driver.setChannel(5));
      rig.radio.enterCcrMode();
      await assert.rejects(rig.run(rig.driver.dial("1")), { code: "UNSUPPORTED", message: /CCR/ });
      await rig.run(rig.driver.leaveCcr());
      assert.deepEqual([rig.radio.inCcrMode, rig.radio.channel], [false, 5]);
    });

    it("restarts no other radio, and fails on one that is off or stays in the mode", async () => {
      const rig = await connect();
      await rig.run(rig.driver.leaveCcr());
      rig.radio.powerOff();
      await rig.wait(30_000);
      await assert.rejects(rig.run(rig.driver.leaveCcr()), { code: "NOT_CONNECTED" });
      assert.doesNotMatch(rig.written, /E005B/);
      rig.radio.powerOn();
      rig.radio.enterCcrMode();
      rig.isLost = (text) => text.startsWith("E");
      await assert.rejects(rig.run(rig.driver.leaveCcr()), { code: "TIMEOUT" });
    });
  });
});
