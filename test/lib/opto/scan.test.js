const assert = require("node:assert/strict");
const { frequencies, optoBench, record } = require("./rig");

const LIST = frequencies(30);
const [A, B, C] = [LIST[3], LIST[20], LIST[25]];
const heard = (events) => events.hit.map(({ frequency }) => frequency);

describe("OptoScanner", () => {
  it("reports a hit, its tone and digits, and its end after the hang time", async () => {
    const { sim, clock, events, scan, until } = await optoBench();
    await scan([A, { frequency: B, name: "Harbour" }], { hangMs: 500 });
    sim.addSignal({ frequency: B, signalDbm: -66, ctcss: 103.5, dtmf: "1A#", durationMs: 2000 });
    const start = clock.now();
    await until(() => events.end.length > 0);
    const channel = { frequency: B, mode: "nfm", name: "Harbour" };
    const [{ time: startedAt }] = events.hit;
    assert.deepEqual(events.hit, [{ ...channel, signalDbm: -66, bank: "", time: startedAt }]);
    assert.match(startedAt, /^2026-01-01T00:00:00\.\d{3}Z$/);
    assert.deepEqual(events.tone, [{ ...channel, ctcss: 103.5, dcs: null }]);
    assert.deepEqual(events.dtmf.at(-1), { ...channel, dtmf: "#", digits: "1A#" });
    const [{ durationMs, ...end }] = events.end;
    const time = new Date(Date.parse(startedAt) + durationMs).toISOString();
    const decoded = { ctcss: 103.5, dcs: null, dtmf: "1A#" };
    assert.deepEqual(end, { ...events.hit[0], ...decoded, reason: "quiet", time, startedAt });
    assert.ok(durationMs > 1700 && durationMs <= 2000, `${durationMs} ms`);
    assert.ok(Math.abs(clock.now() - start - 2500) < 100);
  });

  it("is not disturbed by changes to the list that it has given out", async () => {
    const { sim, events, scan, until } = await optoBench();
    for (const channel of (await scan(LIST)).channels) channel.frequency /= 1e6;
    sim.addSignal({ frequency: B });
    await until(() => heard(events).includes(B));
  });

  it("counts a reply within the hang time as the same hit", async () => {
    const { sim, clock, events, scan } = await optoBench();
    await scan(LIST, { hangMs: 1000 });
    sim.addSignal({ frequency: A, durationMs: 1000 });
    await clock.advance(1700);
    sim.addSignal({ frequency: A, durationMs: 1000 });
    await clock.advance(3000);
    assert.deepEqual([events.hit.length, events.end.length], [1, 1]);
  });

  it("leaves a signal after the longest dwell, for the next one", async () => {
    const { sim, events, scan, until } = await optoBench();
    for (const frequency of [B, LIST[21]]) sim.addSignal({ frequency });
    await scan(LIST, { maxDwellMs: 300 });
    await until(() => events.end.length >= 4);
    assert.deepEqual(heard(events).slice(0, 4), [B, LIST[21], B, LIST[21]]);
    assert.ok(events.end.every(({ reason }) => reason === "max-dwell"));
  });

  it("gives no hit the digits from before the scan", async () => {
    const { sim, receiver, events, scan, until } = await optoBench();
    receiver.fillDtmfBuffer("999");
    sim.addSignal({ frequency: A, dtmf: "12", durationMs: 1500 });
    await scan(LIST);
    await until(() => events.end.length > 0);
    assert.equal(events.end[0].dtmf, "12");
  });

  it("holds a channel through its hits, and resumes", async () => {
    const { sim, receiver, clock, scanner, events, scan, until } = await optoBench();
    await scan(LIST, { hangMs: 100, maxDwellMs: 200 });
    await clock.advance(1000);
    const held = scanner.hold();
    await clock.advance(500);
    for (let times = 0; times < 2; times++) {
      sim.addSignal({ frequency: held, durationMs: 600 });
      await clock.advance(1500);
    }
    assert.deepEqual([scanner.state, receiver.state.frequency], ["holding", held]);
    assert.deepEqual(heard(events), [held, held]);
    scanner.resume();
    await until(() => receiver.state.frequency !== held, 300);
    assert.deepEqual(events.state, ["scanning", "holding", "scanning"]);
  });

  it("keeps a held channel through a power cycle, and follows another node's tuning", async () => {
    const { sim, receiver, driver, clock, scanner, events, scan, run, until } = await optoBench();
    sim.addSignal({ frequency: A });
    await scan(LIST);
    await until(() => events.hit.length > 0);
    assert.equal(scanner.hold(), A);
    sim.powerCycle();
    await clock.advance(1000);
    assert.equal(receiver.state.frequency, A);
    sim.addSignal({ frequency: "433.5M" });
    await run(driver.tune({ frequency: "433.5M" }));
    await clock.advance(1000);
    assert.deepEqual(heard(events), [A, A, 433.5e6]);
    assert.deepEqual(
      events.end.map(({ reason }) => reason),
      ["lost", "retuned"],
    );
  });

  it("stays on a frequency that is tuned straight after a hold", async () => {
    const { receiver, driver, clock, scanner, scan, run } = await optoBench();
    await scan(LIST);
    await clock.advance(1500);
    scanner.hold();
    await run(driver.tune({ frequency: "433.5M" }));
    await clock.advance(1000);
    assert.equal(receiver.state.frequency, 433.5e6);
  });

  it("skips a hit until its next turn, and locks one out until it is unlocked", async () => {
    const { sim, clock, scanner, events, scan, until } = await optoBench();
    sim.addSignal({ frequency: A });
    await scan(LIST);
    await until(() => events.hit.length === 1);
    scanner.skip();
    await until(() => events.hit.length === 2);
    assert.equal(scanner.lockout(), A);
    await clock.advance(3000);
    assert.deepEqual(
      events.end.map(({ reason }) => reason),
      ["skip", "lockout"],
    );
    assert.deepEqual([events.hit.length, scanner.lockouts], [2, [A]]);
    scanner.unlock();
    await until(() => events.hit.length === 3, 1000);
  });

  it("idles while every channel is locked out or marked to be skipped", async () => {
    const { receiver, clock, scanner, scan } = await optoBench();
    await scan([A, B, { frequency: C, skip: true }]);
    await clock.advance(1000);
    for (const frequency of [A, B]) scanner.lockout(frequency);
    await clock.advance(200);
    receiver.resetCounters();
    await clock.advance(1000);
    assert.deepEqual([scanner.state, receiver.state.counters.tunings], ["idle", 0]);
    scanner.unlock(B);
    await clock.advance(200);
    assert.deepEqual([scanner.state, receiver.state.frequency], ["scanning", B]);
  });

  it("refuses commands and lists that make no sense, and scans on", async () => {
    const { scanner, scan } = await optoBench();
    assert.throws(() => scanner.hold(), { code: "INVALID_INPUT", message: /no scan to hold/ });
    await scan(LIST);
    assert.throws(() => scanner.lockout(), /no hit to lock out/);
    assert.throws(() => scanner.unlock(A), /not locked out/);
    await assert.rejects(scan(["7 MHz"]), { code: "INVALID_INPUT" });
    await assert.rejects(scan(LIST, { hangMs: -1 }), /hangMs/);
    await assert.rejects(scan(LIST, { address: "81" }), { code: "TIMEOUT" });
    assert.equal(scanner.state, "scanning");
  });

  it("finds a priority channel soon in a long list", async () => {
    const { sim, clock, events, scan, until } = await optoBench();
    await scan([{ frequency: "156.8M", priority: true }, ...frequencies(2000)], {
      priorityMs: 500,
    });
    await clock.advance(2000);
    sim.addSignal({ frequency: "156.8M" });
    await until(() => events.hit.length > 0, 800);
  });

  it("leaves a hit for a priority channel, but not for one with the wrong tone", async () => {
    const { sim, clock, events, scan, until } = await optoBench();
    sim.addSignal({ frequency: A, ctcss: 67 });
    await scan([
      { frequency: A, ctcss: 67 },
      { frequency: B, priority: true, ctcss: 88.5 },
      { frequency: C, priority: true, ctcss: 88.5 },
    ]);
    await until(() => events.hit.length > 0);
    sim.addSignal({ frequency: B, ctcss: 100 });
    await clock.advance(8000);
    assert.deepEqual([heard(events), events.tone.length, events.end], [[A], 1, []]);
    sim.addSignal({ frequency: C, ctcss: 88.5 });
    await until(() => events.hit.length === 2, 3000);
    assert.deepEqual([heard(events), events.end[0].reason], [[A, C], "priority"]);
  });

  for (const [wanted, other] of [
    [{ ctcss: 88.5 }, { ctcss: 91.5 }],
    [{ dcs: "023" }, { dcs: "754" }],
  ]) {
    it(`keeps the speaker muted until ${JSON.stringify(wanted)} matches`, async () => {
      const { sim, receiver, scanner, clock, events, scan, run, until } = await optoBench();
      await scan([A, { frequency: B, ...wanted }], { hangMs: 200 });
      await clock.advance(100);
      for (const tone of [other, {}]) {
        const signal = sim.addSignal({ frequency: B, dtmf: "5", ...tone });
        const end = clock.now() + 2000;
        await until(() => assert.equal(receiver.state.speaker, false) ?? clock.now() > end);
        signal.remove();
      }
      await clock.advance(200);
      assert.deepEqual([events.hit, events.dtmf], [[], []]);
      sim.addSignal({ frequency: B, dtmf: "12", durationMs: 1500, ...wanted });
      await until(() => events.hit.length > 0);
      assert.equal(receiver.state.speaker, true);
      await until(() => events.end.length > 0 && !receiver.state.speaker);
      assert.equal(events.end[0].dtmf, "12");
      sim.addSignal({ frequency: A });
      await until(() => events.hit.length > 1 && receiver.state.speaker);
      scanner.lockout();
      await until(() => !receiver.state.speaker);
      await run(scanner.stop());
      assert.equal(receiver.state.speaker, true);
    });
  }

  it("skips a dead carrier, and leaves one that falls silent", async () => {
    const { sim, clock, events, scan, until } = await optoBench();
    sim.addSignal({ frequency: A, audio: false });
    const talker = sim.addSignal({ frequency: B });
    await scan(LIST, { skipDeadCarriers: true });
    await until(() => events.hit.length > 0);
    talker.setAudio(false);
    await clock.advance(10_000);
    assert.deepEqual([heard(events), events.end.length], [[B], 1]);
  });

  it("runs the tape during a hit only, and stops it when the driver closes", async () => {
    const { sim, receiver, driver, clock, events, scan, run, until } = await optoBench();
    await scan(LIST, { tape: true, hangMs: 0 });
    sim.addSignal({ frequency: A, durationMs: 1000 });
    await clock.advance(800);
    assert.equal(receiver.state.tape, true);
    await clock.advance(400);
    assert.equal(receiver.state.tape, false);
    sim.addSignal({ frequency: B });
    await until(() => receiver.state.tape);
    await run(driver.close());
    assert.deepEqual([receiver.state.tape, receiver.state.remote], [false, false]);
    assert.deepEqual([events.end[1].reason, clock.pendingTimers], ["stop", 0]);
  });

  it("searches a range on the signal's own step, and over the band gap", async () => {
    const { sim, receiver, scanner, events, scan, run, until } = await optoBench();
    sim.addSignal({ frequency: "760.05M" });
    await scan({ from: "519.9M", to: "760.1M", step: "5k" });
    await until(() => events.hit.length > 0, 2000);
    assert.deepEqual(heard(events), [760_050_000]);
    assert.deepEqual([receiver.state.searchMode, receiver.state.searchWindow], [true, true]);
    await scan({ from: "760M", to: "760.1M", step: "12.5k" });
    await until(() => events.hit.length > 1);
    assert.deepEqual([receiver.state.searchMode, receiver.state.searchWindow], [true, false]);
    await run(scanner.stop());
    assert.equal(receiver.state.searchMode, false);
  });

  it("lets other calls through, and a watcher shares its digits", async () => {
    const { sim, driver, clock, events, scan, run, until } = await optoBench();
    const { dtmf } = record(driver, ["dtmf"]);
    driver.watch();
    await scan(LIST);
    await clock.advance(2500);
    assert.ok(events.stats.at(-1).channelsPerSecond > 80);
    const start = clock.now();
    await run(driver.readEdges());
    assert.ok(clock.now() - start < 80);
    sim.addSignal({ frequency: C, dtmf: "42" });
    await until(() => events.dtmf.length === 2);
    assert.deepEqual(dtmf[1], { address: "80", frequency: C, dtmf: "2" });
  });

  it("moves on at a slow rate beside calls that never pause", async () => {
    const { sim, driver, events, scan, until } = await optoBench({ baud: 1200 });
    sim.addSignal({ frequency: frequencies(60)[10] });
    await scan(frequencies(60));
    const ask = () => events.hit.length === 0 && driver.readSquelch().then(ask);
    ask();
    await until(() => events.hit.length > 0, 30_000);
  });

  for (const baud of [300, 19200]) {
    it(`notices a receiver that is switched off, and its return, at ${baud} baud`, async () => {
      const { sim, driver, scanner, clock, events, scan, until } = await optoBench({ baud });
      await scan(frequencies(60));
      await clock.advance(15_000);
      sim.powerOff();
      await until(() => driver.state.status === "disconnected", 30_000);
      await clock.advance(60_000);
      sim.powerOn();
      await until(() => driver.state.status === "connected", 15_000);
      await until(() => scanner.state === "scanning", baud === 300 ? 8000 : 1000);
      await until(() => events.state.at(-1) === "scanning", 100);
    });
  }

  it("scans two receivers at once, of which one has the lines", async () => {
    const receivers = [{ address: 0x80 }, { address: 0x81 }];
    const { sim, driver, clock, events, scan, run } = await optoBench({ receivers });
    const second = driver.createScanner();
    const others = record(second, ["hit", "stats"]);
    await run(second.start(["433.5M", "433.6M"], { address: "81" }));
    await scan(LIST);
    await clock.advance(2000);
    for (const frequency of [C, "433.6M"]) sim.addSignal({ frequency });
    await clock.advance(3000);
    assert.deepEqual([heard(events), heard(others)], [[C], [433.6e6]]);
    assert.deepEqual([events.stats[0].method, others.stats[0].method], ["pipelined", "commands"]);
  });

  it("takes a receiver from the scan that had it", async () => {
    const { driver, scanner, clock, scan, run } = await optoBench();
    await scan(LIST);
    const second = driver.createScanner();
    await run(second.start([A, B]));
    await clock.advance(500);
    assert.deepEqual([scanner.state, second.state], ["stopped", "scanning"]);
  });

  for (const method of ["auto", "commands"]) {
    it(`resumes after an unplugging and after a power cycle (${method})`, async () => {
      const { sim, receiver, scanner, clock, events, scan, until } = await optoBench();
      sim.addSignal({ frequency: A, durationMs: 3000 });
      await scan([...LIST, { frequency: "160M", ctcss: 67 }], { method });
      await until(() => events.hit.length > 0);
      sim.unplug();
      await until(() => scanner.state === "waiting" && events.end[0]?.reason === "lost", 2000);
      await clock.advance(30_000);
      sim.plugIn();
      sim.addSignal({ frequency: B, durationMs: 5000 });
      await until(() => heard(events).includes(B), 5000);
      await clock.advance(8000);
      sim.powerCycle(50);
      await until(() => receiver.state.remote && !receiver.state.speaker, 3000);
      sim.addSignal({ frequency: C });
      await until(() => heard(events).includes(C), 1500);
      assert.deepEqual(events.warning, []);
    });
  }

  it("unmutes the speaker on the return of a receiver whose scan was stopped meanwhile", async () => {
    const { sim, receiver, scanner, clock, scan, run, until } = await optoBench();
    await scan([A, { frequency: B, ctcss: 67 }]);
    await clock.advance(1000);
    sim.unplug();
    await clock.advance(1000);
    await run(scanner.stop());
    assert.equal(receiver.state.speaker, false);
    sim.plugIn();
    await until(() => receiver.state.speaker, 5000);
  });

  it("cancels a start that still waits for its receiver", async () => {
    const { sim, scanner, clock, run } = await optoBench();
    sim.unplug();
    const starting = assert.rejects(scanner.start(LIST), { code: "CLOSED" });
    await clock.advance(1000);
    await run(scanner.stop());
    await run(starting);
    assert.equal(scanner.state, "stopped");
  });
});
