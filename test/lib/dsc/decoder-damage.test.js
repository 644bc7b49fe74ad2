const assert = require("node:assert/strict");
const { MAY_BE_DISTRESS } = require("../../../dist/lib/dsc");
const { ALERT, COAST, DECIMALS, DETAILS, SHIP, TEST_CALL } = require("../../support/dsc-audio");
const { audioOf, bitsOf, decode, hear } = require("../../support/dsc-audio");
const { checkProperty, fc } = require("../../support/properties");

const DX = 0;
const RX = 5;
const INVALID_WORD = Array(10).fill(1);
const startOf = (index, copy) => 20 + 10 * (12 + 2 * index + copy);
const wordOf = (symbol) => bitsOf([symbol]).slice(startOf(0, DX), startOf(0, DX) + 10);

/** Replaces copies of a symbol. Index 0 and 1 are the format. */
function spoil(bits, index, copies, word = INVALID_WORD) {
  return copies.reduce((all, copy) => all.toSpliced(startOf(index, copy), 10, ...word), bits);
}

function assertOnlyWarns({ calls, errors }) {
  assert.deepEqual([calls, errors.map(({ code }) => code)], [[], ["INVALID_INPUT"]]);
  assert.ok(errors[0].message.includes(MAY_BE_DISTRESS));
}

describe("DscDecoder with damaged calls", () => {
  it("takes each symbol from whichever copy is whole", () => {
    const bits = ALERT.reduce(
      (all, _, at) => spoil(all, at + 1, [at % 2 ? DX : RX]),
      bitsOf(ALERT),
    );
    const { symbols, calls } = hear(bits);
    assert.deepEqual(symbols, [ALERT]);
    assert.ok(calls[0].quality < 0.85);
  });

  it("lets the ECC choose between two copies that differ", () => {
    assert.deepEqual(hear(spoil(bitsOf(ALERT), 4, [DX], wordOf(77))).symbols, [ALERT]);
  });

  it("mends a symbol that has a wrong bit in each copy", () => {
    const turned = (place) => wordOf(23).with(place, 1 - wordOf(23)[place]);
    const bits = spoil(spoil(bitsOf(ALERT), 4, [DX], turned(1)), 4, [RX], turned(5));
    assert.deepEqual(hear(bits).symbols, [ALERT]);
  });

  it("says what it could read of an alert with a wrong ECC", () => {
    const heard = hear(bitsOf(ALERT, { ecc: 0 }));
    assertOnlyWarns(heard);
    assert.match(heard.errors[0].message, /unchecked: from 999123456, sinking.* 112 99 91 23 /);
  });

  it("does not let the ECC fill in a symbol that is lost", () => {
    const heard = hear(spoil(bitsOf(ALERT), 9, [DX, RX]));
    assertOnlyWarns(heard);
    assert.deepEqual(heard.damaged, [ALERT.with(8, null)]);
  });

  it("needs both format symbols of an alert, and one of a call that has an address", () => {
    assertOnlyWarns(hear(spoil(bitsOf(ALERT), 0, [DX, RX])));
    assert.deepEqual(hear(spoil(bitsOf(TEST_CALL), 0, [DX, RX])).symbols, [TEST_CALL]);
  });

  const RELAY = [116, 112, ...COAST, 112, ...SHIP, ...DETAILS, 100, 127];
  for (const [name, symbols] of Object.entries({
    "a command in the identity": ALERT.with(3, 106),
    "digits for a nature": ALERT.with(6, 5),
    "a nature that does not exist": ALERT.with(6, 120),
    "a fifth quadrant": ALERT.with(7, 45),
    "a latitude of 95 degrees": ALERT.with(7, 19).with(8, 51),
    "70 minutes": ALERT.with(11, 70),
    "half a position": ALERT.with(11, 126),
    "25 o'clock": ALERT.with(12, 25),
    "an alert that asks for an acknowledgement": ALERT.with(15, 117),
    "a symbol too few": ALERT.toSpliced(14, 1),
    "half a casualty": RELAY.with(9, 126),
    "a relay with the category routine": RELAY.with(1, 100),
  })) {
    it(`refuses ${name}, though the ECC is right`, () => assertOnlyWarns(hear(bitsOf(symbols))));
  }

  it("warns of an alert whose format is wiped out", () => {
    assertOnlyWarns(hear(spoil(spoil(bitsOf(ALERT), 0, [DX, RX]), 1, [DX, RX])));
  });

  it("does not warn of a frame whose symbols contradict its format", () => {
    const { errors, calls } = hear(bitsOf([112, 108, 118, 126, 0, 0, 90, 100, 126, 117, 109, 127]));
    assert.deepEqual([calls, errors], [[], []]);
  });

  it("warns of an alert that breaks off", () => assertOnlyWarns(hear(bitsOf(ALERT).slice(0, 330))));

  it("warns of a damaged relay that follows a plain call of the same station", () => {
    const relay = bitsOf([120, ...COAST, 112, ...SHIP, 112, ...SHIP, ...DETAILS, 100, 117]);
    const { symbols, errors } = hear([...bitsOf(TEST_CALL), ...relay.slice(0, 400)]);
    assert.deepEqual([symbols, errors.length], [[TEST_CALL], 1]);
  });

  it("gives no warning beside a call, however much of its phasing is cut off", () => {
    for (let cut = 0; cut <= 110; cut += 10) {
      const { symbols, damaged } = hear(bitsOf(ALERT).slice(cut));
      assert.deepEqual([cut, symbols, damaged], [cut, [ALERT], []]);
    }
  });

  it("tells of other damaged calls, but not as a fault", () => {
    for (const bits of [bitsOf(TEST_CALL, { ecc: 0 }), bitsOf(TEST_CALL.with(15, 12))]) {
      const { calls, errors, damaged } = hear(bits);
      assert.deepEqual([calls, errors, damaged.length], [[], [], 1]);
    }
  });

  it("never gives another call than the one sent, however its bits are hit", () => {
    const hits = fc.array(fc.tuple(fc.nat(539), fc.array(fc.nat(1), { maxLength: 40 })));
    const outcomes = new Set();
    checkProperty(
      fc.property(hits, (all) => {
        const hit = (bits, [at, values]) => bits.toSpliced(at, values.length, ...values);
        const { symbols } = hear(all.reduce(hit, bitsOf(ALERT)), { before: 0, after: 0 });
        outcomes.add(symbols.length);
        for (const each of symbols) assert.deepEqual(each, ALERT);
      }),
      100,
    );
    assert.deepEqual([...outcomes].sort(), [0, 1]);
  });

  it("gives the symbols that were sent or nothing, whatever they are", () => {
    const changes = fc.array(fc.tuple(fc.nat(22), fc.nat(127)), { maxLength: 2 });
    checkProperty(
      fc.property(fc.constantFrom(ALERT, TEST_CALL, RELAY), changes, (call, all) => {
        const sent = all.reduce((each, [at, symbol]) => each.with(at % call.length, symbol), call);
        const { symbols } = hear(bitsOf(sent), { before: 0, after: 0 });
        assert.deepEqual(symbols, all.length === 0 || symbols.length > 0 ? [sent] : []);
      }),
      100,
    );
  });
});

for (const band of ["vhf", "mf-hf"]) {
  describe(`DscDecoder with repeats on ${band}`, () => {
    const copy = bitsOf(ALERT);
    const lost = (index) => spoil(copy, index, [DX, RX]);
    const burst = (...copies) => hear(copies.flat(), { band });

    it("gives a burst as one call, and again when its last copy adds the expansion", () => {
      assert.deepEqual(burst(copy, copy, copy, copy, copy).repeated, [false]);
      const last = bitsOf(ALERT, { expansion: DECIMALS });
      const { calls, repeated, errors } = burst(copy, copy, copy, last, last);
      assert.deepEqual(
        [calls.map(({ expanded }) => expanded), repeated, errors],
        [[false, true], [false, true], []],
      );
    });

    it("does not warn of damaged copies before or after a good one", () => {
      const { symbols, errors } = burst(lost(9), lost(9), copy, lost(4), lost(12));
      assert.deepEqual([symbols, errors], [[ALERT], []]);
    });

    it("reads copies together that are each too damaged", () => {
      const { symbols, errors } = burst(lost(4), lost(9));
      assert.deepEqual([symbols, errors], [[ALERT], []]);
    });

    it("warns once of a burst that is damaged throughout", () => {
      assertOnlyWarns(burst(lost(9), lost(9), lost(9), lost(9), lost(9)));
    });

    it("keeps two vessels apart, and warns of the one that was damaged", () => {
      const other = ALERT.with(5, 70);
      assert.deepEqual(burst(copy, bitsOf(other), copy).symbols, [ALERT, other]);
      const { symbols, errors } = burst(lost(9), bitsOf(other));
      assert.deepEqual([symbols, errors.length], [[other], 1]);
    });

    it("knows a copy with a wrong identity by its ECC", () => {
      const { symbols, errors } = burst(copy, spoil(copy, 4, [DX, RX], wordOf(77)));
      assert.deepEqual([symbols, errors], [[ALERT], []]);
    });

    it("gives an alert again after its cancellation", () => {
      const cancellation = [116, 112, ...SHIP, 110, ...SHIP, ...DETAILS, 109, 127];
      const { symbols } = burst(copy, bitsOf(cancellation), copy);
      assert.deepEqual(symbols, [ALERT, cancellation, ALERT]);
    });

    it("takes a sixth copy for the next burst", () => {
      assert.deepEqual(burst(...Array(10).fill(copy)).repeated, [false, false]);
    });

    it("gives the same alert again after a pause", () => {
      const audio = audioOf(copy, { band, after: band === "vhf" ? 4 : 40 });
      assert.deepEqual(decode([audio, audio], { band }).repeated, [false, false]);
    });
  });
}
