const assert = require("node:assert/strict");
const { homedir } = require("node:os");
const { DEVICE_CHECKS } = require("../../../dist/lib/check");
const { TextMask } = require("../../../dist/lib/check/masking");
const { TaitParser } = require("../../../dist/lib/tait/codec/frames");
const { checkProperty, fc } = require("../../support/properties");
const { assertReplays } = require("../../support/replay");
const { readingOf, rig, textsOf } = require("./rig");

const latin1 = (text) => Buffer.from(text, "latin1");

function masked(device, text, isConnected = true) {
  const frame = DEVICE_CHECKS[device].mask({ bytes: latin1(text) }, isConnected);
  return frame ? frame.bytes.toString("latin1") : text;
}

/** The whole report as text, with its hex turned back into characters. */
function allOf(report) {
  return JSON.stringify(report) + textsOf(report, "received").join("");
}

describe("the masking of a report", () => {
  const SECRETS = ["19741503", "7654321", "4000010", "Meet at the mill", "N50W004", "Bob's tone"];

  async function checkBusyRadio(options) {
    const { simulator, check } = rig("tait", { serialNumber: "19741503" });
    const talk = () => {
      simulator.sendMessage("r", "14000FF7654321-4000010");
      simulator.sendMessage("s", "Meet at the mill.\r");
      simulator.sendMessage("z", "N50W004");
      simulator.sendMessage("p", "22Bob's tone");
    };
    simulator.duringNext(talk, "q4");
    return check(options);
  }

  it("hides a Tait's serial number, callers and messages everywhere, and still replays", async () => {
    const report = await checkBusyRadio();
    assert.deepEqual(
      SECRETS.filter((secret) => allOf(report).includes(secret)),
      [],
    );
    assert.deepEqual([report.masked, readingOf(report, "serial number").value], [true, "00000000"]);
    const frames = new TaitParser().push(latin1(textsOf(report, "received").join("")));
    assert.ok(frames.some(({ kind }) => kind === "ring"));
    assert.ok(frames.every(({ kind }) => kind !== "noise"));
    await assertReplays(report);
  });

  it("can be turned off", async () => {
    const report = await checkBusyRadio({ mask: false });
    assert.deepEqual(
      SECRETS.filter((secret) => !allOf(report).includes(secret)),
      [],
    );
    assert.equal(report.masked, false);
    await assertReplays(report);
  });

  it("leaves a reading alone that only looks like a caller's identity", async () => {
    const { simulator, check } = rig("tait");
    simulator.duringNext(() => simulator.sendMessage("r", "00000FF132"), "q4");
    assert.equal(readingOf(await check(), "model").value.code, "132");
  });

  for (const [device, text, expected] of [
    ["tait", "r0E54000FF300002936\r", "r0E54000FF000000044\r"],
    ["tait", "r0714000FFA6\r", "r0714000FFA6\r"],
    ["tait", "s02Hi7A\r", "s02XX7B\r"],
    ["tait", "s002D\r", "s002D\r"],
    ["tait", "m0813203.02A2\r", "m0813203.02A2\r"],
    ["tait", "-0301q9E\r", "-0301q9E\r"],
    ["tait", "s02Hi00\r", "XXXXXXX\r"],
    ["opto", "\xfe\xfe\xe0\x80\x7f\x08\x15\xfd", "\xfe\xfe\xe0\x80\x7f\x08\x00\xfd"],
    ["opto", "\xfe\xfe\xe0\x80\x7f\x08\x99\xfd", "\xfe\xfe\xe0\x80\x7f\x08\x99\xfd"],
    ["opto", "\xfe\xfe\x00\x86\x20\x00M0ABC\xfd", "\xfe\xfe\x00\x86XXXXXXX\xfd"],
    ["opto", "\xfe\xfe\xe1\xa4\x20\x00M0ABC\xfd", "\xfe\xfe\xe1\xa4XXXXXXX\xfd"],
    ["opto", "$GPRMC", "XXXXXX"],
  ]) {
    it(`turns the ${device}'s ${JSON.stringify(text)} into its literal bytes`, () => {
      assert.equal(masked(device, text), expected);
    });
  }

  for (const protocol of ["cu", "opto", "tait", "hal"]) {
    it(`hides what other equipment sends on the port of a ${protocol} check`, async () => {
      const { simulator, clock, check } = rig(protocol);
      simulator.write = () => {};
      let host;
      simulator.attach = (each) => ((host = each), () => (host = undefined));
      const talk = () => {
        host?.receive(latin1("$GPRMC,123519,A,4807.038,N,01131.000,E*6A\r\n>"));
        clock.after(100, talk);
      };
      talk();
      const report = await check({
        baud: DEVICE_CHECKS[{ cu: "skanti" }[protocol] ?? protocol].rates[0],
      });
      assert.equal(report.outcome, "no answer");
      assert.ok(textsOf(report, "received").length > 0);
      assert.doesNotMatch(allOf(report), /4807|01131|GPRMC/);
    });
  }

  it("keeps the length of any frame", () =>
    checkProperty(
      fc.property(
        fc.constantFrom(...Object.keys(DEVICE_CHECKS)),
        fc.uint8Array({ minLength: 1, maxLength: 40 }),
        fc.boolean(),
        (device, bytes, isConnected) => {
          const text = Buffer.from(bytes).toString("latin1");
          assert.equal(masked(device, text, isConnected).length, text.length);
        },
      ),
    ));

  it("gives any message of a Tait a size and a checksum that fit", () =>
    checkProperty(
      fc.property(
        fc.constantFrom(..."snrpvz"),
        fc.string({ minLength: 8, maxLength: 40 }),
        (identifier, parameters) => {
          const body = identifier + parameters.length.toString(16).toUpperCase().padStart(2, "0");
          const sumOf = (text) => latin1(text).reduce((sum, byte) => sum + byte, 0);
          const checksum = (-sumOf(body + parameters) & 0xff).toString(16).toUpperCase();
          const result = masked("tait", `${body}${parameters}${checksum.padStart(2, "0")}\r`);
          assert.ok(result.startsWith(body) && result.length === parameters.length + 6);
          assert.equal((sumOf(result.slice(0, -3)) + parseInt(result.slice(-3), 16)) % 256, 0);
        },
      ),
    ));

  for (const [port, text, expected] of [
    ["tcp://radio:4001", "The radio is not at radio:4001.", "The radio is not at HOST:4001."],
    ["rfc2217://Shack.example:1", "shack.example:1 hung up", "HOST:1 hung up"],
    ["tcp://[fd00::5]:1", "tcp://[fd00::5]:1 or fd00::5:1", "tcp://[HOST]:1 or HOST:1"],
    ["/dev/serial/by-id/usb-FTDI_A50285BI", "on /dev/serial/by-id/usb-FTDI_A50285BI.", "on PORT."],
    ["/dev/ttyUSB0", `/dev/ttyUSB0 and ${homedir()}/x`, "/dev/ttyUSB0 and HOME/x"],
  ]) {
    it(`hides what ${port} tells in a sentence`, () => {
      assert.equal(new TextMask(port).text(text), expected);
    });
  }
});
