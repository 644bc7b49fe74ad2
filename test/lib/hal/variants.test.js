// Modems that differ from the manual's examples, or that read the manual in another way.
const assert = require("node:assert/strict");
const { rewriteAnswers } = require("../../support/rewrite");
const { halBench } = require("./rig");

const rewriting = (rewrite) => halBench({ before: (line) => rewriteAnswers(line, rewrite) });

describe("HalDriver and REMOTE", () => {
  for (const isPerChannel of [false, true]) {
    it(`takes and gives back both channels, ${isPerChannel ? "each" : "not"} with its own`, async () => {
      const { hal, run, line } = halBench({ driver: { localOnClose: true } });
      const modem = line.unit(2);
      const remotes = () => [modem.remote, modem.modulatorRemote ?? modem.remote];
      for (const call of [
        () => hal.setRemote(2, true),
        () => hal.setChannel({ unit: 2, preset: "rtty-450" }),
        () => hal.setHalfHertz(2, true),
        () => hal.raw(2, "C04 U1"),
        () => hal.startTest(2, "mark"),
        () => hal.stopTest(2),
        () => hal.copyChannel(2, "modulator"),
      ]) {
        Object.assign(modem, { remote: false, modulatorRemote: isPerChannel ? false : undefined });
        await run(call());
        assert.deepEqual([remotes(), modem.errors], [[true, true], []], String(call));
      }
      await run(hal.setRemote(2, false));
      assert.deepEqual(remotes(), [false, false]);
      await run(hal.setRemote(2, true));
      await run(hal.close());
      assert.deepEqual(remotes(), [false, false]);
    });
  }

  it("shows C01 in REMOTE and C02 in LOCAL, as manual 4.4.2 does", async () => {
    const { hal, run, line } = halBench();
    line.unit(1).modulatorRemote = false;
    const { demodulator, modulator } = await run(hal.readChannels(1));
    assert.deepEqual([demodulator.remote, modulator.remote], [true, false]);
    line.write("C02U1\r");
    await line.clock.advance(50);
    assert.deepEqual(line.unit(1).errors, ["4"]);
  });

  it("gives LOCAL to a modem that refuses the second R0", async () => {
    const { hal, run, line, sent } = rewriting((text) => text.replace(/^C01.*R0\r/, "E4\r$&"));
    await run(hal.setRemote(1, false));
    assert.deepEqual([line.unit(1).remote, sent.at(-1)], [false, "C02R0C01R0GC02G"]);
  });
});

describe("HalDriver's presets", () => {
  it("has the shifts of 425 and 450 Hz", async () => {
    const { hal, run, sent } = halBench();
    for (const shift of [425, 450]) {
      const { modulator } = await run(hal.setChannel({ preset: `rtty-${shift}` }));
      assert.equal(modulator.shift, shift);
      assert.match(sent.at(-1), new RegExp(`M1275S${1275 + shift}B50W5`));
    }
  });
});

describe("HalDriver with answers that are not the manual's", () => {
  it("does everything with one more field in each status", async () => {
    const { hal, run } = rewriting((text) => text.replace(/R[01]\r/, "Z9$&"));
    assert.equal((await run(hal.setChannel({ preset: "dsc" }))).modulator.unread, undefined);
    await run(hal.startTest(1, "mark"));
    await run(hal.stopTest(1));
  });

  it("gives the rest of a status, but confirms no setting that it cannot read", async () => {
    const { hal, run, fails } = rewriting((text) => text.replace(/N[01]/, "N7"));
    const { modulator } = await run(hal.setChannel({ baud: 75 }));
    assert.deepEqual(
      [modulator.baud, modulator.polarity, modulator.unread],
      [75, null, ["polarity"]],
    );
    await fails(
      hal.setChannel({ polarity: "reverse" }),
      "PROTOCOL",
      /not show demodulator polarity/,
    );
  });

  it("gives the rest of each report", async () => {
    const { hal, run } = rewriting((text) =>
      text.replace(/.*BUSY IN.*\r|VERSION DATE =\r|NOTE:.*/g, "").replace("RS-232", "RS-422"),
    );
    const { levelDbm, busyIn, unread } = await run(hal.readSignal(1));
    assert.deepEqual([levelDbm, busyIn, unread], [-10, null, ["busyIn"]]);
    assert.deepEqual((await run(hal.readSwitches(1))).unread, ["dataPort"]);
    assert.equal((await run(hal.readSystem(1))).firmwareVersion, "1.7");
    assert.match(await run(hal.readHelp(1, 2)), /SHOW FIRMWARE/);
  });

  it("reads again where a field is damaged only twice", async () => {
    let damaged = 0;
    const { hal, run } = rewriting((text) =>
      text.replace("dBm", () => (++damaged < 3 ? "dCm" : "dBm")),
    );
    assert.equal((await run(hal.readSignal(1))).levelDbm, -10);
  });

  it("quotes another device's answer, and does not blame the baud rate", async () => {
    const { hal, until } = rewriting(() => "?EH\r\ncmd:\r\n");
    await until(() => hal.state.status === "disconnected");
    assert.match(hal.state.reason, /gives "\?EH", which is not the status of an ST-8000A/);
    assert.doesNotMatch(hal.state.reason, /baud/);
  });
});
