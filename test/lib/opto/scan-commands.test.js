const assert = require("node:assert/strict");
const { frequencies, optoBench, record } = require("./rig");

const [A, B, C, D] = frequencies(4);
const LIST = [
  { frequency: A, name: "Dispatch", bank: "Fire" },
  { frequency: B, name: "Tac", bank: "Fire; Rescue" },
  { frequency: C, name: "16", bank: "Marine" },
  { frequency: D, name: "Loose" },
];
const heard = (events) => events.hit.map(({ frequency }) => frequency);
const reasons = (events) => events.end.map(({ reason }) => reason);

/** The frequencies that are tuned in one second, once a command has had its effect. */
async function visited({ receiver, clock }) {
  await clock.advance(300);
  const tuned = new Set([receiver.state.frequency]);
  const stop = receiver.on("tune", ({ frequency }) => tuned.add(frequency));
  await clock.advance(1000);
  stop();
  return [...tuned].sort((a, b) => a - b);
}

describe("OptoScanner's hold", () => {
  it("takes a name, a listed frequency, or any other", async () => {
    const bench = await optoBench();
    const { scanner, scan, receiver } = bench;
    await scan([...LIST, { frequency: "446.04375M", name: "PMR 4" }, "118.005M"]);
    for (const [given, frequency, name] of [
      [" tac ", B, "Tac"],
      [16, C, "16"],
      ["150 MHz", A, "Dispatch"],
      ["446.04375 MHz", 446_045_000, "PMR 4"],
      ["118.005 MHz", 118_000_000, ""],
      ["121.5 MHz", 121_500_000, ""],
    ]) {
      assert.deepEqual([scanner.hold(given), scanner.channel.name], [frequency, name]);
      assert.deepEqual(await visited(bench), [frequency]);
    }
    assert.equal(receiver.state.mode, "am");
  });

  it("refuses what names no single frequency, and scans on", async () => {
    const { scanner, scan } = await optoBench();
    await scan([...LIST, { frequency: "433.5M", name: "TAC" }]);
    for (const [given, message] of [
      ["Nobody", /"Nobody" is neither a name in the list nor a frequency/],
      ["Tac", /is the name of 150.025 MHz, 433.5 MHz/],
      [156.8, /Did you mean "156.8 MHz"/],
      ["830 MHz", /outside the range of the OptoScan535/],
      ["150.001 MHz", /off the/],
      [{}, /must be a number of Hz/],
    ]) {
      assert.throws(() => scanner.hold(given), { code: "INVALID_INPUT", message });
    }
    assert.equal(scanner.state, "scanning");
  });

  it("ends a hit elsewhere, and by name hears only that channel's tone", async () => {
    const { sim, scanner, clock, events, scan, until } = await optoBench();
    sim.addSignal({ frequency: A });
    await scan([A, B, { frequency: B, name: "Ferry", ctcss: 67 }]);
    await until(() => events.hit.length > 0);
    assert.equal(scanner.hold("Ferry"), B);
    for (const ctcss of [88.5, 67]) {
      sim.addSignal({ frequency: B, ctcss, durationMs: 1500 });
      await clock.advance(3000);
    }
    assert.deepEqual(
      events.end.map(({ name, reason }) => `${name} ${reason}`),
      [" retuned", "Ferry quiet"],
    );
  });

  it("does not look at the priority channels", async () => {
    const bench = await optoBench();
    for (const frequency of [A, B]) bench.sim.addSignal({ frequency });
    await bench.scan([A, { frequency: B, priority: true }], { priorityMs: 200 });
    bench.scanner.hold(A);
    assert.deepEqual([await visited(bench), heard(bench.events)], [[A], [A]]);
  });

  it("steps with next and previous, past what is left out and round the ends", async () => {
    const bench = await optoBench();
    const { scanner, scan } = bench;
    await scan([...LIST, A]);
    scanner.hold(A);
    scanner.lockout(B);
    const steps = ["next", "next", "next", "previous", "previous"].map((way) => scanner[way]());
    assert.deepEqual(steps, [C, D, A, D, C]);
    assert.deepEqual([await visited(bench), scanner.state], [[C], "holding"]);
    scanner.hold(B);
    assert.equal(scanner.previous(), A);
    scanner.hold("433.5M");
    assert.ok([A, C, D].includes(scanner.next()));
    scanner.selectBanks([]);
    assert.throws(() => scanner.next(), /Every channel is locked out or in a bank that is off/);
  });

  it("steps on from a hit", async () => {
    const { sim, scanner, events, scan, until } = await optoBench();
    for (const frequency of [B, C]) sim.addSignal({ frequency });
    await scan(LIST);
    await until(() => events.hit.length > 0);
    assert.equal(scanner.next(), C);
    await until(() => events.hit.length > 1, 300);
    assert.deepEqual([heard(events), reasons(events)], [[B, C], ["skip"]]);
  });
});

describe("OptoScanner's banks", () => {
  it("are switched during a scan", async () => {
    const bench = await optoBench();
    const { scanner, scan } = bench;
    await scan(LIST);
    scanner.switchBanks("FIRE", false);
    assert.deepEqual(await visited(bench), [B, C, D]);
    scanner.selectBanks("Marine, Fire");
    assert.deepEqual(await visited(bench), [A, B, C]);
    assert.deepEqual(
      scanner.banks.map(({ name, on }) => `${name} ${on}`),
      ["Fire true", "Rescue false", "Marine true", " false"],
    );
    scanner.switchBanks(["Fire", "Marine"], false);
    assert.equal(scanner.state, "idle");
    scanner.selectBanks("all");
    assert.deepEqual(await visited(bench), [A, B, C, D]);
  });

  it("are named by each hit, which ends when its last bank goes off", async () => {
    const { sim, scanner, clock, events, scan, until } = await optoBench();
    sim.addSignal({ frequency: B });
    await scan(LIST, { banks: ["Rescue", "Marine"] });
    await until(() => events.hit.length > 0);
    scanner.switchBanks("Marine", false);
    await clock.advance(300);
    assert.deepEqual([events.hit[0].bank, events.end], ["Rescue", []]);
    scanner.selectBanks("Marine");
    await clock.advance(2000);
    assert.deepEqual(
      [events.hit.length, events.end[0].bank, reasons(events)],
      [1, "Rescue", ["bank"]],
    );
  });

  it("refuse an unknown name and change nothing", async () => {
    const { scanner, scan } = await optoBench();
    assert.throws(() => scanner.selectBanks("Fire"), /Start a scan first/);
    await scan(LIST);
    const message = /no bank "Police". Choose "Fire", "Rescue", "Marine" or ""/;
    assert.throws(() => scanner.selectBanks(["Fire", "Police"]), {
      code: "INVALID_INPUT",
      message,
    });
    await assert.rejects(scan([A], { banks: "Fire" }), /no banks at all/);
    assert.deepEqual([scanner.banks.filter(({ on }) => on).length, scanner.state], [4, "scanning"]);
  });

  it("stay as they are for a list with the same banks only", async () => {
    const bench = await optoBench();
    await bench.scan(LIST);
    bench.scanner.selectBanks("Marine");
    await bench.scan(LIST.toReversed());
    await bench.clock.advance(300);
    assert.deepEqual(await visited(bench), [C]);
    await bench.scan(LIST.slice(2));
    assert.deepEqual(await visited(bench), [C, D]);
  });
});

describe("OptoScanner's lockouts for a time", () => {
  it("end by themselves, also in a long run and while the scan is idle", async () => {
    for (const others of [[], frequencies(60).slice(10)]) {
      const { sim, scanner, clock, events, scan, until } = await optoBench();
      sim.addSignal({ frequency: A });
      await scan([LIST[0], ...others]);
      await until(() => events.hit.length > 0);
      scanner.lockout("Dispatch", { seconds: 10 });
      const [{ frequency, until: end }] = scanner.timedLockouts;
      assert.equal(frequency, A);
      assert.ok(Math.abs(Date.parse(end) - clock.date() - 10_000) <= 1);
      await clock.advance(9900);
      assert.deepEqual([events.hit.length, scanner.lockouts], [1, [A]]);
      await until(() => events.hit.length > 1, 1000);
      assert.deepEqual([scanner.lockouts, scanner.timedLockouts], [[], []]);
    }
  });

  it("are replaced by a lockout for good, and leave no timer behind", async () => {
    const { driver, scanner, clock, scan, run } = await optoBench();
    await scan(LIST);
    assert.throws(() => scanner.lockout(A, { seconds: 0 }), /seconds must be/);
    scanner.lockout(A, { seconds: 1 });
    scanner.lockout(A);
    scanner.lockout(B, { seconds: 3600 });
    await clock.advance(2000);
    assert.deepEqual(scanner.lockouts, [A, B]);
    await run(driver.close());
    assert.equal(clock.pendingTimers, 0);
  });
});

describe("OptoScanner's least signal", () => {
  it("passes over a weak signal in silence, and leaves a hit that falls below it", async () => {
    const { sim, receiver, clock, events, scan, until } = await optoBench();
    sim.addSignal({ frequency: A, signalDbm: -101 });
    await scan(LIST, { minSignalDbm: -100, hangMs: 200 });
    await clock.advance(100);
    const end = clock.now() + 2000;
    await until(() => assert.equal(receiver.state.speaker, false) ?? clock.now() > end);
    sim.addSignal({ frequency: A, signalDbm: -100, durationMs: 1000 });
    await until(() => events.hit.length > 0, 400);
    assert.equal(receiver.state.speaker, true);
    await clock.advance(3000);
    assert.deepEqual(
      [events.hit.length, reasons(events), receiver.state.speaker],
      [1, ["quiet"], false],
    );
  });
});

describe("OptoScanner's ranges beside channels", () => {
  const MIXED = [
    { frequency: "145.5M", name: "Calling" },
    { from: "145M", to: "146M", step: "5k", name: "2 m", bank: "Amateur" },
    { from: "433M", to: "434M", step: "12.5k" },
    ...frequencies(20),
  ];

  for (const method of ["auto", "commands"]) {
    it(`has the search switches right on every frequency (${method})`, async () => {
      const { receiver, clock, scan } = await optoBench();
      await scan([...MIXED, { frequency: "156.8M", priority: true }], { method, priorityMs: 500 });
      await clock.advance(200);
      const seen = new Map();
      receiver.on("tune", ({ frequency }) => {
        const { searchMode, searchWindow } = receiver.state;
        const width = searchMode ? (searchWindow ? "narrow" : "wide") : "off";
        seen.set(frequency, new Set(seen.get(frequency)).add(width));
      });
      await clock.advance(20_000);
      assert.equal(seen.size, 201 + 81 + 21);
      for (const [hz, widths] of seen) {
        const expected = hz > 400e6 ? "wide" : hz <= 146e6 && hz !== 145.5e6 ? "narrow" : "off";
        assert.deepEqual([...widths], [expected], `${hz} Hz`);
      }
    });
  }

  it("finds a signal on the last step of a range, though DCD is late", async () => {
    const { sim, clock, events, scan, until } = await optoBench({ dcdDelayMs: 15 });
    await scan(MIXED.slice(1));
    await clock.advance(1000);
    sim.addSignal({ frequency: "146M" });
    await until(() => events.hit.length > 0, 5000);
    assert.deepEqual([heard(events), events.stats.at(-1).method], [[146e6], "pipelined"]);
  });

  it("counts what was heard, and gives it as a list that can be scanned", async () => {
    const { sim, scanner, clock, events, scan, until } = await optoBench();
    const air = { from: "118M", to: "118.02M", step: "5k" };
    await scan([...MIXED.slice(0, 2), air, { frequency: A, ctcss: 67 }], { hangMs: 0 });
    for (const signal of [
      { frequency: "145.5M" },
      { frequency: "145.735M", ctcss: 123, signalDbm: -50 },
      { frequency: "145.735M", signalDbm: -90 },
      { frequency: "118.005M" },
    ]) {
      const [before, onAir] = [events.hit.length, sim.addSignal(signal)];
      await until(() => events.hit.length > before);
      await clock.advance(1000 + 100 * before);
      if (before < 3) onAir.remove();
      await clock.advance(100);
    }
    const rows = scanner.activity();
    assert.deepEqual(
      rows.map((row) => [row.frequency, row.name, row.bank, row.hits, row.found, row.heardCtcss]),
      [
        [145_735_000, "2 m", "Amateur", 2, true, 123],
        [118_005_000, "", "", 1, true, null],
        [145_500_000, "Calling", "", 1, false, null],
        [A, "", "", 0, false, null],
      ],
    );
    const [, first, second] = events.end;
    assert.deepEqual(
      [rows[0].airTimeMs, rows[0].strongestDbm, rows[0].lastHeard],
      [first.durationMs + second.durationMs, -50, second.time],
    );

    const { channels, skipped } = await scan(rows.slice(1));
    assert.deepEqual(
      [channels.map(({ frequency, ctcss }) => ctcss ?? frequency), skipped],
      [[118_005_000, 145_500_000, 67], []],
    );
    await until(() => events.hit.length > 4);
    assert.deepEqual(
      scanner.activity().map(({ hits, found }) => [hits, found]),
      [
        [2, false],
        [1, false],
        [0, false],
      ],
    );
    await clock.run(scanner.stop());
    scanner.resetActivity();
    assert.deepEqual(
      scanner.activity().map(({ hits }) => hits),
      [0, 0, 0],
    );
  });
});

describe("other commands during a scan", () => {
  const TONED = [A, { frequency: B, ctcss: 67 }];

  for (const address of ["80", "broadcast"]) {
    for (const list of [[A, B], TONED]) {
      it(`a mute at ${address} stays through hits, a power cycle and a stop of ${JSON.stringify(list)}`, async () => {
        const { sim, receiver, driver, scanner, clock, events, scan, run, until } =
          await optoBench();
        const { warning } = record(driver, ["warning"]);
        const staysMuted = (isOver) =>
          until(() => assert.equal(receiver.state.speaker, false) ?? isOver());
        await scan(list, { hangMs: 0 });
        await run(driver.setSwitch("speaker", false, { address }));
        sim.addSignal({ frequency: A, durationMs: 1000 });
        await staysMuted(() => events.end.length > 0);
        sim.powerCycle(50);
        await clock.advance(3000);
        await run(scanner.stop());
        await scan(list);
        sim.addSignal({ frequency: A });
        await staysMuted(() => events.hit.length > 1);
        await run(driver.setSwitch("speaker", true, { address }));
        await clock.advance(500);
        assert.deepEqual([receiver.state.speaker, warning], [true, []]);
      });
    }

    it(`a tuning at ${address} can hold the scan, which then hears any signal`, async () => {
      const bench = await optoBench();
      const { sim, receiver, driver, scanner, events, scan, run } = bench;
      const list = ["121.5M", { frequency: "156.8M", ctcss: 67 }, { from: "118M", to: "119M" }];
      await scan(list, { minSignalDbm: -80 });
      await bench.clock.advance(500);
      const tune = () => run(driver.tune({ frequency: "156.8M" }, { holdScan: true, address }));
      assert.deepEqual(await tune(), { frequency: 156.8e6, mode: "nfm", scanHeld: true });
      sim.addSignal({ frequency: "156.8M", signalDbm: -110 });
      assert.deepEqual(await visited(bench), [156.8e6]);
      await tune();
      await bench.clock.advance(500);
      const { speaker, searchMode } = receiver.state;
      assert.deepEqual(
        [heard(events), events.end, speaker, searchMode],
        [[156.8e6], [], true, false],
      );
      scanner.resume();
      assert.ok((await visited(bench)).length > 10);
    });
  }

  it("a tuning also holds a scan that is still loading its list", async () => {
    const bench = await optoBench();
    const { driver, scanner, run } = bench;
    const tuning = driver.tune({ frequency: "156.8M" }, { holdScan: true });
    await run(Promise.all([scanner.start([A, B]), tuning]));
    assert.deepEqual([await visited(bench), scanner.state], [[156.8e6], "holding"]);
  });

  it("says what the scan will undo, and nothing else", async () => {
    const { driver, scanner, scan, run } = await optoBench();
    const commands = {
      tune: (call) => driver.tune({ frequency: "433.5M" }, call),
      mode: (call) => driver.setMode("am", call),
      transfer: (call) => driver.transferFrequency("433.5M", call),
      local: (call) => driver.selectLocal(call),
      speaker: (call) => driver.setSwitch("speaker", true, call),
      tape: (call) => driver.setSwitch("tape", true, call),
      search: (call) => driver.setSwitch("searchMode", true, call),
    };
    async function undone() {
      const names = [];
      for (const [name, command] of Object.entries(commands)) {
        await run(command({ onWarning: () => names.push(name) }));
      }
      return names;
    }
    await scan([A, B]);
    assert.deepEqual(await undone(), ["tune", "mode", "transfer", "local"]);
    scanner.hold();
    assert.deepEqual(await undone(), ["transfer", "local"]);
    await scan([...TONED, { from: "433M", to: "434M" }], { tape: true });
    assert.deepEqual(await undone(), Object.keys(commands));
    const { warning } = record(driver, ["warning"]);
    await run(driver.selectLocal());
    assert.match(warning[0], /A scan will undo this.* at 80 takes REMOTE control again/);
    await run(scanner.stop());
    assert.deepEqual(await undone(), []);
  });

  it("a scan that another takes over says so, and one that is replaced by its own does not", async () => {
    const { driver, events, scan, run } = await optoBench();
    await scan([A, B]);
    await scan([A, C]);
    assert.deepEqual(events.warning, []);
    await run(driver.createScanner().start([A, B]));
    await run(driver.createScanner().start([A, B]));
    assert.deepEqual(events.takeover, [{ address: "80" }]);
    assert.match(
      events.warning.join(),
      /^This scan has stopped, as another has taken the receiver at 80.$/,
    );
  });
});
