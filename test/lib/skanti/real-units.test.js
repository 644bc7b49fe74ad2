const assert = require("node:assert/strict");
const {
  randomNoise,
  SkantiCuSimulator,
  SkantiDriver,
  SkantiTuSimulator,
  VirtualClock,
} = require("../../../dist/lib");
const { Parity } = require("../../../dist/lib/skanti/parity");
const { checkProperty, fc } = require("../../support/properties");
const { attachHost, hex } = require("../../support/simulator-host");
const { connectedRig, faultAt, makeRig } = require("./rig");

const EIGHT_BITS = { eightBitPort: true };

describe("a Skanti behind a port that stays at 8 bits", () => {
  it("answers SOH with 86h, and refuses a character without its parity bit", async () => {
    const host = attachHost(new SkantiCuSimulator({ clock: new VirtualClock(), ...EIGHT_BITS }));
    assert.deepEqual(await host.exchange(hex("01 02 18 98"), 300), hex("86 86 15 86"));
    const tu = attachHost(new SkantiTuSimulator({ clock: new VirtualClock(), ...EIGHT_BITS }));
    assert.deepEqual(await tu.exchange(hex("25 0D"), 300), hex("BF 0D 8A 3E"));
  });

  it("gets each character with its parity bit", async () => {
    const { driver, sim, run } = await connectedRig({ simulator: EIGHT_BITS });
    const bytes = [];
    sim.noise = (byte, way) => void (way === "to-device" && bytes.push(byte));
    await run(driver.tune({ frequency: "8291k" }));
    assert.deepEqual(Buffer.from(bytes), hex("BA 3B 38 32 B9 31 B0 0D 04"));
  });

  for (const protocol of ["cu", "tu"]) {
    for (const parity of ["auto", "software"]) {
      it(`connects at the first attempt, and works (${protocol}, ${parity})`, async () => {
        const { driver, sim, run } = makeRig({ protocol, parity, simulator: EIGHT_BITS });
        const states = [];
        driver.on("state", ({ status }) => states.push(status));
        await run(driver.tune({ frequency: "16420k", tuneAntenna: true }));
        assert.equal((await run(driver.readSettings())).txFrequency, 16_420_000);
        assert.match(await run(driver.identify()), /duplex \(parity in software\)$/);
        assert.deepEqual([states, sim.resets], [["connected"], 0]);
      });
    }

    it(`sees every damaged character of a reading (${protocol})`, async () => {
      const { driver, sim, run } = await connectedRig({ protocol, simulator: EIGHT_BITS });
      const right = await run(driver.readSettings());
      for (let position = 0; position < 40; position++) {
        const flip = (byte) => ({ bytes: [byte ^ (1 << (position % 8))] });
        sim.noise = faultAt(position, "to-host", flip);
        assert.deepEqual(await run(driver.readSettings()), right, `at ${position}`);
      }
    });

    it(`leaves a 7O1 port alone, whatever noise does to the greeting (${protocol})`, async () => {
      for (let position = 0; position < 20; position++) {
        const { driver, sim, until, run } = makeRig({ protocol });
        sim.noise = faultAt(position, "to-host", (byte) => ({ bytes: [byte ^ 0x80] }));
        await until(() => driver.state.status === "connected");
        assert.doesNotMatch(await run(driver.identify()), /parity/, `at ${position}`);
      }
    });

    it(`does not take a wrong baud rate for it (${protocol})`, async () => {
      const clock = new VirtualClock();
      const port = new (protocol === "cu" ? SkantiCuSimulator : SkantiTuSimulator)({
        clock,
        baud: 2400,
      });
      port.noise = randomNoise({ rate: 0.2 });
      const driver = new SkantiDriver({ port, protocol });
      await assert.rejects(clock.run(driver.identify()), { code: "NOT_CONNECTED" });
    });
  }

  it("is released first of all, when a killed process has left it keyed", async () => {
    const keyedStore = { list: () => ["ptt"], remove() {} };
    const simulator = { ...EIGHT_BITS, keyOutlastsPriority: true };
    const { sim, until, payloads } = makeRig({ simulator, keyedStore });
    sim.write(hex("01 02 75 A2"));
    await until(() => sim.keyed);
    await until(() => payloads("released").length > 0, 2000);
    assert.equal(sim.keyed, false);
  });

  it("asks for 8N1 only when the parity is set to software", () => {
    const framings = ["auto", "software"].map((setting) => {
      const { dataBits, parity } = new Parity(300, setting, "cu").line;
      return `${dataBits} ${parity}`;
    });
    assert.deepEqual(framings, ["7 odd", "8 none"]);
  });

  it("passes every character through, and marks every one with a wrong bit", () => {
    const parity = new Parity(300, "software", "cu");
    checkProperty(
      fc.property(fc.nat(0x7f), fc.nat(7), (character, bit) => {
        const [sent] = parity.encode(Uint8Array.of(character));
        assert.equal(parity.decode(Buffer.of(sent))[0], character);
        assert.ok(parity.decode(Buffer.of(sent ^ (1 << bit)))[0] >= 0x80);
      }),
    );
  });
});

describe("a Skanti control unit that is busy after a retune", () => {
  const nextCommands = {
    "a tuning": (driver) => driver.tune({ frequency: "4125k", mode: "lsb" }),
    "one key": (driver) => driver.control("speaker", "on"),
    "a status": (driver) => driver.readStatus(),
    keying: (driver) => driver.key().then(() => driver.unkey()),
    "a DSC call": (driver) => driver.beginDsc(),
  };
  for (const [name, next] of Object.entries(nextCommands)) {
    it(`is not reset by ${name}`, async () => {
      for (const baud of [300, 2400]) {
        for (const busyAfterRetuneMs of [50, 200, 500, 1000, 2200]) {
          const { driver, sim, run } = await connectedRig({
            baud,
            simulator: { busyAfterRetuneMs },
          });
          await run(driver.tune({ frequency: "8291k" }));
          await run(next(driver));
          assert.equal(sim.resets, 0, `${busyAfterRetuneMs} ms at ${baud} baud`);
        }
      }
    });
  }

  it("is not reset when only the third CR of the initialisation is refused", async () => {
    const { driver, sim, run } = await connectedRig();
    sim.noise = faultAt(5, "to-device", () => void sim.pause(2000));
    await run(driver.control("beep"));
    assert.deepEqual([sim.resets, sim.beeps], [0, 1]);
  });

  it("is not taken for a noisy line", async () => {
    const { driver, run } = await connectedRig({ simulator: { busyAfterRetuneMs: 500 } });
    for (const frequency of ["8291k", "4125k", "6215k"]) {
      assert.equal((await run(driver.tune({ frequency }))).readBack, false);
    }
  });

  it("is released as soon as it takes UNKEY", async () => {
    const { driver, sim, run } = await connectedRig();
    await run(driver.key());
    sim.pause(2000);
    await run(driver.unkey(), 3000);
    assert.deepEqual([sim.keyed, sim.resets], [false, 0]);
  });
});

describe("a Skanti that words its replies otherwise than the manual", () => {
  const rigFor = (protocol, rewording) => connectedRig({ protocol, simulator: { rewording } });

  for (const protocol of ["cu", "tu"]) {
    it(`is identified by a recorded configuration, and by one with an unknown label (${protocol})`, async () => {
      const recorded = await rigFor(protocol, (reply) => reply.replace(/^\*X\w+/, "*x1A345SF"));
      assert.deepEqual(await recorded.run(recorded.driver.readConfiguration()), {
        filters: ["X1A", "X3", "X4", "X5"],
        duplex: false,
        standard: "fcc",
        mfFilter: false,
        powerWatts: 250,
      });
      const { driver, run, sent } = await rigFor(protocol, (reply) => reply.replace("DCM", "DCQM"));
      const { duplex, mfFilter, unknownLabels } = await run(driver.readConfiguration());
      assert.deepEqual([duplex, mfFilter, unknownLabels], [true, true, "Q"]);
      sent();
      await run(driver.readConfiguration());
      assert.equal(sent().match(/\(|C CR/g).length, 1, "a known form is read once");
    });
  }

  const REPORTS = {
    "one decimal and lower case": (reply) => reply.replace(/(\.\d)\d KHZ/, "$1 kHz"),
    "one more line": (reply) => reply.replace(/(?<=FRQ.*\r\n)/, "CLAR = 0\r\n"),
    "one more word": (reply) => reply.replace(/STATUS=.*/, "$&, SQL OFF"),
    tabs: (reply) => reply.replaceAll(" =", "\t="),
    "NUL after each line": (reply) => reply.replaceAll("\n", "\n\0\0"),
    "one line": (reply) => reply.replace(/\r\n(?=.)/g, "  "),
    "another order": (reply) => `${reply.trim().split("\r\n").reverse().join("\r\n")}\r\n`,
    "a heading": (reply) => (/FRQ/.test(reply) ? `TU 8250 STATUS\r\n${reply}` : reply),
  };
  for (const [name, rewording] of Object.entries(REPORTS)) {
    it(`tunes in the usual time with ${name} in its reports (tu)`, async () => {
      const { driver, run, lines } = await rigFor("tu", rewording);
      assert.equal((await run(driver.tune({ frequency: "14074k", mode: "lsb" }))).readBack, true);
      assert.deepEqual(lines(), ["Z140740", "T140740", "L", "Z?", "T?"]);
      assert.equal(Object.keys(await run(driver.readSettings())).length, 10);
    });
  }

  it("tunes to tens of Hz though its reports end at hundreds (tu)", async () => {
    const { driver, sim, run } = await rigFor("tu", REPORTS["one decimal and lower case"]);
    const result = await run(driver.tune({ frequency: "14074.03k", txFrequency: "14074k" }));
    assert.deepEqual([result.readBack, sim.rxFrequency], [false, 14_074_030]);
  });

  it("gives what it understood of a report, and says that a tuning was not read back (tu)", async () => {
    const { driver, run } = await rigFor("tu", (reply) => reply.replace(/\wXFRQ =/, "QRG"));
    assert.equal((await run(driver.tune({ frequency: "14074k" }))).readBack, false);
    const settings = await run(driver.readSettings());
    assert.deepEqual([settings.frequency, settings.mode], [undefined, "usb"]);
  });

  it("reads numbers that are padded with spaces, and a reply that ends early (cu)", async () => {
    const padded = await rigFor("cu", (reply) =>
      reply.replace("00021820021820000", "** 21820 218200 A"),
    );
    const { readBack } = await padded.run(padded.driver.readStatus());
    assert.deepEqual([readBack.frequency, readBack.txFrequency], [2_182_000, 2_182_000]);
    assert.equal(Object.keys(readBack).length, 11);

    const short = await rigFor("cu", (reply) => reply.replace(/^(00.{13}).*>/, "$1>"));
    assert.deepEqual((await short.run(short.driver.readStatus())).readBack, {
      frequency: 2_182_000,
      txFrequency: 2_182_000,
      mode: "usb",
    });
  });
});
