const assert = require("node:assert/strict");
const { callOf, sentence } = require("../../support/dsc");

const COAST = "0099900020";
const SHIP = "9991234560";

describe("the voice frequency of a DSC call", () => {
  for (const [what, text, kHz] of [
    ["a call: the first of the pair", "$CTDSC,20,0099900020,00,09,26,043930041010,,,,R,*30", 4393],
    [
      "an acknowledgement: the second of the pair",
      "$CTDSC,20,0099900020,00,09,26,041010043930,,,,B,*20",
      4393,
    ],
    [
      "an acknowledgement with one frequency",
      "$CTDSC,20,0099900020,00,09,26,041460262626,,,,B,*2A",
      4146,
    ],
    [
      "a call without its first frequency",
      "$CTDSC,20,0099900020,00,09,26,262626041460,,,,R,*3A",
      4146,
    ],
    [
      "a frequency that begins like no information",
      "$CTDSC,20,0099900020,00,09,26,262626261450,,,,B,*29",
      26_145,
    ],
    ["seven digits", "$CTDSC,20,0099900020,00,09,26,4043932540410125,,,,R,*30", 4393.25],
    [
      "seven digits in an acknowledgement",
      "$CTDSC,20,0099900020,00,09,26,4041012540439325,,,,B,*20",
      4393.25,
    ],
    [
      "seven digits beside no information",
      "$CTDSC,20,0099900020,00,09,26,4043932526262626,,,,R,*37",
      4393.25,
    ],
    ["a VHF channel", "$CDDSC,16,0099900020,10,00,26,900067,,,,S,*2D", 156_375],
    [
      "a VHF channel beside no information",
      "$CDDSC,16,0099900020,10,00,26,900067262626,,,,S,*29",
      156_375,
    ],
    ["an area call on a duplex channel", "$CDDSC,02,1500101010,08,01,26,900026,,,,S,*2B", 161_900],
    ["a call with no proposal", "$CTDSC,16,0099900020,10,09,26,,,,,S,*3C", 8291],
    [
      "an alert that names no kind of communication",
      "$CTDSC,12,9991234560,,05,26,1501200430,1200,,,S,*33",
      8291,
    ],
    ["a test", "$CTDSC,20,0099900020,08,18,26,,,,,R,*31", null],
    [
      "a test's acknowledgement with frequencies",
      "$CTDSC,20,0099900020,08,18,26,084145084145,,,,B,*21",
      null,
    ],
    ["a telex call", "$CTDSC,16,0099900020,08,13,26,,,,,S,*3E", null],
    [
      "a telex call that names the DSC frequency",
      "$CTDSC,16,0099900020,08,15,26,084145,,,,S,*34",
      null,
    ],
    ["an alert that goes on by telex", "$CTDSC,12,9991234560,,05,13,1501200430,1200,,,S,*35", null],
    ["a data call on VHF", "$CDDSC,20,9991234560,00,06,26,900072,,,,R,*2F", null],
    ["a position request", "$CDDSC,20,9991234560,08,21,26,,,,,R,*2E", null],
    ["a station that cannot comply", "$CTDSC,20,0099900020,00,04,02,041010043930,,,,B,*2B", null],
  ]) {
    it(`is ${kHz === null ? "none" : `${kHz} kHz`} for ${what}`, () => {
      assert.equal(callOf(text, { frequency: "8414.5 kHz" }).voiceFrequency, kHz && kHz * 1000);
    });
  }

  const kHzOn = (channel, sender) => {
    const text = sentence(`CDDSC,16,${sender},08,00,26,${900_000 + Number(channel)},,,,S,`);
    const { voiceFrequency } = callOf(text, { frequency: "156.525 MHz" });
    return voiceFrequency && voiceFrequency / 1000;
  };

  it("is the same for a ship and a coast station on each simplex channel", () => {
    const simplex = {
      6: 156_300,
      8: 156_400,
      9: 156_450,
      10: 156_500,
      11: 156_550,
      12: 156_600,
      13: 156_650,
      14: 156_700,
      15: 156_750,
      16: 156_800,
      17: 156_850,
      67: 156_375,
      68: 156_425,
      69: 156_475,
      71: 156_575,
      72: 156_625,
      73: 156_675,
      74: 156_725,
      75: 156_775,
      76: 156_825,
      77: 156_875,
      87: 157_375,
      88: 157_425,
      1019: 156_950,
      1078: 156_925,
      2006: 160_900,
      2019: 161_550,
      2078: 161_525,
    };
    for (const [channel, kHz] of Object.entries(simplex)) {
      assert.deepEqual([channel, kHzOn(channel, SHIP), kHzOn(channel, COAST)], [channel, kHz, kHz]);
    }
  });

  it("is 4.6 MHz higher for a coast station on each duplex channel", () => {
    const duplex = {
      1: 156_050,
      2: 156_100,
      3: 156_150,
      4: 156_200,
      5: 156_250,
      7: 156_350,
      18: 156_900,
      19: 156_950,
      20: 157_000,
      21: 157_050,
      22: 157_100,
      23: 157_150,
      24: 157_200,
      25: 157_250,
      26: 157_300,
      27: 157_350,
      28: 157_400,
      60: 156_025,
      61: 156_075,
      62: 156_125,
      63: 156_175,
      64: 156_225,
      65: 156_275,
      66: 156_325,
      78: 156_925,
      79: 156_975,
      80: 157_025,
      81: 157_075,
      82: 157_125,
      83: 157_175,
      84: 157_225,
      85: 157_275,
      86: 157_325,
    };
    for (const [channel, kHz] of Object.entries(duplex)) {
      assert.deepEqual(
        [channel, kHzOn(channel, SHIP), kHzOn(channel, COAST)],
        [channel, kHz, kHz + 4600],
      );
    }
  });

  it("is channel 16 where a call proposes channel 70", () => {
    assert.equal(kHzOn(70, SHIP), 156_800);
  });

  it("is none for a number that is no marine channel", () => {
    for (const channel of [0, 29, 59, 89, 116, 3016]) assert.equal(kHzOn(channel, COAST), null);
  });
});
