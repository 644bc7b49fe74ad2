const assert = require("node:assert/strict");
const { frequencies, optoBench } = require("./rig");

const LIST = frequencies(30);
const [A, B] = [LIST[3], LIST[20]];
const names = (events) => events.map(({ name }) => name);

const ANY = { frequency: A, name: "Any" };
const TONED = [
  { frequency: A, name: "Fire", ctcss: 88.5 },
  { frequency: A, name: "Roads", ctcss: 103.5 },
  { frequency: A, name: "Ferry", dcs: "023" },
  { frequency: A, name: "Parks", dcs: "754" },
];

describe("OptoScanner with channels that share a frequency", () => {
  it("tunes each frequency once in a pass", async () => {
    const { receiver, clock, scan } = await optoBench();
    const list = frequencies(50);
    await scan([
      ...list,
      ...list.toReversed(),
      ...list.map((frequency) => ({ frequency, ctcss: 67 })),
    ]);
    await clock.advance(500);
    const tuned = [];
    receiver.on("tune", ({ frequency }) => tuned.push(frequency));
    await clock.advance(2000);
    const start = tuned.indexOf(list[0]);
    assert.deepEqual(tuned.slice(start, start + 100), [...list, ...list]);
  });

  it("skips to another frequency, not to the next name", async () => {
    const { sim, scanner, events, scan, until } = await optoBench();
    for (const frequency of [A, B]) sim.addSignal({ frequency });
    await scan([ANY, { frequency: A, name: "Again" }, { frequency: B, name: "Other" }]);
    await until(() => events.hit.length === 1);
    scanner.skip();
    await until(() => events.hit.length === 2);
    assert.deepEqual(names(events.hit), ["Any", "Other"]);
  });

  it("waits once for the tones of all of them", async () => {
    const { sim, receiver, clock, events, scan } = await optoBench();
    sim.addSignal({ frequency: A });
    await scan([...TONED, B]);
    await clock.advance(1000);
    const times = [];
    receiver.on("tune", ({ frequency }) => frequency === B && times.push(clock.now()));
    await clock.advance(10_000);
    const longest = Math.max(...times.slice(1).map((time, index) => time - times[index]));
    assert.ok(longest > 800 && longest < 1100, `${longest} ms`);
    assert.deepEqual(events.hit, []);
  });

  for (const [signal, name] of [
    [{ ctcss: 103.5 }, "Roads"],
    [{ dcs: "754" }, "Parks"],
    [{ ctcss: 67 }, "Any"],
    [{}, "Any"],
    [{ durationMs: 300 }, "Any"],
  ]) {
    it(`gives ${JSON.stringify(signal)} to ${name}, with its digits and all its time`, async () => {
      const { sim, receiver, clock, events, scan, until } = await optoBench();
      await scan([ANY, ...TONED, B], { hangMs: 200, tape: true });
      await clock.advance(500);
      const { durationMs = 2000 } = signal;
      sim.addSignal({ frequency: A, dtmf: "7", durationMs, ...signal });
      await clock.advance(200);
      assert.deepEqual([receiver.state.speaker, receiver.state.tape], [true, true]);
      await until(() => events.end.length > 0);
      assert.deepEqual([names(events.hit), names(events.end)], [[name], [name]]);
      assert.equal(events.end[0].dtmf, "7");
      assert.ok(durationMs - events.end[0].durationMs < 200, `${events.end[0].durationMs} ms`);
    });
  }

  it("gives a reply with another channel's tone a hit of its own", async () => {
    const { sim, clock, events, scan } = await optoBench();
    await scan([ANY, ...TONED, B], { hangMs: 1000 });
    for (const tone of [{ ctcss: 88.5 }, { ctcss: 88.5 }, { dcs: "023" }, {}]) {
      sim.addSignal({ frequency: A, durationMs: 1500, ...tone });
      await clock.advance(2000);
    }
    await clock.advance(1000);
    assert.deepEqual(
      events.end.map(({ name, reason, ctcss, dcs }) => [name, reason, ctcss ?? dcs]),
      [
        ["Fire", "tone", 88.5],
        ["Ferry", "tone", "023"],
        ["Any", "quiet", null],
      ],
    );
  });

  it("keeps a repeater's tail, which has no tone, in its hit", async () => {
    const { sim, clock, events, scan } = await optoBench();
    sim.addSignal({ frequency: A, ctcss: 88.5, signalDbm: -60, durationMs: 1500 });
    sim.addSignal({ frequency: A, signalDbm: -61, durationMs: 4000 });
    await scan([ANY, ...TONED, B]);
    await clock.advance(6000);
    assert.deepEqual(names(events.end), ["Fire"]);
  });

  it("leaves a hit only for the priority channel among them", async () => {
    const { sim, clock, events, scan, until } = await optoBench();
    sim.addSignal({ frequency: B });
    await scan([{ frequency: B, name: "Talk" }, ANY, TONED[0], { ...TONED[1], priority: true }]);
    await until(() => events.hit.length > 0);
    for (const tone of [{}, { ctcss: 88.5 }]) {
      sim.addSignal({ frequency: A, durationMs: 5000, ...tone });
      await clock.advance(5000);
    }
    assert.deepEqual([names(events.hit), events.end], [["Talk"], []]);
    sim.addSignal({ frequency: A, ctcss: 103.5 });
    await until(() => events.hit.length > 1, 3000);
    assert.deepEqual([events.hit[1].name, events.end[0].reason], ["Roads", "priority"]);
  });

  it("keeps a toned hit through the checks of a priority channel", async () => {
    const { sim, clock, events, scan } = await optoBench();
    sim.addSignal({ frequency: A, dcs: "023" });
    await scan([ANY, ...TONED, { frequency: B, priority: true }], { priorityMs: 200 });
    await clock.advance(8000);
    assert.deepEqual([names(events.hit), events.end], [["Ferry"], []]);
  });

  it("hears a frequency in each of the modes that the list gives it", async () => {
    const { sim, events, scan, until } = await optoBench();
    sim.addSignal({ frequency: "27.185M" });
    await scan(
      ["am", "nfm"].map((mode) => ({ frequency: "27.185M", mode })),
      { maxDwellMs: 100 },
    );
    await until(() => events.hit.length > 1);
    assert.deepEqual([events.hit[0].mode, events.hit[1].mode], ["am", "nfm"]);
  });
});
