// The manual's examples (4.4 to 4.6), retyped as the modem would send them.
const assert = require("node:assert/strict");
const { packLines } = require("../../../dist/lib/hal/codec/commands");
const { describeReceived, describeSent } = require("../../../dist/lib/hal/codec/describe");
const { HalParser } = require("../../../dist/lib/hal/codec/frames");
const reports = require("../../../dist/lib/hal/codec/replies");
const { SelfTestReader } = require("../../../dist/lib/hal/codec/self-test-report");
const { parseRaw } = require("../../../dist/lib/hal/raw");
const { halBench } = require("./rig");
const { checkProperty, chunksOf, fc } = require("../../support/properties");

const framesOf = (text) => new HalParser().push(Buffer.from(text, "latin1"));
const statusOf = (text) => framesOf(text).at(-1).status;
const linesOf = (text) => text.split("\n");

const LONG_DEMODULATOR = `HAL ST-8000A HF MODEM
DEMODULATOR STATUS
UNIT - 1    CHANNEL - 1    (C01)
--------------------------------
MARK            = 1575 Hz
SPACE           = 2425 Hz
CENTER          = 2000 Hz
SHIFT           = 850 Hz
RATE            = 50 Baud
MODE            = FSK
POLARITY        = NORMAL
HOLD            = OFF
CODE            = ASYNC - 5 LEVEL
REGEN           = OFF
DIVERSITY       = OFF
AMH             = ENABLED
CONTROL         = REMOTE
`;
const LONG_MODULATOR = `HAL ST-8000A HF MODEM
MODULATOR STATUS
UNIT - 1    CHANNEL - 2    (C02)
--------------------------------
MARK            = 1575 Hz
SPACE           = 2425 Hz
CENTER          = 2000 Hz
SHIFT           = 850 Hz
RATE            = 50 Baud
MODE            = FSK
POLARITY        = NORMAL
HOLD            = OFF
MUTE            = OFF
CONTROL         = LOCAL
`;
const SHORT_DEMODULATOR = "C01M1575S2425B0050J0N0H0W5Y0D0A1R1\r";
const G3 = `HAL ST-8000A HF MODEM
CONTROL OPTIONS
PORT JUMPER SETTINGS
--------------------
DATA I/O PORT INPUT [J2] = RS-232
REMOTE CONTROL PORT [J7] = RS-232

CONTROL BOARD SWITCH SETTINGS
-----------------------------
KEYLINE DELAY [SW1-SW2] = 0250 ms
REMOTE CONTROL RATE [SW3] = 9,600 Baud
UNIT NUMBER [SW4] = 1
DEMODULATOR CHANNEL (CH 1) = C01
MODULATOR CHANNEL (CH 2) = C02`;
const G4 = `HAL ST-8000A HF MODEM
SIGNAL STATUS
-------------
DATA I/O TXD INPUT = MARK
DEMOD RXD OUTPUT = SPACE
DATA I/O RTS INPUT = OFF
REMOTE PORT BUSY IN = OFF

RECEIVE SIGNAL LEVEL = -39 dBm
LOSS OF SIGNAL (LOS) = ON

BIT: No Test Active.`;
const G4_IN_LOOPBACK = `HAL ST-8000A HF MODEM
SIGNAL STATUS
-------------
DATA I/O TXD INPUT     =   SPACE
DEMOD RXD OUTPUT       =   SPACE
DATA I/O RTS INPUT     =   OFF
REMOTE PORT BUSY IN    =   OFF

RECEIVE SIGNAL LEVEL   =     0 dBm
LOSS OF SIGNAL (LOS)   =   OFF

BIT T6: Analog Loopback, -20 dBm.`;
const G5 = `HAL ST-8000A HF MODEM
SYSTEM INFORMATION
------------------
FIRMWARE VERSION = 1.7
VERSION DATE =
VERSION CHECKSUM =
RTS-CTS DELAY = 200 ms
DIVERSITY OPTION = NOT INSTALLED`;
const T1 = `HAL ST-8000A HF MODEM
BUILT-IN-TEST (BIT) SUMMARY
---------------------------
1 .. Timer Frequency Test.... PASSED
2 .. EPROM Memory Test..... PASSED
3 .. RAM Memory Test..... PASSED
4 .. EEPROM Memory Test..... PASSED
5 .. Display Test..... PASSED
6 .. Loopback Test #1..... PASSED
7 .. Loopback Test #2..... PASSED
8 .. Loopback Test #3..... PASSED
9 .. Loopback Test #4..... PASSED
A .. Loopback Test #5..... PASSED
B .. Remote Port Test.....
THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG'S BACK 0123456789
THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG'S BACK 0123456789
B .. Remote Port Test..... PASSED
C .. Deadman Timer Test..... PASSED

ST-8000A PASSED ALL TESTS.`;
const ERRORS = {
  0: "SYNTAX ERROR.",
  1: "COMMAND / BOARD-TYPE MISMATCH.",
  2: "UNKNOWN COMMAND.",
  4: "UNIT IS NOT IN REMOTE MODE.",
  5: "BAUD RATE IS TOO LOW. (30 BAUD MIN.)",
  6: "BAUD RATE IS TOO HIGH. (1200 BAUD MAX.)",
  7: "FREQUENCY IS TOO LOW. (300 Hz MIN.)",
  8: "FREQUENCY IS TOO HIGH. (3000 Hz MAX.)",
  9: "INPUT LINE TOO LONG. (80 CHARACTERS MAX.)",
  H: "SHIFT FREQUENCY IS TOO HIGH. (2700 Hz MAX.)",
};

const COMMON = {
  ...{ unit: 1, mark: 1575, space: 2425, center: 2000, shift: 850, baud: 50 },
  ...{ mode: "fsk", polarity: "normal", hold: false, remote: true },
};
const DEMODULATOR = {
  ...{ channel: "demodulator", ...COMMON, code: "async-5" },
  ...{ regeneration: false, diversity: false, autoMarkHold: true },
};
const MODULATOR = { channel: "modulator", ...COMMON, mute: false };

function selfTestOf(text) {
  const reader = new SelfTestReader();
  for (const line of linesOf(text)) reader.read(line);
  return reader.report();
}

describe("the HAL codec", () => {
  for (const [name, dress] of Object.entries({
    CR: (text) => text.replaceAll("\n", "\r"),
    "CR LF": (text) => text.replace(/[\r\n]/g, "\r\n"),
    "lower case": (text) => text.toLowerCase(),
    "the top bit": (text) => text.replace(/./gs, (c) => String.fromCharCode(c.charCodeAt() + 128)),
    "an echo before it": (text) => `C01G${text}`,
  })) {
    it(`reads the statuses of 4.4.2 and 4.4.4 with ${name}`, () => {
      assert.deepEqual(statusOf(dress(LONG_DEMODULATOR)), DEMODULATOR);
      assert.deepEqual(statusOf(dress(LONG_MODULATOR)), { ...MODULATOR, remote: false });
      assert.deepEqual(statusOf(dress(SHORT_DEMODULATOR)), DEMODULATOR);
      assert.deepEqual(statusOf(dress("C02M1575S2425B0050J0N0H0U0R1\r")), MODULATOR);
    });
  }

  it("reads the forms of Tables 4.4 and 4.5", () => {
    const tabled = LONG_DEMODULATOR.replace("1575", "1575.5")
      .replace("FSK", "MARK ONLY")
      .replace("NORMAL", "REVERSE")
      .replace("ASYNC - 5 LEVEL", "SYNC")
      .replace("AMH             = ENABLED", "AUTO MARK HOLD = DISABLED");
    assert.deepEqual(statusOf(tabled), {
      ...{ ...DEMODULATOR, mark: 1575.5, center: 2000.25, shift: 849.5 },
      ...{ mode: "mark-only", polarity: "reverse", code: "sync", autoMarkHold: false },
    });
    assert.equal(statusOf("C17M1575S2425B0050J0N0H0Y0D0A1R1\r").code, null);
    assert.equal(statusOf(SHORT_DEMODULATOR.replace("0050", "0045.5")).baud, 45.5);
    assert.deepEqual(statusOf("C02K2000V0850B0050J0N0H0U0R1\r"), MODULATOR);
  });

  it("takes no line with an impossible address, and no echo, for a status", () => {
    for (const address of ["C02", "C19"]) {
      assert.equal(statusOf(SHORT_DEMODULATOR.replace("C01", address)), undefined, address);
    }
    assert.equal(statusOf("C02R1C01R1M1575S2425B50J0N0H0W5Y0D0A1G\r"), undefined);
  });

  it("names each field that it cannot read, and gives the others", () => {
    for (const [good, bad, ...unread] of [
      ["1575", "15755", "mark", "center", "shift"],
      ["2425", "175", "space", "center", "shift"],
      ["0050", "2050", "baud"],
      ["W5", "W4", "code"],
      ["N0", "", "polarity"],
      ["H0", "H0H1", "hold"],
    ]) {
      const nulls = Object.fromEntries(unread.map((name) => [name, null]));
      const status = statusOf(SHORT_DEMODULATOR.replace(good, bad));
      assert.deepEqual(status, { ...DEMODULATOR, ...nulls, unread });
    }
    assert.deepEqual(statusOf(LONG_DEMODULATOR.replace("= FSK", "= FSJ")).unread, ["mode"]);
  });

  it("reads a status with more fields, another order, or other labels and spacing", () => {
    for (const text of [
      "C01M1575S2425B0050J0N0H0W5Y0D0A1R1Z3\r",
      "> C1, M1575, S2425, B50.00, J0, N0, H0, E0, W5, Y0, D0, A1, R1 *\r",
      "C01R1A1D0Y0W5H0N0J0B0050S2425M1575\r",
      LONG_DEMODULATOR.replaceAll("=", ":"),
      LONG_DEMODULATOR.replace(/ *= /g, "\t").replace("MARK", "MARK Frequency"),
      LONG_DEMODULATOR.replace("HOLD", "FILTER = WIDE\nHOLD").replace("MODEM", "MODEM V2"),
      LONG_DEMODULATOR.replace("(C01)", "").replaceAll(" Hz", ""),
    ]) {
      assert.deepEqual(statusOf(text), DEMODULATOR, text);
    }
  });

  it("takes no other label's value for a field of G4", () => {
    const more = G4.replace("\n\nBIT", "\nLOS LEVEL = -42 dBm\nRTS-CTS DELAY = 200 ms\nBIT");
    assert.deepEqual(reports.parseSignal(linesOf(more)), reports.parseSignal(linesOf(G4)));
    assert.equal(reports.parseSignal(linesOf(G5)), undefined);
  });

  it("reads a self-test with other steps than the manual's", () => {
    const shorter = selfTestOf(T1.replace(/^C .*$/m, ""));
    assert.deepEqual([shorter.passed, shorter.tests.length], [true, 11]);
    const skipping = T1.replace("#5..... PASSED", "#5..... SKIPPED");
    assert.equal(selfTestOf(skipping).passed, true);
    assert.equal(selfTestOf(skipping.replace("PASSED ALL", "FAILED SOME")).passed, false);
  });

  it("reads G3, with and without an invalid switch", () => {
    const switches = {
      ...{ dataPort: "rs-232", remotePort: "rs-232", keylineDelayMs: 250, remoteBaud: 9600 },
      ...{ unitNumber: 1, demodulatorChannel: 1, modulatorChannel: 2, invalid: [] },
    };
    assert.deepEqual(reports.parseSwitches(linesOf(G3)), switches);
    const marked = G3.replace("0250 ms", "02_0 ms <<-- ERROR:INVALID SETTING");
    assert.deepEqual(reports.parseSwitches(linesOf(marked)), {
      ...{ ...switches, keylineDelayMs: null, invalid: ["keylineDelayMs"] },
    });
    assert.ok(framesOf(`${marked}\n`).every(({ kind }) => kind !== "error"));
  });

  it("reads both examples of G4", () => {
    const lines = { rxd: "space", rts: false, busyIn: false };
    assert.deepEqual(reports.parseSignal(linesOf(G4)), {
      ...{ txd: "mark", ...lines, levelDbm: -39, lossOfSignal: true, test: null },
    });
    assert.deepEqual(reports.parseSignal(linesOf(G4_IN_LOOPBACK)), {
      ...{ txd: "space", ...lines, levelDbm: 0, lossOfSignal: false, test: "loopback-20" },
    });
  });

  it("reads G5", () => {
    assert.deepEqual(reports.parseSystem(linesOf(G5)), {
      ...{ firmwareVersion: "1.7", versionDate: null, versionChecksum: null },
      ...{ rtsCtsDelayMs: 200, diversityInstalled: false },
    });
  });

  it("takes the help pages as text, though they name errors and settings", () => {
    for (const [page, heading, entry, others] of [
      [1, "COMMAND SUMMARY", "+.5 Hz = Ex [E0=OFF / E1=ON]", "L2<CR> or L3<CR>"],
      [2, "COMMAND SUMMARY", "CONTROL OPTIONS = G3", "L<CR> or L3<CR>"],
      [3, "KEYPAD TESTS", 'SEND MARK TONE 2nd-BIT-2-ENTER "/~~~"', "L<CR> or L2<CR>"],
    ]) {
      const note = `NOTE: Enter ${others} for more HELP.`;
      const text = `HAL ST-8000A ${heading}   Page ${page} of 3\n-----\n${entry}\n\n${note}`;
      assert.ok(framesOf(`${text}\n`).every(({ kind }) => kind === "text"));
      assert.equal(reports.parseHelp(["", ...linesOf(text), ""], page), text);
      assert.equal(reports.parseHelp(linesOf(text).slice(0, -1), page), undefined);
    }
  });

  it("reads each test message of 4.5", () => {
    for (const [message, test] of [
      ["BIT T2: Sending Constant MARK.", "mark"],
      ["BIT T3: Sending Constant SPACE.", "space"],
      ["BIT T4: Sending Alternating MARK/SPACE.", "alternating"],
      ["BIT T5: Analog Loopback, 0 dBm.", "loopback-0"],
      ["BIT T6: Analog Loopback, -20 dBm.", "loopback-20"],
      ["BIT T7: Analog Loopback, -45 dBm.", "loopback-45"],
    ]) {
      const lines = [message, "Enter T0<CR> to End Test."];
      assert.deepEqual(reports.lastTestStatus(lines), { active: true, test, message });
    }
  });

  it("reads the self-test of Table 4.10", () => {
    const { tests, ...verdict } = selfTestOf(T1);
    assert.deepEqual(verdict, { passed: true, failed: [], summary: "ST-8000A PASSED ALL TESTS." });
    assert.equal(tests.map(({ id }) => id).join(""), "123456789ABC");
    assert.deepEqual(tests[9], { id: "A", name: "Loopback Test #5", passed: true });
  });

  it("calls no self-test passed that has a failure, a gap or no end", () => {
    const broken = T1.replace("RAM Memory Test..... PASSED", "RAM Memory Test..... ** FAILED **");
    assert.deepEqual(selfTestOf(broken).failed, ["RAM Memory Test"]);
    assert.equal(selfTestOf(broken).passed, false);
    assert.equal(selfTestOf(T1.replace("PASSED ALL", "FAILED 1 OF THE")).passed, false);
    assert.equal(selfTestOf(T1.replace(/^5 .*$/m, "")), undefined);
    assert.equal(selfTestOf(T1.replace(/^ST-8000A.*$/m, "")), undefined);
  });

  it("reads all ten errors in both formats, and no echo as one", () => {
    const reasons = new Set();
    for (const [code, words] of Object.entries(ERRORS)) {
      for (const text of [`E${code}\r`, `C01B1GE${code}\r\n`, `* ERROR ${code} - ${words} *\r\n`]) {
        const [frame] = framesOf(text);
        assert.deepEqual([frame.kind, frame.code], ["error", code]);
        reasons.add(frame.reason);
      }
    }
    assert.equal(reasons.size, 10);
    assert.ok(framesOf("C01R1E1G\r\nE0G\r\n").every(({ kind }) => kind === "text"));
  });

  it("starts a second line, addressed again, only when 80 characters are full", () => {
    const lines = (count) =>
      packLines(9, [{ side: "modulator", commands: Array(count).fill("U1") }]);
    assert.deepEqual(lines(32), [`C17R1C18R1${"U1".repeat(32)}GC17G`]);
    assert.equal(lines(33)[1], "C17R1C18R1U1GC17G");
  });
});

describe("the HAL codec's properties", () => {
  const examples = [LONG_DEMODULATOR, LONG_MODULATOR, SHORT_DEMODULATOR, G3, G4, G5, T1];
  const damaged = fc
    .tuple(fc.constantFrom(...examples), fc.nat(400), fc.nat(20), fc.uint8Array({ maxLength: 300 }))
    .map(([text, at, cut, junk]) =>
      Buffer.concat([Buffer.from(text.slice(0, at)), junk, Buffer.from(text.slice(at + cut))]),
    );

  it("gives the same frames however the bytes are cut", () => {
    const cut = damaged.chain((bytes) => fc.tuple(fc.constant(bytes), chunksOf(bytes)));
    checkProperty(
      fc.property(cut, ([bytes, chunks]) => {
        const parser = new HalParser();
        const frames = chunks.flatMap((chunk) => parser.push(chunk));
        assert.deepEqual(frames, new HalParser().push(bytes));
      }),
    );
  });

  it("survives any damage, and reads the next status", () => {
    checkProperty(
      fc.property(damaged, (bytes) => {
        const frames = new HalParser().push(
          Buffer.concat([bytes, Buffer.from(`\r${LONG_DEMODULATOR}`)]),
        );
        assert.deepEqual(frames.at(-1).status, DEMODULATOR);
        assert.ok(frames.every((frame) => frame.bytes.length <= 240 && describeReceived(frame)));
        assert.equal(typeof describeSent(bytes), "string");

        const lines = frames.map(({ text }) => text);
        for (const parse of [reports.parseSwitches, reports.parseSignal, reports.parseSystem]) {
          const values = Object.values(parse(lines) ?? {});
          assert.ok(!values.includes(undefined) && !values.includes(NaN));
        }
        const report = selfTestOf(lines.join("\n"));
        assert.ok(!report?.passed || /PASS/i.test(report.summary));
      }),
    );
  });

  it("lets no series of raw commands start a test", async () => {
    const letters = fc.constantFrom(..."TTtt22340019.,  \b\x7f\rCGR\xd4\xb2");
    const text = fc.array(letters, { minLength: 1, maxLength: 5 }).map((each) => each.join(""));
    const { hal, run, line } = halBench({ units: [1], baud: 38400 });
    const startsNothing = async (commands) => {
      await run(hal.raw(1, commands).catch(() => undefined));
      assert.equal(line.unit(1).test, undefined);
      assert.doesNotMatch(line.unit(1).commandLines.join(), /T0*[1-9]/);
    };
    const isAccepted = (commands) => {
      try {
        return Boolean(parseRaw(commands));
      } catch {
        return false;
      }
    };
    await checkProperty(fc.asyncProperty(text.filter(isAccepted), startsNothing));
  });
});
