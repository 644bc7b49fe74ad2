const assert = require("node:assert/strict");
const {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { SkantiDriver } = require("../../../dist/lib");
const { connectedRig, cutAfter, faultAt } = require("./rig");

const IN_DOUBT = { code: "REJECTED", message: /Tune the Skanti TRP8000 first/ };
const SWITCHED_OFF = { code: "REJECTED", message: /switched off by command/ };

describe("what forbids a Skanti to transmit", () => {
  let folder;
  beforeEach(() => (folder = mkdtempSync(join(tmpdir(), "skanti-"))));
  afterEach(() => rmSync(folder, { recursive: true }));

  for (const protocol of ["cu", "tu"]) {
    it(`a status with another TX frequency than was commanded (${protocol})`, async () => {
      const { driver, sim, run } = await connectedRig({ protocol });
      await run(driver.tune({ frequency: "8291k" }));
      sim.operatorTunes("4125k");
      const { commanded, readBack } = await run(driver.readStatus());
      assert.deepEqual([commanded.txFrequency, readBack.txFrequency], [8_291_000, 4_125_000]);
      await assert.rejects(run(driver.tuneAntenna()), {
        code: "REJECTED",
        message: /reported the TX frequency 4\.?125.*not 8\.?291/,
      });
      assert.deepEqual(sim.transmissions, []);

      sim.operatorTunes("8291k");
      await run(driver.readStatus());
      await run(driver.tuneAntenna());
    });

    it(`a status does not, if nothing was commanded or only the receiver differs (${protocol})`, async () => {
      const { driver, sim, run } = await connectedRig({ protocol });
      sim.operatorTunes("4125k");
      await run(driver.readStatus());
      await run(driver.tuneAntenna());
      await run(driver.tune({ frequency: "8291k" }));
      sim.operatorTunes("4125k", "8291k");
      await run(driver.readStatus());
      await run(driver.tuneAntenna());
    });

    it(`transmitter off, also when it or a later command fails (${protocol})`, async () => {
      for (const later of ["off", "on", undefined]) {
        const { driver, sim, clock, run } = await connectedRig({ protocol });
        if (later) await run(driver.control("transmitter", "off"));
        sim.noise = cutAfter(0);
        const failing = run(driver.control("transmitter", later ?? "off"));
        await assert.rejects(failing, { code: "TIMEOUT" });
        sim.noise = undefined;
        await clock.advance(10_000);
        await assert.rejects(run(driver.tuneAntenna()), SWITCHED_OFF, later);
        await run(driver.control("transmitter", "on"));
        await run(driver.tuneAntenna());
      }
    });

    it(`transmitter off that was sent while the radio was away (${protocol})`, async () => {
      const { driver, sim, run } = await connectedRig({ protocol });
      sim.unplug();
      await assert.rejects(run(driver.control("transmitter", false)), { code: "NOT_CONNECTED" });
      sim.plugIn();
      await assert.rejects(run(driver.tuneAntenna()), SWITCHED_OFF);
    });

    it(`another TX frequency in what is read back after a change of power (${protocol})`, async () => {
      const { driver, sim, run } = await connectedRig({ protocol, readBack: true });
      await run(driver.tune({ frequency: "8291k" }));
      sim.operatorTunes("4125k");
      await run(driver.tune({ power: "low" }));
      await assert.rejects(run(driver.tuneAntenna()), IN_DOUBT);
    });

    it(`both outlast the driver (${protocol})`, async () => {
      const stateFile = join(folder, "state", "skanti.json");
      const { driver, sim, run } = await connectedRig({ protocol, stateFile });
      const restart = async (old) => {
        await run(old.close());
        return new SkantiDriver({ port: sim, protocol, stateFile });
      };
      await run(driver.control("transmitter", "off"));
      await run(driver.tune({ frequency: "198k" }));
      assert.deepEqual(JSON.parse(readFileSync(stateFile, "utf8")), {
        version: 1,
        switchedOff: true,
        doubt: "the last tuning was for the receiver only",
      });
      const second = await restart(driver);
      await assert.rejects(run(second.tuneAntenna()), IN_DOUBT);
      await run(second.tune({ frequency: "8291k" }));
      const third = await restart(second);
      await assert.rejects(run(third.tuneAntenna()), SWITCHED_OFF);
      await run(third.control("transmitter", "on"));
      assert.equal(existsSync(stateFile), false);
      await run((await restart(third)).tuneAntenna());
    });
  }

  it("a tuning that a killed process did not finish", async () => {
    const stateFile = join(folder, "skanti.json");
    const { driver, clock } = await connectedRig({ stateFile });
    void driver.tune({ frequency: "8291k" });
    await clock.advance(200);
    const next = await connectedRig({ stateFile });
    await assert.rejects(next.run(next.driver.key()), IN_DOUBT);
  });

  it("a state file that cannot be read", async () => {
    const stateFile = join(folder, "skanti.json");
    for (const text of [
      "",
      "[]",
      '{"version": 2}',
      '{"version": 1, "doubt": 5, "switchedOff": 1}',
    ]) {
      writeFileSync(stateFile, text);
      const { driver, run, payloads } = await connectedRig({ stateFile });
      if (!text.includes("doubt")) assert.match(payloads("warning")[0], /Cannot read .*Tune the/);
      await assert.rejects(run(driver.key()), IN_DOUBT, text);
      await run(driver.tune({ frequency: "8291k" }));
      await assert.rejects(run(driver.key()), SWITCHED_OFF, text);
    }
  });

  it("a state file that cannot be written does not, and is warned of", async () => {
    const stateFile = join(folder, "skanti.json");
    mkdirSync(`${stateFile}.new`);
    const { driver, run, payloads } = await connectedRig({ stateFile });
    for (const frequency of ["8291k", "4125k"]) await run(driver.tune({ frequency }));
    await run(driver.key());
    assert.equal(payloads("warning").length, 1);
    assert.match(payloads("warning")[0], /Cannot write/);
  });

  it("a reset on a tuning's EOT, also for a key that already waits", async () => {
    for (const delayMs of [0, 100, 200]) {
      for (const waitMs of [0, 50, 5000]) {
        const { driver, sim, clock, run, payloads } = await connectedRig();
        sim.delayMs = delayMs;
        sim.missNextEnter();
        await run(driver.tune({ frequency: "8291k" }));
        await clock.advance(waitMs);
        await assert.rejects(run(driver.key()), {
          message: /has reset at the end of its last tuning/,
        });
        assert.deepEqual([sim.transmissions, sim.priority], [[], "local"]);
        assert.match(payloads("warning")[0], /may have dropped it/);
        await run(driver.tune({ frequency: "8291k" }));
        await run(driver.key());
      }
    }
  });

  it("such a reset whose DLE is damaged or lost, or whose EOT was refused for a while", async () => {
    const onDle = (bytes) => (byte) => (byte === 0x10 ? { bytes } : undefined);
    let refusals = 0;
    const refusingEot = (byte) => (byte === 4 && refusals++ < 15 ? { bytes: [0x44] } : undefined);
    for (const [noise, waitMs] of [
      [onDle([0x50]), 5000],
      [onDle([]), 500],
      [refusingEot, 5000],
    ]) {
      const { driver, sim, clock, run } = await connectedRig();
      sim.noise = noise;
      sim.missNextEnter();
      await run(driver.tune({ frequency: "8291k" }));
      await clock.advance(waitMs);
      await assert.rejects(run(driver.key()), IN_DOUBT);
    }
  });

  it("such a reset as the driver closes", async () => {
    const stateFile = join(folder, "skanti.json");
    const { driver, sim, run } = await connectedRig({ stateFile });
    sim.missNextEnter();
    await run(driver.tune({ frequency: "8291k" }));
    await run(driver.close());
    await assert.rejects(run(new SkantiDriver({ port: sim, stateFile }).key()), IN_DOUBT);
  });

  it("such a reset in a tuning that also tunes the antenna", async () => {
    const { driver, sim, run } = await connectedRig();
    sim.missNextEnter();
    await assert.rejects(run(driver.tune({ frequency: "8291k", tuneAntenna: true })), IN_DOUBT);
    assert.deepEqual(sim.transmissions, []);
  });

  it("a reset long after a tuning does not", async () => {
    const { driver, sim, clock, run } = await connectedRig();
    await run(driver.tune({ frequency: "8291k" }));
    await clock.advance(4000);
    sim.reset();
    await run(driver.key());
    assert.equal(sim.transmissions[0].frequency, 8_291_000);
  });

  it("releases a transmitter that two readings show on another frequency", async () => {
    let reword = (reply) => reply;
    const { driver, sim, clock, run } = await connectedRig({
      simulator: { rewording: (reply) => reword(reply) },
    });
    await run(driver.tune({ frequency: "8291k" }));
    await run(driver.key());
    const elsewhere = (reply) => reply.replace("082910082910", "082910082911");
    reword = (reply) => ((reword = (same) => same), elsewhere(reply));
    await run(driver.readSettings());
    await clock.advance(1000);
    assert.equal(sim.keyed, true);
    reword = elsewhere;
    await run(driver.readSettings());
    await clock.advance(1000);
    assert.equal(sim.keyed, false);
  });

  describe("with readBack", () => {
    it("each tuning is read back, and made again if the radio has dropped it", async () => {
      const { driver, sim, run, sent } = await connectedRig({ readBack: true });
      assert.equal((await run(driver.tune({ frequency: "4125k", mode: "usb" }))).readBack, true);
      assert.match(sent(), /^: ; 4 1 2 5 0 CR X EOT .*\) /);
      sim.missNextEnter();
      assert.equal((await run(driver.tune({ frequency: "8291k" }))).readBack, true);
      await run(driver.key());
      assert.equal(sim.transmissions[0].frequency, 8_291_000);
    });

    it("a radio that stays elsewhere, or cannot be read, fails the tuning", async () => {
      const stuck = (reply) => reply.replace(/^00\d{12}/, "00021820021820");
      for (const [simulator, noise] of [[{ rewording: stuck }], [{}, cutAfter(9)]]) {
        const { driver, sim, clock, run } = await connectedRig({ readBack: true, simulator });
        sim.noise = noise;
        await assert.rejects(run(driver.tune({ frequency: "8291k" })), {
          code: /REJECTED|TIMEOUT/,
        });
        sim.noise = undefined;
        await clock.advance(10_000);
        await assert.rejects(run(driver.key()), IN_DOUBT);
      }
    });

    it("software 80 tunes all the same, and says that nothing was read back", async () => {
      const rig = await connectedRig({ readBack: true, simulator: { software: 80 } });
      const { driver, sim, run, sent } = rig;
      sim.missNextEnter();
      assert.equal((await run(driver.tune({ frequency: "8291k" }))).readBack, false);
      assert.equal(sim.txFrequency, 8_291_000);
      sent();
      await run(driver.tune({ frequency: "4125k" }));
      assert.equal(sent(), ": ; 4 1 2 5 0 CR EOT");
    });
  });
});

describe("a keyed Skanti control unit", () => {
  const presses = [
    ["volume-up", "Q"],
    ["sensitivity-down", "N"],
    ["bfo-up", "A"],
  ];
  for (const [command, key] of presses) {
    it(`gets UNKEY between the presses of ${command} 20, and all of them in order`, async () => {
      const { driver, sim, clock, run, sent } = await connectedRig();
      await run(driver.key());
      sent();
      const calls = [driver.control(command, 20), driver.control("dimmer", 2)];
      await clock.advance(100);
      const release = driver.unkey();
      await clock.advance(450);
      assert.equal(sim.keyed, false);
      await run(Promise.all([...calls, release]));
      const keys = sent()
        .split(" ")
        .filter((each) => [key, "#", "z"].includes(each));
      assert.match(keys.join(""), new RegExp(`^${key}{1,2}#${key}{18,19}z$`));
      assert.equal(keys.length, 22);
    });
  }

  it("gets no DLE for a first status on software 80", async () => {
    const { driver, sim, run, sent } = await connectedRig({ simulator: { software: 80 } });
    await run(driver.key());
    sent();
    assert.equal((await run(driver.readStatus())).readBack, null);
    assert.equal(sent(), ") NAK ) NAK * ACK CAN");
    assert.deepEqual([sim.keyed, sim.linkEnabled], [true, true]);
  });

  it("gets no DLE after a fault in a reply", async () => {
    for (let position = 0; position < 28; position++) {
      const { driver, sim, run, sent } = await connectedRig();
      await run(driver.key());
      sim.noise = faultAt(position, "to-host", () => ({ bytes: [] }));
      assert.equal((await run(driver.readSettings())).txFrequency, 2_182_000);
      assert.doesNotMatch(sent(), /DLE/);
      assert.equal(sim.keyed, true);
    }
  });
});
