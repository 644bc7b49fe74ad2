const assert = require("node:assert/strict");
const { checkProperty, fc } = require("../../support/properties");
const { frequencies, optoBench } = require("./rig");

const HZ = frequencies(4);
const TONES = [{}, { ctcss: 67 }, { ctcss: 88.5 }, { dcs: "023" }];
const frequency = fc.constantFrom(...HZ);
const tone = fc.constantFrom(...TONES);
const bank = fc.constantFrom("a", "b");

const list = fc
  .array(fc.record({ frequency, tone, bank, priority: fc.boolean() }), {
    minLength: 1,
    maxLength: 8,
  })
  .map((rows) => rows.map(({ tone, ...row }, index) => ({ ...row, ...tone, name: `n${index}` })));

const step = fc.record({
  action: fc.constantFrom(
    ...["signal", "signal", "signal", "hold", "holdHere", "next", "previous", "resume", "skip"],
    ...["lockout", "unlock", "bankOff", "bankOn", "tune", "holdScan", "powerCycle"],
  ),
  frequency,
  tone,
  bank,
  ms: fc.constantFrom(0, 7, 30, 250, 900),
});

describe("OptoScanner under any commands", () => {
  it("pairs each hit with one end, counts each, obeys a hold, and scans on afterwards", function () {
    this.timeout(120_000);
    const property = fc.asyncProperty(
      list,
      fc.array(step, { maxLength: 14 }),
      async (rows, steps) => {
        const { sim, receiver, driver, scanner, clock, events, scan, run, until } =
          await optoBench();
        const order = [];
        for (const name of ["hit", "end"]) scanner.on(name, (hit) => order.push([name, hit.name]));
        await scan([...rows, { from: "433M", to: "433.1M" }], { hangMs: 100, priorityMs: 300 });
        const call = { onWarning: () => undefined };
        for (const { action, frequency, tone, bank, ms } of steps) {
          const act = {
            signal: () => sim.addSignal({ frequency, ...tone, durationMs: 1500 }),
            hold: () => scanner.hold(frequency),
            holdHere: () => scanner.hold(),
            lockout: () => scanner.lockout(frequency, { seconds: 1 }),
            bankOff: () => scanner.switchBanks(bank, false),
            bankOn: () => scanner.switchBanks(bank, true),
            tune: () => run(driver.tune({ frequency }, call)),
            holdScan: () => run(driver.tune({ frequency }, { holdScan: true })),
            powerCycle: () => sim.powerCycle(0),
          }[action];
          try {
            await (act ?? (() => scanner[action]()))();
          } catch (error) {
            if (!/has no bank/.test(error.message)) throw error;
          }
          await clock.advance(ms);
        }
        if (scanner.state === "holding") {
          const { frequency } = scanner.channel;
          await clock.advance(1000);
          assert.equal(receiver.state.frequency, frequency);
        }
        scanner.resume();
        sim.addSignal({ frequency: "433.05M" });
        await until(() => events.hit.at(-1)?.frequency === 433.05e6, 8000);
        await run(scanner.stop());

        const hits = events.hit.map(({ name }) => name);
        assert.deepEqual(
          order,
          hits.flatMap((name) => [
            ["hit", name],
            ["end", name],
          ]),
        );
        for (const { name, ctcss, dcs } of events.end) {
          const row = rows.find((each) => each.name === name);
          if (row?.ctcss) assert.equal(ctcss, row.ctcss);
          if (row?.dcs) assert.equal(dcs, row.dcs);
        }
        assert.equal(
          scanner.activity().reduce((sum, row) => sum + row.hits, 0),
          hits.length,
        );
        assert.deepEqual([receiver.state.speaker, receiver.state.searchMode], [true, false]);
      },
    );
    return checkProperty(property, 40);
  });
});
