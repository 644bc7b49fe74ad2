// The OptoScan456, receivers that differ from the manual, and late answers.
const assert = require("node:assert/strict");
const { loadOptoChannels, OptoDriver, OptoSimulator, VirtualClock } = require("../../../dist/lib");
const { rewriteAnswers } = require("../../support/rewrite");
const { hex } = require("../../support/simulator-host");
const { frequencies, optoBench, record } = require("./rig");

const bytes = (text) => hex(text).toString("latin1");

/** A driver that has not connected yet. `before` prepares the bus. */
function connecting(before, { driver: options, ...simulation } = {}) {
  const clock = new VirtualClock();
  const sim = new OptoSimulator({ clock, ...simulation });
  before(sim);
  const driver = new OptoDriver({ port: sim, ...options });
  const events = record(driver, ["warning", "state"]);
  return { clock, sim, driver, events, run: (work) => clock.run(work) };
}

describe("the OptoScan456", () => {
  const only456 = { receivers: [{ model: "456" }] };

  it("tunes where the 535 has gaps, and is named where it cannot tune", async () => {
    const { driver, run, trace, receiver } = await optoBench(only456);
    const { sent } = trace();
    await run(driver.tune({ frequency: "830 MHz" }));
    assert.ok(sent.includes("FE FE 80 E0 05 00 00 00 30 08 FD"));
    assert.equal((await run(driver.readStatus())).frequency, 830e6);
    assert.deepEqual(await run(driver.readEdges()), { lower: 25e6, upper: 1_299_995_000 });
    for (const frequency of ["520 MHz", "600 MHz", "1300 MHz"]) {
      const message = /OptoScan456 \(25000 kHz to 519.995 MHz, 760 MHz to 1299.995 MHz\)/;
      await assert.rejects(run(driver.tune({ frequency })), { code: "INVALID_INPUT", message });
    }
    assert.equal(receiver.state.counters.refused, 0);
  });

  it("is told from a 535 by calls that come before either has given its name", async () => {
    const receivers = [{ address: 0x80 }, { address: 0x81, model: "456" }];
    const { driver, run, sim } = connecting(() => undefined, { receivers });
    const refused = driver.transferFrequency("880M").catch((error) => error);
    await run(driver.tune({ frequency: "880M" }, { address: "81" }));
    assert.match((await refused).message, /outside the range of the OptoScan535 \(/);
    assert.equal(sim.receiver().state.remote, false);
  });

  it("scans lists and ranges by its own coverage", async () => {
    for (const [model, listed, steps] of [
      ["456", [830e6], 5],
      ["535", [520e6], 2],
    ]) {
      for (const [channels, check] of [
        ["520\n830\n", (list) => assert.deepEqual(list, listed)],
        [{ from: "823.975M", to: "824.025M" }, (list) => assert.equal(list.length, steps)],
      ]) {
        const { driver, run } = connecting(() => undefined, { receivers: [{ model }] });
        const list = await run(driver.createScanner().start(channels));
        check(list.channels.map(({ frequency }) => frequency));
        assert.deepEqual(list, await loadOptoChannels(channels, { model }));
      }
    }
  });
});

describe("an OptoScan with an unknown name", () => {
  for (const [identification, model, softwareVersion, named] of [
    [hex("35 34 35 12 10"), "545", "1.2", /^CI-V receiver "545" at address 80/],
    [hex("50 54 43 14 11"), "PTC", "1.4", /"PTC"/],
    [hex("4F 53 35 33 35 30 10 10"), "OS5350", "1.0", /"OS5350"/],
    [hex("00 05 35 10 10"), "00 05 35", "1.0", /"00 05 35"/],
    [hex("34 35 36"), "456", "unknown", /^OptoScan456/],
    [hex("35 33 35 1A 10 01"), "535", "unknown", /^OptoScan535/],
    [false, "unknown", "unknown", /refuses the identification \(NG\)/],
  ]) {
    it(`is named and used when it gives ${model}`, async () => {
      const prepare = (sim) => (sim.receiver().identification = identification);
      const { driver, run, sim, events, clock } = connecting(prepare);
      assert.match(await run(driver.identify()), named);
      assert.equal((await run(driver.readIdentity())).softwareVersion, softwareVersion);
      await run(driver.tune({ frequency: "156.8M" }));
      assert.equal((await run(driver.readStatus())).model, model);
      const scanner = driver.createScanner();
      const { hit } = record(scanner, ["hit"]);
      sim.addSignal({ frequency: "150.1M" });
      await run(scanner.start(frequencies(50)));
      await clock.advance(2000);
      assert.equal(hit[0].frequency, 150.1e6);
      assert.equal(events.warning.length, ["535", "456"].includes(model) ? 0 : 1);
      assert.deepEqual(events.state, [{ status: "connected" }]);
    });
  }

  it("has the coverage of the option `model`", async () => {
    const prepare = (sim) => (sim.receiver().identification = hex("35 34 35 10 10"));
    const { driver, run } = connecting(prepare, { driver: { model: "535" } });
    await assert.rejects(run(driver.tune({ frequency: "830M" })), { code: "INVALID_INPUT" });
  });

  it("is not made of a 535 whose name is damaged twice", async () => {
    let damaged = 0;
    const damage = (text) => text.replace("535", () => (++damaged < 4 ? "534" : "535"));
    const { driver, run, events } = connecting((sim) => rewriteAnswers(sim, damage));
    assert.deepEqual([(await run(driver.readStatus())).model, events.warning], ["535", []]);
  });

  const refusing = (from, code) => (sim) =>
    rewriteAnswers(sim, (text) =>
      text.startsWith(bytes(`FE FE E0 ${from} ${code}`)) ? bytes(`FE FE E0 ${from} FA FD`) : text,
    );

  it("is not made of another CI-V device, which is named and left alone", async () => {
    for (const code of ["7F", ""]) {
      const { driver, run, sim } = connecting(refusing("80", code));
      const message = /^The CI-V device at 80 refuses the identification(?!.*baud)/;
      await assert.rejects(run(driver.tune({ frequency: "150M" })), { message });
      assert.equal(sim.receiver().state.remote, false);
    }
  });

  it("is found behind such a device", async () => {
    const receivers = [{ address: 0x80 }, { address: 0x85 }];
    const { driver, run } = connecting(refusing("80", "7F"), { receivers });
    assert.match(await run(driver.identify()), /OptoScan535 at address 85/);
  });

  it("is missed without blame on the baud rate where other stations are heard", async () => {
    const { driver, sim, clock } = connecting((sim) => sim.receiver().powerOff());
    clock.after(100, () => sim.sendForeignFrame(hex("FE FE 00 58 00 00 00 00 45 01 FD")));
    await clock.advance(2000);
    assert.match(driver.state.reason, /Other CI-V stations are heard \(from 58(?!.*baud)/);
  });
});

describe("an OptoScan whose answers are not the manual's", () => {
  it("is read and scans at full speed with one more byte in each", async () => {
    const { sim, driver, run, scan, clock, events } = await optoBench();
    rewriteAnswers(sim, (text) => (text.length > 6 ? `${text.slice(0, -1)}\x01\xfd` : text));
    sim.addSignal({ frequency: "156.8M", signalDbm: -61, ctcss: 88.5 });
    await run(driver.tune({ frequency: "156.8M" }));
    await clock.advance(400);
    const { frequency, mode, signalDbm, ctcss } = await run(driver.readStatus());
    assert.deepEqual([frequency, mode, signalDbm, ctcss], [156.8e6, "nfm", -61, 88.5]);
    await scan(frequencies(50));
    await clock.advance(5000);
    assert.ok(events.stats.at(-1).channelsPerSecond > 80);
  });

  it("gives the rest of a status that has unknown bits, tones and modes", async () => {
    const { sim, driver, run } = await optoBench();
    const odd = {
      "7F 05": "F9 02",
      "7F 06": "15 00",
      "7F 07": "FF FF",
      "04": "03",
      "15 02": "01 40",
    };
    rewriteAnswers(sim, (text) => {
      const code = Object.keys(odd).find((each) => text.startsWith(bytes(each), 4));
      return code ? bytes(`FE FE E0 80 ${code} ${odd[code]} FD`) : text;
    });
    assert.deepEqual(await run(driver.tune({ frequency: "150M" })), {
      frequency: 150e6,
      mode: null,
    });
    const { frequency, mode, signalDbm, ctcss, dcs, squelchOpen } = await run(driver.readStatus());
    assert.deepEqual(
      [frequency, mode, signalDbm, ctcss, dcs, squelchOpen],
      [150e6, null, -140, 150, null, true],
    );
    await assert.rejects(run(driver.readMode()), { code: "PROTOCOL", message: /with 04 03/ });
  });
});

describe("an OptoScan whose answers come late", () => {
  for (const echo of [true, false]) {
    it(`is reached at any steady delay, and never blamed on the baud rate, echo ${echo}`, async () => {
      for (let delayMs = 50; delayMs <= 2400; delayMs += 130) {
        const options = { echo, driver: { deadlineMs: 30_000 } };
        const { driver, run, events } = connecting((sim) => (sim.delayMs = delayMs), options);
        assert.equal(
          (await run(driver.tune({ frequency: "150M" }))).frequency,
          150e6,
          `${delayMs}`,
        );
        assert.doesNotMatch(JSON.stringify(events.state), /probably wrong/, `${delayMs}`);
      }
    });
  }

  it("is not blamed on the baud rate where no setting could allow for the delay", async () => {
    const { clock, events } = connecting((sim) => (sim.delayMs = 3500));
    await clock.advance(60_000);
    assert.doesNotMatch(JSON.stringify(events.state), /probably wrong/);
  });

  it("names the setting once late answers have come", async () => {
    const { sim, driver, run, clock } = await optoBench();
    const { warning } = record(driver, ["warning"]);
    sim.delayMs = 350;
    await assert.rejects(run(driver.readSquelch()));
    await clock.advance(2000);
    assert.match(warning.join(), /ms late.*networkDelayMs/);
    sim.delayMs = 2000;
    await assert.rejects(run(driver.readSquelch()), { message: /ms late.*networkDelayMs/ });
  });

  it("does not name it for a collision, an absent address or a dead receiver", async () => {
    const { sim, driver, run, until } = await optoBench({ driver: { networkDelayMs: 100 } });
    const message = /^(?!.*networkDelayMs)/;
    sim.delayMs = 100;
    sim.collideNext(3);
    await run(driver.readSquelch());
    await assert.rejects(run(driver.readSquelch({ address: "85" })), { message });
    sim.powerOff();
    await until(() => driver.state.status === "disconnected", 20_000);
    assert.match(driver.state.reason, message);
    sim.powerOn();
    await run(driver.readSquelch());
    await assert.rejects(run(driver.readSquelch({ address: "85" })), { message });
  });

  it("scans by commands while RTS would overtake the bytes, and says why", async () => {
    const { sim, scan, events, clock } = await optoBench({ driver: { networkDelayMs: 100 } });
    sim.delayMs = 60;
    await scan(frequencies(50));
    await clock.advance(4000);
    assert.match(events.stats.at(-1).reason, /too long to keep in time with RTS/);
    sim.delayMs = 0;
    await clock.advance(3000);
    assert.equal(events.stats.at(-1).method, "pipelined");
  });
});
