const assert = require("node:assert/strict");
const { VirtualClock } = require("../../../dist/lib/core/virtual-clock");
const { loadChannels } = require("../../../dist/lib/opto/channel-list");

const refused = (message) => ({ code: "INVALID_INPUT", message });
const frequenciesOf = ({ channels }) => channels.map(({ frequency }) => frequency);

describe("channel lists: arrays", () => {
  it("takes frequencies and objects, with each band's usual mode", async () => {
    const list = await loadChannels([
      121_500_000,
      "99,5 MHz",
      { frequency: "145.5M", name: "Calling", ctcss: "88,5", priority: true },
      { frequency: 462_562_500, mode: "FM", dcs: 23, skip: "yes", ctcss: null },
    ]);
    assert.deepEqual(list, {
      format: "array",
      channels: [
        { frequency: 121_500_000, mode: "am", name: "", priority: false },
        { frequency: 99_500_000, mode: "wfm", name: "", priority: false },
        { frequency: 145_500_000, mode: "nfm", name: "Calling", ctcss: 88.5, priority: true },
        { frequency: 462_562_500, mode: "nfm", name: "", dcs: "023", priority: false, skip: true },
      ],
      skipped: [],
      adjusted: [],
      columns: [],
    });
  });

  it("takes a lone channel, and JSON as text", async () => {
    for (const input of [156_800_000, { frequency: "156.8M" }, '[{"frequency":"156.8M"}]']) {
      assert.deepEqual(frequenciesOf(await loadChannels(input)), [156_800_000]);
    }
  });

  for (const [item, reason] of [
    [162.55, /Did you mean "162.55 MHz"/],
    [{ frequency: "145M", listedFrequency: "near" }, /listedFrequency must be/],
    [{ from: "146 MHz", to: "144 MHz" }, /lies below/],
    [{ from: "144 MHz", to: "146 MHz", mode: "usb" }, /mode must be/],
    [null, /frequency must be/],
    [{ frequency: "145M", mode: "usb" }, /mode must be am, nfm or wfm/],
    [{ frequency: "145M", ctcss: 150 }, /nearest is 151.4 Hz/],
    [{ frequency: "145M", dcs: "024" }, /dcs must be/],
    [{ frequency: "145M", ctcss: 100, dcs: "023" }, /not both/],
    [{ frequency: "121.5M", mode: "am", ctcss: 100 }, /nfm only/],
  ]) {
    it(`reports ${JSON.stringify(item)} and keeps the rest`, async () => {
      const { channels, skipped } = await loadChannels([156_800_000, item]);
      assert.deepEqual([channels.length, skipped.length, skipped[0].row], [1, 1, 2]);
      assert.match(skipped[0].reason, reason);
    });
  }

  it("refuses what leaves nothing to scan", async () => {
    await assert.rejects(loadChannels([]), refused(/no channel/));
    await assert.rejects(loadChannels(""), refused(/no channel/));
    await assert.rejects(loadChannels(["7 MHz"]), refused(/Row 1: .* outside the range/));
    await assert.rejects(loadChannels([{ frequency: 145e6, skip: true }]), refused(/to skip/));
    await assert.rejects(loadChannels(true), refused(/must be an array/));
    await assert.rejects(loadChannels("[145000000,]"), refused(/JSON/));
  });
});

describe("channel lists: what a loaded list tells", () => {
  const range = { from: 144e6, to: 144.1e6 };

  it("names its format", async () => {
    const inputs = [[145e6], range, "Frequency,Name\n145.5,A", "145.5 A"];
    const lists = await Promise.all(inputs.map((input) => loadChannels(input)));
    assert.deepEqual(
      lists.map(({ format }) => format),
      ["array", "range", "csv", "plain"],
    );
  });

  it("names each bank once, as it was first written", async () => {
    const { banks } = await loadChannels([
      { frequency: 156.8e6, bank: "Sea; Urgent" },
      { frequency: 7.1e6, bank: "Skipped" },
      { frequency: 446_006_250, bank: ["URGENT", "Moved"] },
      { ...range, bank: "Ham" },
    ]);
    assert.deepEqual(banks, ["Sea", "Urgent", "Moved", "Ham"]);
  });

  it("has no columns for channels or a range, but refuses a columns that is wrong", async () => {
    const columns = { frequency: "Output", name: "Name", tone: 3 };
    for (const input of [[{ frequency: 145e6, name: "A" }], range]) {
      assert.deepEqual(await loadChannels(input, { columns }), await loadChannels(input));
      await assert.rejects(loadChannels(input, { columns: { pitch: 1 } }), refused(/of columns/));
    }
  });
});

describe("channel lists: ranges", () => {
  it("steps through a range, and says that it is one", async () => {
    const list = await loadChannels({ from: "118 MHz", to: "118.06 MHz", step: "25 kHz" });
    assert.deepEqual(frequenciesOf(list), [118_000_000, 118_025_000, 118_050_000]);
    assert.deepEqual(list.range, { from: 118_000_000, to: 118_060_000, step: 25_000 });
    assert.equal(list.channels[0].mode, "am");
  });

  it("skips the gaps between the bands, and stays on its steps", async () => {
    const list = await loadChannels({ from: 823.975e6, to: 849.02e6, step: 12_500, mode: "am" });
    assert.deepEqual(frequenciesOf(list), [823_975_000, 823_987_500, 849_000_000, 849_012_500]);
    assert.equal(list.channels[0].mode, "am");
    const wide = await loadChannels({ from: "20 MHz", to: "9000 GHz", step: "400 MHz" });
    assert.deepEqual(frequenciesOf(wide), [420e6, 820e6, 1220e6]);
  });

  for (const [range, reason] of [
    [{ from: 144, to: 146, step: 12_500 }, /Did you mean "144 MHz"/],
    [{ from: 146e6, to: 144e6, step: 12_500 }, /lies below/],
    [{ from: 144e6, to: 146e6, step: 0 }, /at least 1 kHz/],
    [{ from: 144e6, to: 146e6, step: 12.5 }, /at least 1 kHz, in Hz or with its unit/],
    [{ from: 600e6, to: 700e6, step: 5000 }, /outside the range/],
    [{ from: 144e6, step: 5000 }, /to must be/],
  ]) {
    it(`refuses ${JSON.stringify(range)}`, () =>
      assert.rejects(loadChannels(range), refused(reason)));
  }

  for (const [range, reason] of [
    [{ from: 144e6, to: 146e6, step: 6250 }, /multiple of 5 kHz or 12.5 kHz/],
    [{ from: 144e6, to: 146e6, step: 0 }, /multiple of/],
    [{ from: 144_005_000, to: 146e6, step: 12_500 }, /multiple of 5 kHz,/],
    [{ from: 144_001_000, to: 146e6, step: 5000 }, /nearest is 144 MHz/],
  ]) {
    it(`refuses ${JSON.stringify(range)} with exactSteps`, () =>
      assert.rejects(loadChannels(range, { exactSteps: true }), refused(reason)));
  }
});

describe("channel lists: size", () => {
  it("refuses too much before it reads any of it", async () => {
    // A pause on this clock would never end.
    const options = { clock: new VirtualClock() };
    await assert.rejects(loadChannels(new Array(500_001), options), refused(/500,000/));
    await assert.rejects(loadChannels("156.8\n".repeat(501_000), options), refused(/500,000/));
    const ranges = new Array(4).fill({ from: 25e6, to: 1300e6, step: 5000 });
    await assert.rejects(loadChannels(ranges, options), refused(/500,000/));
    await assert.rejects(loadChannels(Buffer.alloc(21 << 20), options), refused(/20 MB/));
    await assert.rejects(loadChannels("x".repeat(21 << 20), options), refused(/20 MB/));
  });

  for (const [form, input] of [
    ["a file", "156.8\n".repeat(5000)],
    ["an array", new Array(5000).fill(156_800_000)],
    ["a range", { from: 25e6, to: 520e6, step: 5000 }],
  ]) {
    it(`pauses in ${form}, and can be stopped there`, async () => {
      const clock = new VirtualClock();
      const stop = new AbortController();
      const loading = loadChannels(input, { clock, signal: stop.signal });
      assert.equal(clock.pendingTimers, 1);
      stop.abort();
      await assert.rejects(loading, { code: "CLOSED" });
    });
  }
});
