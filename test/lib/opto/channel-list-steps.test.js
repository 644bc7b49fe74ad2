const assert = require("node:assert/strict");
const { isTunable } = require("../../../dist/lib/core/frequency");
const { loadChannels, readChannels } = require("../../../dist/lib/opto/channel-list");
const { countSteps } = require("../../../dist/lib/opto/channel-list/ranges");
const { OPTO_TUNING } = require("../../../dist/lib/opto/tuning");
const { checkProperty, fc } = require("../../support/properties");

const TUNING = OPTO_TUNING[535];
const frequenciesOf = ({ channels }) => channels.map(({ frequency }) => frequency);
const listedOf = ({ channels }) => channels.map((each) => each.listedFrequency ?? each.frequency);

describe("channel lists: the nearest step", () => {
  for (const [listed, frequency, reason] of [
    [446_081_250, 446_080_000, /446.08125 MHz is off .* nearest is 446.08 MHz/],
    [161_107_500, 161_105_000, /off the receiver's steps/],
    [462_612_000, 462_612_500, /off the receiver's steps/],
    [151_819_999, 151_820_000, /off the receiver's steps/],
    [131_408_300, 131_410_000, /off the receiver's steps/],
    [118_005_000, 118_000_000, /118.005 MHz is the name of the airband channel on 118 MHz/],
    [120_880_000, 120_875_000, /airband/],
    [133_154_999, 133_150_000, /airband/],
    [122_420_000, 122_425_000, /airband/],
    [118_070_000, 118_075_000, /airband/],
  ]) {
    it(`scans ${listed} on ${frequency}, in an array and in a file`, async () => {
      for (const input of [[145e6, listed], `145.0\n${listed / 1e6}`]) {
        const { channels, adjusted } = await loadChannels(input);
        assert.deepEqual([channels[1].frequency, channels[1].listedFrequency], [frequency, listed]);
        assert.equal(adjusted.length, 1);
        const { reason: given, ...rest } = adjusted[0];
        assert.deepEqual(rest, { row: 2, listedFrequency: listed, frequency });
        assert.match(given, reason);
      }
    });
  }

  it("leaves alone names that are their own nearest step, and all outside the airband", async () => {
    const same = [118_010_000, 118_015_000, 127_385_000, 121_500_000, 117_955_000, 137_005_000];
    for (const exactSteps of [false, true]) {
      const list = await loadChannels(same, { exactSteps });
      assert.deepEqual([frequenciesOf(list), listedOf(list), list.adjusted], [same, same, []]);
    }
  });

  it("gives the usual mode of the frequency that is scanned", async () => {
    const { channels } = await loadChannels([224_999_999]);
    assert.deepEqual([channels[0].frequency, channels[0].mode], [225e6, "am"]);
  });

  it("skips a row that is off the steps with exactSteps, and still reads names", async () => {
    const list = await loadChannels("446.00625\n118.005", { exactSteps: true });
    assert.deepEqual(frequenciesOf(list), [118e6]);
    const reason =
      "frequency 446.00625 MHz is off the 5 kHz or 12.5 kHz steps of the OptoScan535. " +
      "The nearest is 446.005 MHz.";
    assert.deepEqual(list.skipped, [{ row: 1, reason }]);
  });

  it("moves no frequency into a band from outside", async () => {
    const { skipped } = await readChannels([520_001_000]);
    assert.match(skipped[0].reason, /outside the range .* nearest is 520 MHz/);
  });

  it("moves by 5 kHz at most, and takes its own channels back unchanged", () => {
    const hz = fc.oneof(
      fc.integer({ min: 25e6, max: 520e6 }),
      fc.integer({ min: 118_000, max: 137_000 }).map((kHz) => kHz * 1000),
    );
    return checkProperty(
      fc.asyncProperty(fc.array(hz, { minLength: 1 }), async (listed) => {
        const list = await loadChannels(listed);
        assert.deepEqual(listedOf(list), listed);
        frequenciesOf(list).forEach((frequency, index) => {
          const most = frequency >= 118e6 && frequency <= 137e6 ? 5050 : 2500;
          assert.ok(isTunable(frequency, TUNING) && Math.abs(frequency - listed[index]) <= most);
        });
        const again = await loadChannels(list.channels.map((each) => ({ ...each, hits: 3 })));
        assert.deepEqual(again.channels, list.channels);
      }),
    );
  });
});

describe("channel lists: ranges off the steps", () => {
  it("searches PMR446, and reports the range once", async () => {
    const list = await loadChannels({ from: "446.00625 MHz", to: "446.19375 MHz" });
    assert.equal(list.channels.length, 16);
    assert.deepEqual(frequenciesOf(list).slice(0, 3), [446_005_000, 446_020_000, 446_030_000]);
    assert.deepEqual(
      list.adjusted.map(({ row, listedFrequency }) => [row, listedFrequency]),
      [[1, 446_006_250]],
    );
  });

  it("takes 8.33 kHz as a third of 25 kHz, and its ends as names", async () => {
    const list = await loadChannels({ from: "118.005 MHz", to: "136.99 MHz", step: "8.33 kHz" });
    assert.equal(list.channels.length, 2280);
    assert.deepEqual(listedOf(list).slice(-3), [136_975_000, 136_983_333, 136_991_667]);
    assert.deepEqual(frequenciesOf(list).slice(0, 3), [118e6, 118_010_000, 118_015_000]);
  });

  it("takes no step of another airband range as a name", async () => {
    const list = await loadChannels({ from: 118_005_000, to: 118_020_000, step: 5000 });
    assert.deepEqual(frequenciesOf(list), [118_005_000, 118_010_000, 118_015_000, 118_020_000]);
    assert.deepEqual(list.adjusted, []);
  });

  it("holds several ranges beside channels", async () => {
    const list = await loadChannels([
      156_800_000,
      { from: 145e6, to: 145_025_000, name: "2 m", bank: "Ham" },
      { from: 433e6, to: 433_025_000, step: 25_000, mode: "am", skip: true },
    ]);
    assert.deepEqual(list.ranges, [
      { from: 145e6, to: 145_025_000, step: 12_500, first: 1, count: 3 },
      { from: 433e6, to: 433_025_000, step: 25_000, first: 4, count: 2 },
    ]);
    assert.equal(list.range, undefined);
    assert.deepEqual(list.channels.slice(3, 5), [
      { frequency: 145_025_000, mode: "nfm", name: "2 m", priority: false, bank: "Ham" },
      { frequency: 433e6, mode: "am", name: "", priority: false, skip: true },
    ]);
  });

  it("gives each tunable frequency once, and as many as it counts", () => {
    const from = fc.oneof(
      fc.integer({ min: 25e6, max: 519e6 }),
      fc.integer({ min: 519_900_000, max: 520e6 }),
    );
    const step = fc.oneof(
      fc.constantFrom(2500, 5000, 6250, 8330),
      fc.integer({ min: 1000, max: 30_000 }),
    );
    return checkProperty(
      fc.asyncProperty(from, step, fc.nat(300_000), async (from, step, width) => {
        const list = await loadChannels({ from, to: from + width, step });
        assert.equal(list.channels.length, countSteps(list.range, TUNING));
        assert.equal(new Set(frequenciesOf(list)).size, list.channels.length);
        for (const { frequency, listedFrequency = frequency } of list.channels) {
          assert.ok(isTunable(frequency, TUNING) && Math.abs(frequency - listedFrequency) <= 2500);
        }
      }),
    );
  });
});
