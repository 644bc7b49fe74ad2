const assert = require("node:assert/strict");
const { connectedRig, faultAt } = require("./rig");

const tuRig = (options) => connectedRig({ protocol: "tu", ...options });
const orders = (lines) => lines.filter((line) => !line.endsWith("?")).join(" ");

/** The command, its value, and its line in the manual's table. */
const COMMANDS = [
  ["bfo", 1600, "B=16"],
  ["bfo-down", 5, "B-----"],
  ["bfo-up", 1, "B+"],
  ...Object.entries({ usb: "J3E", r3e: "R3E", am: "H3E", lsb: "LSB" }).flatMap(([mode, word]) => [
    ["rx-mode", mode, `RX ${word}`],
    ["tx-mode", mode, `TX ${word}`],
  ]),
  ...Object.entries({
    attenuator: ["AT", "AO"],
    "rf-amplifier": ["RFAMP", "RFAMP OFF"],
    duplex: ["DX", "SX"],
    transmitter: ["XON", "XOFF"],
    "dummy-load": ["DUMMY", "DO"],
  }).flatMap(([name, [on, off]]) => [
    [name, "on", on],
    [name, "off", off],
  ]),
  ["agc", "slow", "AS"],
  ["agc", "fast", "AA"],
  ["agc", "off", "AGC OFF"],
  ["tune-up", 1, "TUN+"],
  ["tune-rate", 10, ""],
  ["tune-up", 2, "TUS++"],
  ["tune-rate", 1000, ""],
  ["tune-down", 1, "TUF-"],
  ["sensitivity-up", 4, "S++++"],
  ["sensitivity-down", 1, "S-"],
  ["telex-shift", 1700, "TELEX 1700"],
  ["telex-frequency", "assigned", "TELEX ASSIGNED"],
  ["telex-frequency", "carrier", "TELEX CARRIER"],
  ["ct-power", "reduced", "CT"],
  ["ct-power", "full", "FUC"],
  ["power-limit", 100, "P100"],
  ["meter", "watts", "WA"],
  ["meter", "amps", "AMP"],
];

describe("the Skanti driver's tu protocol", () => {
  it("sends each command's line", async () => {
    const { driver, run, lines } = await tuRig();
    for (const [command, value, line] of COMMANDS) {
      await run(driver.control(command, value));
      assert.equal(orders(lines()), line, `${command} ${value}`);
    }
  });

  it("tunes, and reads it back", async () => {
    const { driver, run, lines } = await tuRig({ simulator: { configuration: { watts: 750 } } });
    const result = await run(driver.tune({ frequency: "23496.52 kHz", txFrequency: "23493 kHz" }));
    assert.deepEqual(result, { frequency: 23_496_520, txFrequency: 23_493_000, readBack: true });
    assert.deepEqual(lines(), ["Z234965", "T234930", "TUS++", "Z?", "T?"]);
    await run(driver.readConfiguration());
    lines();
    const table = {
      mode: { usb: "J", r3e: "R", am: "H", telex: "F", lsb: "L", mcw: "A2", cw: "A1" },
      filter: { wide: "W", intermediate: "I", narrow: "N", "very-narrow": "V" },
      power: { low: "LOW", "low-medium": "MLOW", medium: "M", "medium-full": "FMED", full: "FULL" },
    };
    for (const [setting, words] of Object.entries(table)) {
      for (const [value, line] of Object.entries(words)) {
        assert.equal((await run(driver.tune({ [setting]: value }))).readBack, true);
        assert.equal(orders(lines()), line);
      }
    }
  });

  it("lets a lost character change something else only in the documented commands", async () => {
    const powers = ["low", "medium", "full"].map((power) => ["power", power, "FULL"]);
    const misled = new Set();
    for (const [command, value, line] of [...COMMANDS, ...powers]) {
      const settingsAfter = async (position) => {
        const { driver, sim, run } = await tuRig();
        await run(driver.tune({ mode: "cw", power: "medium" }));
        sim.noise = faultAt(position, "to-device", () => ({ bytes: [] }));
        await run(
          command === "power" ? driver.tune({ power: value }) : driver.control(command, value),
        );
        return JSON.stringify(sim.settings);
      };
      const meant = await settingsAfter(-1);
      for (let position = 0; position < line.length; position++) {
        if ((await settingsAfter(position)) !== meant) misled.add(command);
      }
    }
    const steps = ["bfo-down", "tune-up", "sensitivity-up"];
    assert.deepEqual([...misled], [...steps, "telex-shift", "ct-power", "power-limit", "meter"]);
  });

  it("checks both matrices before sending", async () => {
    const { driver, run, lines } = await tuRig();
    const illegal = {
      usb: ["wide", "narrow", "very-narrow"],
      lsb: ["wide", "narrow", "very-narrow"],
      r3e: ["wide", "narrow", "very-narrow"],
      am: ["intermediate", "narrow", "very-narrow", "slow"],
      mcw: [],
      cw: [],
      telex: ["wide", "intermediate", "narrow", "slow", "off"],
    };
    for (const [mode, refused] of Object.entries(illegal)) {
      await run(driver.tune({ mode }));
      for (const value of [
        "wide",
        "intermediate",
        "narrow",
        "very-narrow",
        "slow",
        "fast",
        "off",
      ]) {
        lines();
        const isAgc = ["slow", "fast", "off"].includes(value);
        const work = run(isAgc ? driver.control("agc", value) : driver.tune({ filter: value }));
        if (!refused.includes(value)) await work;
        else await assert.rejects(work, { code: "INVALID_INPUT", message: new RegExp(mode) });
        assert.equal(lines().length === 0, refused.includes(value), `${mode} ${value}`);
      }
    }
    await assert.rejects(driver.tune({ mode: "usb", filter: "wide" }), { code: "INVALID_INPUT" });
  });

  it("reads the configuration, version, BFO, menu and a self-check", async () => {
    const { driver, sim, run } = await tuRig();
    assert.equal(await run(driver.identify()), "Skanti TRP8000 transceiver unit, 250 W, duplex");
    assert.deepEqual(await run(driver.readVersion()), { date: "1983-12-09", version: "2.0" });
    assert.equal(await run(driver.readBfo()), 800);
    assert.match(await run(driver.readHelp()), /^COMMAND MENU[^]*HELP\(HL\)$/);
    sim.failSelfTest(8, 3);
    assert.deepEqual(await run(driver.selfTest({ test: 8 })), {
      passed: false,
      tests: [{ test: 8, code: 3 }],
    });
  });

  it("reports an illegal command, whatever its mark, and a syntax error", async () => {
    const simulator = { illegalMark: "*", configuration: { duplex: false } };
    const { driver, sim, run } = await tuRig({ simulator });
    await assert.rejects(run(driver.control("duplex", true)), {
      code: "REJECTED",
      message: /illegal/,
    });
    await run(driver.readBfo());
    sim.refuseNext(1);
    await run(driver.control("sensitivity-up"));
    assert.equal(sim.settings.sensitivity, 51);
    sim.noise = (byte) => (byte === 0x4d ? { bytes: [0x4c] } : undefined);
    await assert.rejects(run(driver.control("meter", "amps")), {
      code: "REJECTED",
      message: /parity/,
    });
  });

  it("takes warnings at any time", async () => {
    const { driver, sim, clock, run, payloads } = await tuRig();
    sim.setHighSwr(true);
    const tuning = driver.tune({ frequency: "4125k" });
    await clock.advance(900);
    sim.setReducedPower(true);
    await run(tuning);
    sim.setHighSwr(false);
    await clock.advance(300);
    assert.deepEqual(payloads("swr"), [{ highSwr: true }, { highSwr: false }]);
    assert.deepEqual(payloads("power"), [{ reducedPower: true }]);
  });

  it("stops for XOFF in the middle of a line, and outlasts a lost XON", async () => {
    const { driver, sim, clock, run, sent } = await tuRig();
    const scan = driver.startScan(Array(10).fill("4125k"));
    await clock.advance(300);
    sim.pause(4000);
    await clock.advance(100);
    sent();
    await clock.advance(3800);
    assert.equal(sent(), "");
    await run(scan);
    assert.deepEqual([sim.lostCharacters, sim.scanBuffer.length], [0, 10]);
    await run(driver.stopScan());

    sim.noise = (byte) => (byte === 0x11 ? { bytes: [] } : undefined);
    sim.pause(100);
    await clock.advance(200);
    assert.equal(await run(driver.readBfo()), 800);
  });

  it("does not complete half a number", async () => {
    const { driver, sim, run } = await tuRig();
    const lastDigit = faultAt(6, "to-device", () => ({ bytes: [] }));
    const end = faultAt(7, "to-device", () => ({ bytes: [] }));
    sim.noise = (byte, way) => [lastDigit(byte, way), end(byte, way)].find(Boolean);
    const seen = new Set();
    driver.on("frame", () => seen.add(sim.txFrequency));
    await run(driver.tune({ txFrequency: "16420 kHz" }));
    assert.deepEqual([...seen], [2_182_000, 16_420_000]);
  });

  it("runs a DSC window, and works with a network's delay", async () => {
    const { driver, sim, run, lines } = await tuRig({ networkDelayMs: 150 });
    sim.noise = (byte) => (byte === 13 ? { bytes: [byte], delayMs: 150 } : undefined);
    await run(driver.beginDsc());
    assert.equal(orders(lines()), "XON T21875 F FULL XT");
    await run(driver.endDsc());
    assert.equal(orders(lines()), "XON Z21820 T21820 J XT");
  });

  it("answers UNSUPPORTED for what it lacks, before any byte", async () => {
    const { driver, sent } = await tuRig();
    const calls = [
      driver.key(),
      driver.unkey(),
      driver.testAlarm(),
      driver.startSiren(),
      driver.stopSiren(),
      driver.sendAlarm({ armed: true }),
      driver.stopAlarm(),
      driver.startMonitor(),
      driver.scanMemories(),
      driver.readVersion("cu"),
      driver.beginDsc("2187.5k", { wakeUp: true }),
      driver.control("volume", 1),
      driver.control("attenuator", "toggle"),
    ];
    const outcomes = await Promise.allSettled(calls);
    assert.deepEqual(new Set(outcomes.map(({ reason }) => reason?.code)), new Set(["UNSUPPORTED"]));
    assert.equal(sent(), "");
  });
});
