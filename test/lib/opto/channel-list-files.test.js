const assert = require("node:assert/strict");
const { loadChannels, readChannels } = require("../../../dist/lib/opto/channel-list");
const { DCS_CODES } = require("../../../dist/lib/opto/tuning");
const { summarize } = require("./list-summary");

async function summaryOf(...lines) {
  return summarize(await readChannels(lines.join("\n")));
}

describe("channel lists: exports", () => {
  it("reads CHIRP's layout, where only the tone mode makes a squelch", async () => {
    const summary = await summaryOf(
      "Location,Name,Frequency,Duplex,Offset,Tone,rToneFreq,cToneFreq,DtcsCode,DtcsPolarity,RxDtcsCode,CrossMode,Mode,TStep,Skip,Power,Comment",
      "1,Open,145.200000,,0.600000,,67.0,71.9,025,NN,031,Tone->Tone,FM,5.00,,5W,",
      "2,Sent,145.225000,-,0.600000,Tone,67.0,71.9,025,NN,031,Tone->Tone,NFM,5.00,S,5W,",
      "3,Both,145.250000,,0.600000,TSQL,67.0,71.9,025,NN,031,Tone->Tone,FM,5.00,P,5W,",
      "4,Code,145.275000,,0.600000,DTCS,67.0,71.9,025,RN,031,Tone->Tone,FM,5.00,,5W,",
      "5,Inverted,145.300000,,0.600000,DTCS,67.0,71.9,025,NR,031,Tone->Tone,FM,5.00,,5W,",
      "6,X1,145.325000,,0.600000,Cross,67.0,71.9,025,NN,031,Tone->DTCS,FM,5.00,,5W,",
      "7,X2,145.350000,,0.600000,Cross,67.0,71.9,025,NN,031,->Tone,FM,5.00,,5W,",
      "8,X3,145.375000,,0.600000,Cross,67.0,71.9,025,NN,031,DTCS->,FM,5.00,,5W,",
      "9,,119.100000,,0.600000,,67.0,71.9,025,NN,031,Tone->Tone,AM,5.00,,5W,Tower",
      "10,Digital,439.450000,,0.600000,,67.0,71.9,025,NN,031,Tone->Tone,DV,5.00,,5W,",
      "11,HF,28.500000,,0.600000,,67.0,71.9,025,NN,031,Tone->Tone,USB,5.00,,5W,",
    );
    assert.deepEqual(summary, [
      "145.2 nfm Open",
      "145.225 nfm Sent skip",
      "145.25 nfm Both 71.9 priority",
      "145.275 nfm Code 025",
      "145.3 nfm Inverted 244",
      "145.325 nfm X1 031",
      "145.35 nfm X2 71.9",
      "145.375 nfm X3",
      "119.1 am Tower",
      11,
      12,
    ]);
  });

  it("reads RT Systems' layouts, also one after another", async () => {
    const summary = await summaryOf(
      ",Receive Frequency,Transmit Frequency,Operating Mode,Name,Show Name,Tone Mode,CTCSS,DCS,User CTCSS,Skip,",
      '1,147.06000,147.66000,FM,"Hill, East",0,Tone,94.8,051,0,Scan,',
      "2,147.09000,147.69000,FM Narrow,Ridge,0,T Sql,94.8,051,0,Skip,",
      "3,,,,,,,,,,,",
      "Channel Number,Receive Frequency,Operating Mode,Name,Tone Mode,CTCSS,Rx CTCSS,DCS,DCS Polarity,Lockout",
      "4,444.10000,FM,Vale,T Sql,94.8 Hz,103.5 Hz,51,Both N,Off",
      "5,444.12500,FM,Pier,DCS,94.8 Hz,103.5 Hz,51,Both N,On",
      "6,444.15000,FM,Mast,D Code,94.8 Hz,103.5 Hz,51,Both N,Off",
    );
    assert.deepEqual(summary, [
      "147.06 nfm Hill, East",
      "147.09 nfm Ridge 94.8 skip",
      "444.1 nfm Vale 103.5",
      "444.125 nfm Pier 051 skip",
      "444.15 nfm Mast",
    ]);
  });

  it("reads RadioReference's layout, where the output is what one hears", async () => {
    const summary = await summaryOf(
      '"Frequency Output","Frequency Input","FCC Callsign",Agency/Category,Description,"Alpha Tag","PL Output Tone","PL Input Tone",Mode,"Class Station Code",Tag',
      '154.250000,158.85000,XX1,Town,"Fire dispatch","Fire 1","127.3 PL","67.0 PL",FMN,RM,Fire',
      '155.100000,0.00000,XX2,Town,"Road crews",,"143 DPL",,FMN,BM,Works',
      '146.700000,146.10000,XX3,Club,Repeater,Rptr,CSQ,"67.0 PL",FM,RM,Ham',
      '460.200000,465.20000,XX4,Town,Police,PD,"3A1 NAC",,P25,RM,Law',
    );
    const channels = [
      "154.25 nfm Fire 1 127.3 [Fire]",
      "155.1 nfm Road crews 143 [Works]",
      "146.7 nfm Rptr [Ham]",
    ];
    assert.deepEqual(summary, [...channels, 5]);
  });
});

describe("channel lists: a user's own sheet", () => {
  for (const [header, cell] of [
    ["Frequency", "156,8"],
    ["Frequency", "156800"],
    ["Frequency", "156800000"],
    ["Frequency", "156.800.000"],
    ["Frequency", "156 800 000 Hz"],
    ["Frequency", "1.568E+08"],
    ["Frequency", "156.80000000000001"],
    ["Frequency", "'156.8"],
    ["Frequency (kHz)", "156,800"],
    ["Frequency (kHz)", "156.800,0"],
    ["Frequency (kHz)", "156.8 MHz"],
    ["FREQ_GHZ", "0.1568"],
    ["Fréquence [MHz]", "156.800"],
    ["MHz", "156.8"],
  ]) {
    it(`reads ${cell} under ${header}`, async () => {
      assert.deepEqual(await summaryOf(`Name;${header}`, `A;${cell}`), ["156.8 nfm A"]);
    });
  }

  for (const [cell, tone] of Object.entries({
    "88,5 Hz": "88.5",
    100: "100",
    131: "131",
    23: "023",
    D023N: "023",
    "DCS 754": "754",
    D023I: "047",
    D754I: "116",
  })) {
    it(`reads the tone ${cell}`, async () => {
      assert.deepEqual(await summaryOf("Freq;Tone", `145;${cell}`), [`145 nfm ${tone}`]);
    });
  }

  it("pairs each inverted DCS code with another, both ways", async () => {
    const invert = async (codes) => {
      const list = await loadChannels(["Freq,Tone", ...codes.map((c) => `145,D${c}I`)].join("\n"));
      return list.channels.map(({ dcs }) => dcs);
    };
    assert.deepEqual(await invert(await invert(DCS_CODES)), DCS_CODES);
  });

  it("takes a transmit tone for no squelch, and reads flags", async () => {
    const summary = await summaryOf(
      "Frequency,Tx Tone,Mode,Scan,Priority",
      "145.6,88.5,,no,",
      "99.5,,FM,yes,x",
    );
    assert.deepEqual(summary, ["145.6 nfm skip", "99.5 wfm priority"]);
  });

  for (const [row, reason] of [
    ["A,7.1,", /outside the range/],
    ["A,7100,", /whether in MHz, kHz or Hz/],
    ["A,830,", /outside the range/],
    ["A,soon,", /must be a number/],
    ["A,,", /no frequency/],
    ["A,145.5,DMR", /cannot receive mode "DMR"/],
    ["A,162,55,", /162,55 is one number/],
    ['"A,145.5,', /never closed/],
    [`${"A".repeat(100_001)},145.5,`, /100,000 characters/],
  ]) {
    it(`reports ${row.slice(0, 20)} with its row, and keeps the rest`, async () => {
      const text = ["My list", "", "Name,Frequency,Mode", '"B\nb",156.8,', "", row, '"C",121.5,'];
      const { channels, skipped } = await loadChannels(text.join("\r\n"));
      assert.deepEqual(
        channels.map(({ name }) => name),
        ["B b", "C"],
      );
      assert.deepEqual([skipped.length, skipped[0].row], [1, 6]);
      assert.match(skipped[0].reason, reason);
    });
  }

  it("keeps a stray quote and markup as text", async () => {
    const summary = await summaryOf("Name,Frequency", '19" rack,145', "<b>=1+1</b>,146");
    assert.deepEqual(summary, ['145 nfm 19" rack', "146 nfm <b>=1+1</b>"]);
  });

  it("keeps every row of a long list that is full of stray quotes", async () => {
    const rows = Array.from({ length: 700 }, (_, index) => `145,${index}" dish`);
    const { channels } = await loadChannels(["Frequency,Name", ...rows].join("\n"));
    assert.deepEqual(
      channels.map(({ name }) => `145,${name}`),
      rows,
    );
  });

  it("counts rows across batches, with cells of several lines", async () => {
    const rows = Array.from({ length: 1200 }, (_, index) => `"a\nb\n\nc",${index % 100 ? 145 : 1}`);
    const { channels, skipped } = await loadChannels(["Name,Frequency", ...rows].join("\n"));
    assert.equal(channels.filter(({ name }) => name === "a b c").length, 1188);
    assert.deepEqual(
      skipped.map(({ row }) => row),
      Array.from({ length: 12 }, (_, index) => index * 100 + 2),
    );
  });

  it("reads a padded title, a row of units and full-width digits", async () => {
    const summary = await summaryOf(
      "Frequencies;;",
      "Club;;",
      "Name;Freq;",
      ";kHz;",
      "A;１４５,５００;",
    );
    assert.deepEqual(summary, ["145.5 nfm A"]);
  });

  it("keeps the accents of a UTF-8 file with one damaged byte", async () => {
    const file = Buffer.concat([Buffer.from("Freq,Name\n145,Höhe Süd\n146,"), Buffer.of(0xe9, 0)]);
    assert.equal((await loadChannels(file)).channels[0].name, "Höhe Süd");
  });

  it("reports a frequency above the header", async () => {
    assert.deepEqual(await summaryOf("A,145.5", "Name,Frequency", "B,146"), ["146 nfm B", 1]);
  });

  it("says what to do with a file that is not text", async () => {
    await assert.rejects(loadChannels(Buffer.from("PK\x03\x04abc")), /Save it as CSV/);
    const misread = Buffer.from("156.8", "utf16le").toString();
    await assert.rejects(loadChannels(misread), /as a Buffer/);
  });
});

describe("channel lists: without a header", () => {
  const both = ["156.8 nfm", "121.5 am"];
  const named = ["156.8 nfm Ch 16", "121.5 am Guard"];
  for (const [text, expected] of [
    ["156.8\n121.5", both],
    ["156,8\n121,5", both],
    ["156.8, 121.5", both],
    ["156.8 MHz 121.5 MHz", both],
    ["156,8;121,5", both],
    ["156800000,121500000", both],
    ["Frequency (kHz)\n156800\n\n# guard\n121500", both],
    ["Frequencies\n156.8,Ch 16\n121.5,Guard", named],
    ["Ch 16;156,8\nGuard;121,5", named],
    ["156,8 Ch 16\nGuard 121,5", named],
    ["156.8 - Ch 16\n121.5 MHz AM Guard", named],
    ["30,156.8,Ch 16,fm\n31,121.5,Guard,am", named],
    ["156.8\tCh 16\n121.5\tGuard", named],
    ["145, 146, 7.1", ["145 nfm", "146 nfm", 1]],
    ["156.8\nnothing here\n146.94,100.0\n439.5,DMR", ["156.8 nfm", 2, 3, 4]],
  ]) {
    it(`reads ${JSON.stringify(text)}`, async () => {
      assert.deepEqual(await summaryOf(text), expected);
    });
  }
});
