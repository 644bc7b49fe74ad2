const assert = require("node:assert/strict");
const {
  formatPosition,
  parsePosition,
  positionIn,
  rangeBetween,
} = require("../../../dist/lib/alarm/position");
const { checkProperty, fc } = require("../../support/properties");

const at = (latitude, longitude) => ({ latitude, longitude });

describe("an alarm's positions", () => {
  it("reads them as charts, plotters and phones write them", () => {
    for (const value of [
      "50.5, -4.25",
      "50.5,-4.25",
      " +50.5 −4.25 ",
      "50,5; -4,25",
      "50,5 -4,25",
      "50.5° N, 4.25° W",
      "50 30N 004 15W",
      "50-30.0n 004-15,0w",
      "N50 30.000 W004 15.000",
      "N 50°30' W 4°15'",
      `50°30'00"N 4°15'00"W`,
      "50°30′00″N, 4°15′00″W",
      { lat: 50.5, lon: -4.25 },
      at(50.5, -4.25),
    ]) {
      assert.deepEqual(parsePosition(value), at(50.5, -4.25), String(value));
    }
  });

  it("refuses what is no position, or could be two", () => {
    const texts = [
      "50,5",
      "50.5",
      "91, 0",
      "0, 181",
      "50 60N 4 0W",
      "50.5 30N 4W",
      "-50N 4W",
      "4W 50N",
    ];
    for (const value of [...texts, "50 30 4 15", "JO01", 5, at("50", "4"), at(NaN, 0)]) {
      assert.throws(() => parsePosition(value), { code: "INVALID_INPUT" }, String(value));
    }
  });

  it("reads back what it writes, and survives any text", () => {
    const angle = (limit) => fc.double({ min: -limit, max: limit, noNaN: true });
    checkProperty(
      fc.property(angle(90), angle(180), fc.string(), (latitude, longitude, noise) => {
        const text = formatPosition(at(latitude, longitude), 3);
        const read = positionIn(text);
        assert.ok(Math.abs(read.latitude - latitude) + Math.abs(read.longitude - longitude) < 4e-5);
        assert.ok(Math.abs(positionIn(text + noise)?.latitude ?? 0) <= 90);
      }),
    );
  });

  it("gives range and bearing along the great circle", () => {
    // From Los Angeles to New York it is 2144 NM, on a course that begins at 66°.
    const { nauticalMiles, bearing } = rangeBetween(
      parsePosition("33 57N 118 24W"),
      parsePosition("40 38N 73 47W"),
    );
    assert.deepEqual([Math.abs(nauticalMiles - 2144) < 2, bearing], [true, 66]);
    assert.deepEqual(rangeBetween(at(0, 179.5), at(0, -179.5)), { nauticalMiles: 60, bearing: 90 });
    assert.deepEqual(rangeBetween(at(50, -4), at(49, -4)), { nauticalMiles: 60, bearing: 180 });
    assert.deepEqual(rangeBetween(at(50, -4), at(50, -4)), { nauticalMiles: 0, bearing: 0 });
  });
});
