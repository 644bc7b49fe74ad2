const assert = require("node:assert/strict");
const { SkantiDriver, Simulator, VirtualClock } = require("../../../dist/lib");
const { connectedRig, faultAt, makeRig } = require("./rig");

const INIT = "SOH STX CAN CR CR CR";
const garbled = (byte) => ({ bytes: [byte ^ 0x40] });
const lost = () => ({ bytes: [] });

/** Answers each byte at once with whatever `answer` makes of it. */
class Cable extends Simulator {
  constructor(clock, answer) {
    super({ baud: 300, dataBits: 7, parity: "odd", stopBits: 1 }, { clock });
    this.onByte = (byte) => this.send(answer(byte));
  }
  onPowerOff() {}
  onPowerOn() {}
}

describe("the Skanti driver's cu link", () => {
  describe("the exchanges of section 5.2", () => {
    it("5.2.1: a single command", async () => {
      const { driver, run, sent, received } = await connectedRig();
      await run(driver.control("tune-down"));
      assert.equal(sent(), `${INIT} = EOT`);
      assert.equal(received(), "ACK ACK ACK ACK ACK ACK ACK ACK");
    });

    it("5.2.2: the guard register", async () => {
      const { driver, run, sent, received } = await connectedRig();
      await run(driver.control("guard-register", 0b00100101));
      assert.equal(sent(), "} 3 7 CR EOT");
      assert.equal(received(), "ACK ACK ACK ACK ACK");
    });

    it("5.2.3: BFO down", async () => {
      const { driver, run, sent, received } = await connectedRig();
      const result = await run(driver.control("bfo-down"));
      assert.deepEqual(result, { command: "bfo-down", value: 1, bfo: 700, readBack: true });
      assert.equal(sent(), `${INIT} @ ACK ACK ACK EOT`);
      assert.match(received(), /ACK \+ 0 7 ACK$/);
    });

    it("5.2.4: a single status readout", async () => {
      const { driver, sim, run, sent, received } = await connectedRig();
      sim.setReducedPower(true);
      sim.setSignal(14, 2);
      assert.deepEqual(await run(driver.readMeters()), {
        rxSignal: 14,
        txSignal: 2,
        highSwr: false,
        reducedPower: true,
        tunerFailed: false,
      });
      assert.equal(sent(), "* ACK ACK CAN EOT");
      assert.equal(received(), "ACK z n b ACK ACK");
    });

    it("5.2.5: keying in the middle of the status readout", async () => {
      const { driver, sim, clock, run, sent, received } = await connectedRig();
      sim.setSignal(1, 2);
      await run(driver.startMonitor());
      await run(driver.key());
      await clock.advance(150);
      assert.match(sent(), /^\*( ACK)+ u " ACK ACK/);
      assert.match(received(), /^ACK (a b )*(a ACK ACK b|a b ACK ACK a)/);
    });

    it("5.2.6: NAK in both directions", async () => {
      const { driver, sim, run, sent, received } = await connectedRig();
      const toDevice = faultAt(2, "to-device", garbled);
      const toHost = faultAt(4, "to-host", garbled);
      sim.noise = (byte, way) => toDevice(byte, way) ?? toHost(byte, way);
      await run(driver.tuneReceiver("12.3 kHz"));
      assert.equal(sent(), ": 1 2 2 3 NAK CR EOT");
      assert.equal(received(), "ACK ACK NAK ACK F ACK ACK ACK");
      assert.equal(sim.rxFrequency, 12_300);
    });

    it("5.2.7: repeated SOH, and the reset that the third CR's NAK calls for", async () => {
      const { driver, sim, until, sent, received } = makeRig();
      let ignored = 0;
      sim.noise = (byte) => (byte === 1 && ignored++ < 3 ? lost() : undefined);
      sim.operatorStartsEntry();
      await until(() => driver.state.status === "connected");
      // The third CR is repeated first, since a busy unit refuses it too.
      assert.match(sent(), new RegExp(`^EOT SOH SOH SOH ${INIT}( CR)+ ! ${INIT} EOT$`));
      assert.match(received(), /^(ACK ){5}(NAK )+ACK( ACK){7}$/);
      assert.deepEqual([sim.resets, sim.priority], [1, "local"]);
    });
  });

  describe("the appendix", () => {
    it("begins a DSC call", async () => {
      const { driver, sim, run, sent } = await connectedRig();
      assert.equal(await run(driver.beginDsc()), 2_187_500);
      assert.equal(sent(), `${INIT} u ; 2 1 8 7 5 CR [ W R ACK EOT DLE`);
      assert.deepEqual([sim.tuning, sim.linkEnabled, sim.priority], [false, false, "local"]);
    });

    it("ends one", async () => {
      const { driver, run, sent } = await connectedRig();
      assert.equal(await run(driver.endDsc()), 2_182_000);
      assert.equal(sent(), `${INIT} u _ R ACK EOT DLE`);
    });

    it("wakes a remote site, and waits 2 s", async () => {
      const { driver, sim, clock, run, sent } = await connectedRig();
      sim.sleep();
      const begun = driver.beginDsc("16804.5 kHz", { wakeUp: true });
      await clock.advance(2000);
      assert.equal(sent(), "SOH");
      await run(begun);
      assert.equal(sent(), `${INIT} u ; 1 6 8 0 4 5 CR [ W R ACK EOT DLE`);
    });

    it("gives the sequence 3 s, and the tuner longer", async () => {
      const { driver, sim, clock, run } = await connectedRig({ simulator: { tuneMs: 9000 } });
      await run(driver.beginDsc());
      sim.noise = (byte, way) => (way === "to-host" ? { bytes: [byte], delayMs: 200 } : undefined);
      const start = clock.now();
      await assert.rejects(run(driver.beginDsc("6312 kHz")), { code: "TIMEOUT" });
      assert.ok(clock.now() - start < 3300);
      await clock.advance(20_000);
      assert.deepEqual([sim.txFrequency, sim.transmissions.length], [2_187_500, 1]);
    });

    it("leaves the modem its key line until the end, though the meters are read", async () => {
      const { driver, sim, clock, run, sent } = await connectedRig();
      await run(driver.startMonitor());
      await run(driver.beginDsc());
      let hasWaited = false;
      driver.waitForDscEnd().then(() => (hasWaited = true));
      sent();
      await clock.advance(40_000);
      assert.deepEqual([sent(), sim.priority, hasWaited], ["", "local", false]);
      await run(driver.endDsc());
      await clock.advance(1000);
      assert.deepEqual([sim.priority, hasWaited], ["remote", true]);
    });

    it("spends the reset after a scan before the sequence", async () => {
      const { driver, sim, run, sent } = await connectedRig();
      await run(driver.startScan(["4125k"]));
      await run(driver.readMeters());
      await run(driver.beginDsc());
      assert.match(sent(), /R ACK EOT DLE$/);
      assert.equal(sim.resets, 1);
    });

    it("takes an end of TX TUNE that crosses the question for it", async () => {
      for (let tuneMs = 3000; tuneMs < 3250; tuneMs += 20) {
        const { driver, run } = await connectedRig({ simulator: { tuneMs } });
        assert.equal(await run(driver.beginDsc()), 2_187_500);
      }
    });

    it("refuses a frequency that is not for DSC", async () => {
      const { driver, sent } = await connectedRig();
      await assert.rejects(driver.beginDsc("8291 kHz"), { code: "INVALID_INPUT" });
      assert.equal(sent(), "");
    });
  });

  it("retunes in nine characters, in their wire time, and gives priority back", async () => {
    const { driver, sim, clock, run, sent } = await connectedRig();
    const start = clock.now();
    await run(driver.tune({ frequency: "8291 kHz" }));
    assert.equal(sent(), ": ; 8 2 9 1 0 CR EOT");
    assert.equal(Math.round(clock.now() - start), 600);
    assert.equal(sim.priority, "local");
    await clock.advance(600_000);
    assert.equal(sent(), "", "an idle radio is left to its operator");
  });

  it("acknowledges DLE, and waits out the three deaf seconds", async () => {
    const { driver, sim, clock, run, sent, payloads } = await connectedRig();
    sim.reset();
    await clock.advance(200);
    const tuned = driver.tune({ frequency: "4125 kHz" });
    await clock.advance(2800);
    assert.equal(sent(), "ACK");
    await run(tuned);
    assert.equal(sent(), `${INIT} : ; 4 1 2 5 0 CR EOT`);
    assert.deepEqual(payloads("reset"), [{ requested: false }]);
  });

  it("never completes half a number", async () => {
    const { driver, sim, clock, run } = await connectedRig();
    // 16420 would be 1642 kHz, which the transmitter has.
    sim.noise = faultAt(7, "to-device", lost);
    const seen = new Set();
    driver.on("frame", () => seen.add(sim.txFrequency));
    await run(driver.tune({ frequency: "16420 kHz" }));
    await clock.advance(10_000);
    assert.deepEqual([...seen], [2_182_000, 16_420_000]);
  });

  it("reads a tuning back on a noisy line, where two faults can cancel out", async () => {
    const { driver, sim, clock, run, sent } = await connectedRig();
    sim.refuseNext(1);
    await run(driver.control("volume", 50));
    const doubled = faultAt(2, "to-device", (byte) => ({ bytes: [byte, byte] }));
    const itsAck = faultAt(3, "to-host", lost);
    sim.noise = (byte, way) => doubled(byte, way) ?? itsAck(byte, way);
    assert.equal((await run(driver.tune({ frequency: "2182 kHz" }))).readBack, true);
    assert.equal(sent().match(/: ;/g).length, 2);
    assert.equal(sim.txFrequency, 2_182_000);
    await clock.advance(600_000);
    assert.equal((await run(driver.tune({ frequency: "2182 kHz" }))).readBack, false);
  });

  it("does not complete half a number that a killed process left", async () => {
    const { driver, sim, until } = makeRig();
    sim.write("\x01\x02;16420");
    await until(() => sim.priority === "remote");
    await until(() => driver.state.status === "connected");
    assert.equal(sim.txFrequency, 2_182_000);
  });

  it("tunes after a power cycle, and past an entry at the panel", async () => {
    const { driver, sim, clock, run } = await connectedRig();
    sim.powerCycle();
    await clock.advance(10_000);
    await run(driver.tune({ frequency: "4125 kHz" }));
    sim.operatorStartsEntry();
    await run(driver.tune({ frequency: "6215 kHz" }));
    assert.deepEqual([sim.txFrequency, sim.priority], [6_215_000, "local"]);
  });

  it("does not repeat a step whose outcome is unknown", async () => {
    const { driver, sim, clock, run } = await connectedRig();
    sim.noise = faultAt(6, "to-host", lost);
    await assert.rejects(run(driver.control("tune-up")), { code: "TIMEOUT" });
    await clock.advance(1500);
    assert.deepEqual([sim.rxFrequency, sim.priority], [2_182_100, "local"]);
  });

  for (const protocol of ["cu", "tu"]) {
    it(`does not take a looped-back cable for a radio (${protocol})`, async () => {
      const clock = new VirtualClock();
      const driver = new SkantiDriver({ port: new Cable(clock, (byte) => [byte]), protocol });
      const states = [];
      driver.on("state", ({ status }) => states.push(status));
      await assert.rejects(clock.run(driver.beginDsc()), {
        code: "NOT_CONNECTED",
        message: /only our own bytes come back/,
      });
      assert.deepEqual(states, ["disconnected"]);
    });
  }

  it("notices a cable that is looped back later", async () => {
    const clock = new VirtualClock();
    let isLooped = false;
    const driver = new SkantiDriver({ port: new Cable(clock, (byte) => [isLooped ? byte : 6]) });
    await clock.run(driver.tune({ frequency: "2182 kHz" }));
    isLooped = true;
    await assert.rejects(clock.run(driver.beginDsc()), { code: "TIMEOUT" });
  });

  it("works with 150 ms of network delay each way", async () => {
    const { driver, sim, run } = await connectedRig({ networkDelayMs: 150 });
    sim.noise = (byte) => ({ bytes: [byte], delayMs: 150 });
    await run(driver.tune({ frequency: "16420 kHz", mode: "usb", tuneAntenna: true }));
    await run(driver.beginDsc("12577 kHz"));
    assert.equal((await run(driver.readStatus())).readBack.txFrequency, 12_577_000);
    await run(driver.key());
    await run(driver.unkey());
    assert.equal(sim.resets, 0);
  });

  it("names each character in the trace", async () => {
    const { driver, run } = await connectedRig();
    const meanings = [];
    driver.on("frame", ({ meaning }) => meanings.push(meaning));
    await run(driver.control("volume", 94));
    assert.deepEqual(meanings.slice(0, 5), ["set volume", "ACK", '"5"', "ACK", "enter"]);
  });
});
