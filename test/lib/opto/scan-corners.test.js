const assert = require("node:assert/strict");
const { frequencies, optoBench } = require("./rig");

const LIST = frequencies(30);
const [A, B, C] = [LIST[3], LIST[20], LIST[25]];
const heard = (events) => events.hit.map(({ frequency }) => frequency);

describe("OptoScanner at awkward moments", () => {
  it("obeys a lockout that comes while the tone is being decoded", async () => {
    const { sim, receiver, clock, scanner, events, scan } = await optoBench();
    sim.addSignal({ frequency: A, dcs: "023" });
    await scan([{ frequency: A, dcs: "023" }, B]);
    await clock.advance(250);
    assert.equal(receiver.state.frequency, A);
    scanner.lockout(A);
    await clock.advance(2000);
    assert.deepEqual([events.hit, receiver.state.frequency], [[], B]);
  });

  it("holds the hit, not the priority channel whose tone is being decoded", async () => {
    const { sim, receiver, clock, scanner, events, scan, until } = await optoBench();
    sim.addSignal({ frequency: A });
    await scan([A, { frequency: B, dcs: "023", priority: true }]);
    await until(() => events.hit.length > 0);
    sim.addSignal({ frequency: B, dcs: "023" });
    await until(() => receiver.state.frequency === B);
    await clock.advance(100);
    assert.equal(scanner.hold(), A);
    await clock.advance(3000);
    assert.deepEqual([heard(events), events.end, receiver.state.frequency], [[A], [], A]);
  });

  it("holds its first channel straight after the start, whatever was tuned before", async () => {
    const { receiver, driver, clock, scanner, run } = await optoBench();
    await run(driver.tune({ frequency: "433.5M" }));
    const held = await run(scanner.start(LIST).then(() => scanner.hold()));
    await clock.advance(1000);
    assert.deepEqual([held, receiver.state.frequency], [LIST[0], LIST[0]]);
  });

  for (const other of [{ dcs: "754" }, {}]) {
    it(`mutes ${JSON.stringify(other)} between frequent looks at a priority channel`, async () => {
      const { sim, receiver, clock, events, scan, until } = await optoBench();
      const wanted = sim.addSignal({ frequency: A, dcs: "023" });
      await scan(
        [
          { frequency: A, dcs: "023" },
          { frequency: B, priority: true },
        ],
        { priorityMs: 200 },
      );
      await clock.advance(4000);
      assert.deepEqual([heard(events), events.end], [[A], []]);
      wanted.remove();
      sim.addSignal({ frequency: A, ...other });
      await until(() => events.end.length > 0, 3000);
      assert.equal(receiver.state.speaker, false);
      sim.addSignal({ frequency: B });
      await until(() => heard(events).includes(B), 1500);
    });
  }

  it("gives a true rate after a command has sent it on from a hit", async () => {
    const { sim, clock, scanner, events, scan, until } = await optoBench();
    sim.addSignal({ frequency: A });
    await scan(frequencies(60));
    await until(() => events.hit.length > 0);
    await clock.advance(1500);
    scanner.lockout();
    await clock.advance(4000);
    const rates = events.stats.slice(-3).map(({ channelsPerSecond }) => channelsPerSecond);
    assert.ok(
      rates.every((rate) => rate > 70 && rate < 85),
      `${rates}`,
    );
  });

  it("is silent while its only channel is locked out", async () => {
    const { sim, receiver, scanner, events, scan, run, until } = await optoBench();
    sim.addSignal({ frequency: A });
    await scan([A]);
    await until(() => events.hit.length > 0);
    scanner.lockout();
    await until(() => !receiver.state.speaker, 300);
    scanner.unlock();
    await until(() => events.hit.length > 1, 1000);
    assert.equal(receiver.state.speaker, true);
    scanner.lockout();
    await until(() => !receiver.state.speaker, 300);
    await run(scanner.stop());
    assert.equal(receiver.state.speaker, true);
  });

  it("mutes again after a power cycle that a refused command is the first to show", async () => {
    const { sim, receiver, clock, scan } = await optoBench();
    await scan([A, B, { frequency: C, ctcss: 67 }], { method: "commands" });
    await clock.advance(500);
    sim.powerCycle(1);
    await clock.advance(300);
    for (let times = 0; times < 3; times++) {
      sim.collideNext(1);
      await clock.advance(110);
    }
    await clock.advance(1000);
    assert.deepEqual([receiver.state.remote, receiver.state.speaker], [true, false]);
  });

  for (const to of [0x00, 0x80]) {
    it(`goes back to a held channel that another station tunes away at address ${to}`, async () => {
      const { sim, receiver, clock, scanner, events, scan } = await optoBench();
      await scan(LIST);
      await clock.advance(1500);
      const held = scanner.hold();
      await clock.advance(500);
      const tuned = [];
      receiver.on("tune", ({ frequency }) => tuned.push(frequency));
      sim.addSignal({ frequency: "145M" });
      sim.sendForeignFrame([0xfe, 0xfe, to, 0x42, 0x00, 0x00, 0x00, 0x00, 0x45, 0x01, 0xfd]);
      await clock.advance(1000);
      assert.deepEqual([tuned[0], receiver.state.frequency, events.hit], [145e6, held, []]);
    });
  }

  it("puts the switches and LOCAL back on a close during a hit at 75 baud", async () => {
    const { sim, receiver, driver, scan, run, until } = await optoBench({
      baud: 75,
      driver: { deadlineMs: 60_000 },
    });
    sim.addSignal({ frequency: "760M" });
    await scan({ from: "760M", to: "760.01M", step: "5k" }, { tape: true });
    await until(() => receiver.state.tape, 120_000);
    await run(driver.close());
    const { remote, tape, searchMode, searchWindow } = receiver.state;
    assert.deepEqual([remote, tape, searchMode, searchWindow], [false, false, false, false]);
  });

  it("keeps the digits that a hit has had just before a look at a priority channel", async () => {
    const { sim, receiver, driver, clock, events, scan, until } = await optoBench();
    sim.addSignal({ frequency: A });
    await scan([A, { frequency: B, priority: true, ctcss: 67 }], { priorityMs: 500 });
    await until(() => events.hit.length > 0);
    sim.addSignal({ frequency: B, ctcss: 100 });
    // A digit comes in each pause between two readings, so one waits at every look.
    let keyed = 0;
    let lastFrameAt = clock.now();
    driver.on("frame", () => (lastFrameAt = clock.now()));
    for (let steps = 0; steps < 600; steps++) {
      await clock.advance(5);
      const { frequency, dtmf } = receiver.state;
      if (frequency !== A || dtmf !== "" || clock.now() - lastFrameAt < 25) continue;
      keyed++;
      receiver.fillDtmfBuffer("5");
    }
    assert.ok(keyed > 10);
    await clock.advance(1000);
    assert.equal(events.dtmf.length, keyed);
  });
});
