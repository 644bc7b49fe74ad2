const assert = require("node:assert/strict");
const { NODE_RED_MAIN } = require("../../dist/dev/harness/node-red");
const { assertHas, callOf, sentence } = require("../support/dsc");
const { useFlows } = require("../support/flow");

const ALERT = `${sentence("CDDSC,12,9991234560,12,05,09,1501200430,1200,,,S,")}\r\n`;
const VHF_ALERT = `${sentence("CDDSC,12,9996543210,12,00,00,1501200430,1200,,,S,")}\r\n`;
const PARSE = { id: "parse", type: "dsc-parse", wires: [["alarm"]] };
const ALARM = { id: "alarm", type: "radio-alarm" };

describe("radio-alarm", () => {
  const startFlow = useFlows();
  const change = (flow, topic) => flow.nextSent("alarm", (message) => message.topic === topic);
  const payloads = (flow, output) => flow.sent("alarm", output).map(({ payload }) => payload);

  it("sends the alarm, the siren and each change, and shows how things stand", async () => {
    const flow = await startFlow([PARSE, { ...ALARM, position: "50 09.1N 005 03.9W" }]);
    await flow.status("alarm", /^no alarm$/);
    await flow.send("parse", { payload: ALERT });
    const raised = await change(flow, "raised");
    assert.deepEqual([raised.alarms, payloads(flow, 0)], [[raised.payload], [raised.payload]]);
    assertHas(raised.payload, {
      lat: 50.2,
      lon: -4.5,
      range: { nauticalMiles: 21.9, bearing: 82 },
    });
    assert.equal((await flow.status("alarm", /^SOUNDING: MAYDAY sinking/)).fill, "red");

    await flow.send("alarm", { payload: "acknowledge" });
    assert.equal((await change(flow, "acknowledged")).by, "message");
    await flow.status("alarm", /^acknowledged: MAYDAY/);
    await flow.send("alarm", { payload: { command: "clear", id: raised.payload.id } });
    const cleared = await change(flow, "cleared");
    assert.deepEqual([cleared.alarms, cleared.payload.deleted], [[], true]);
    assert.deepEqual(payloads(flow, 1), [true, false]);

    await flow.send("alarm", { payload: "log", filename: "log.csv" });
    const log = await change(flow, "log");
    assert.deepEqual([log.filename, log.payload.split("\r\n").length], ["log.csv", 5]);
  });

  it("repeats the siren, and keeps the alarm in sight after an error", async () => {
    const flow = await startFlow([PARSE, { ...ALARM, repeatSeconds: "0.05" }]);
    await flow.send("parse", { payload: ALERT });
    await flow.until("three repeats", () => payloads(flow, 1).length > 3);
    await assert.rejects(flow.send("alarm", { payload: { command: "mute" } }), {
      code: "INVALID_INPUT",
    });
    await flow.send("parse", { payload: VHF_ALERT });
    await flow.status("alarm", /^SOUNDING: MAYDAY sinking .* \(\+1\)$/);
  });

  it("tunes each receiver only for an alarm in its bands, unless its frequency is filled in", async () => {
    const tuners = {
      hf: { type: "skanti-tune", connection: "skanti" },
      fixed: { type: "skanti-tune", connection: "other", frequency: "4125 kHz" },
      vhf: { type: "opto-tune", connection: "opto" },
    };
    const flow = await startFlow([
      ...["skanti", "other"].map((id) => ({
        id,
        type: "skanti-connection",
        port: "sim",
        baud: 2400,
      })),
      { id: "opto", type: "opto-connection", port: "sim" },
      ...Object.entries(tuners).map(([id, node]) => ({ id, ...node })),
      PARSE,
      { ...ALARM, wires: [Object.keys(tuners)] },
    ]);
    await flow.send("parse", { payload: ALERT + VHF_ALERT });
    await flow.send("alarm", { payload: { id: "bilge", text: "Bilge high" } });
    const finished = () => Object.keys(tuners).flatMap((id) => flow.all("done", id));
    await flow.until("every tuner", () => finished().length === 9);
    const tuned = (id) => flow.sent(id).map(({ payload }) => [payload.frequency, payload.mode]);
    assert.deepEqual([tuned("hf"), tuned("vhf")], [[[2_182_000, "usb"]], [[156_800_000, "nfm"]]]);
    assert.deepEqual(
      tuned("fixed").map(([frequency]) => frequency),
      Array(3).fill(4_125_000),
    );
    assert.deepEqual(flow.complaints(), []);
  });

  it("raises one alarm for each of a real driver's emergencies, with both Tait nodes wired", async () => {
    const tait = { connection: "tait", wires: [["alarm"]] };
    const flow = await startFlow([
      { id: "tait", type: "tait-connection", port: "sim", sdmCallerId: "receive-only" },
      { id: "in", type: "tait-in", ...tait },
      { id: "sdm", type: "tait-sdm-in", ...tait },
      { id: "sim", type: "radio-sim", connection: "tait" },
      ALARM,
    ]);
    await flow.status("sdm", /^connected/);
    const simulate = (command, value) => flow.send("sim", { payload: { command, value } });
    for (const [command, value] of [
      ["sdm", { from: "10101", text: "clear" }],
      ["sdm", { from: "50505", text: "Man down", emergency: true }],
      ["position-report", { from: "60606", latitude: -43.53, longitude: 172.63, emergency: true }],
    ]) {
      await simulate(command, value);
      await flow.nextSent("sdm");
    }
    await simulate("call", "12345");
    await simulate("emergency-call", "40404");
    const last = await flow.nextSent(
      "alarm",
      (m) => m.topic === "raised" && /40404/.test(m.payload.id),
    );
    assert.deepEqual(
      last.alarms.map(({ text }) => text),
      ["EMERGENCY 50505 Man down", "EMERG 00060606 43-31S 172-37E", "EMERGENCY 40404"],
    );
    assert.equal(payloads(flow, 0).length, 3);
  });

  it("raises fault alarms from a Catch node, a Status node and a connection's event", async () => {
    const flow = await startFlow([
      { id: "opto", type: "opto-connection", port: "sim" },
      { id: "skanti", type: "skanti-connection", port: "sim", name: "HF watch" },
      { id: "vhf", type: "opto-in", connection: "opto", name: "VHF watch" },
      {
        id: "hf",
        type: "skanti-in",
        connection: "skanti",
        events: ["connection"],
        wires: [["alarm"]],
      },
      { id: "status", type: "status", scope: ["vhf", "alarm"], wires: [["alarm"]] },
      { id: "catch", type: "catch", wires: [["alarm"]] },
      PARSE,
      ALARM,
    ]);
    for (const id of ["vhf", "hf"]) await flow.status(id, /^connected/);
    for (const id of ["opto", "skanti"]) flow.simulator(id).unplug();
    flow.inject("parse", { payload: ALERT.replace("1501", "1601") });
    await flow.until("three alarms", () => payloads(flow, 0).length === 3);
    assert.deepEqual(
      payloads(flow, 0)
        .map(({ text }) => text)
        .sort(),
      ["DEAF WATCH HF watch", "DEAF WATCH VHF watch", "MAYDAY? Damaged DSC call"],
    );
    flow.simulator("opto").plugIn();
    assert.match((await change(flow, "cancelled")).payload.summary, /^HEARS AGAIN.*VHF watch/);
  }).timeout(60_000);

  it("runs in spite of wrong settings and a missing broker, and says so", async () => {
    const wrong = { position: "the harbour", repeatSeconds: "often", broker: "gone" };
    const flow = await startFlow([PARSE, { ...ALARM, ...wrong }]);
    await flow.send("parse", { payload: ALERT });
    assert.equal((await change(flow, "raised")).payload.range, null);
    await flow.until("three errors", () => flow.complaints().length === 3);
    for (const words of [/position must be/, /repeatSeconds must be/, /not published/]) {
      assert.match(flow.complaints().join(), words);
    }
  });

  for (const kind of ["full", "flows", "nodes"]) {
    it(`sounds again after a deploy of the kind "${kind}", without a second alarm`, async () => {
      const flow = await startFlow([PARSE, ALARM]);
      await flow.send("parse", { payload: ALERT });
      await change(flow, "raised");
      await flow.deploy([PARSE, { ...ALARM, name: "Changed" }], kind);
      await change(flow, "restored");
      await flow.send("parse", { payload: ALERT });
      await change(flow, "updated");
      assert.deepEqual([payloads(flow, 0).length, payloads(flow, 1)], [1, [true, true]]);
    });
  }

  it("passes on an alarm that comes as the flows stop, once they run again", async () => {
    const tune = { id: "tune", type: "skanti-tune", connection: "skanti" };
    const nodes = [
      { id: "skanti", type: "skanti-connection", port: "sim", baud: 2400 },
      { ...ALARM, wires: [["tune"]] },
      tune,
    ];
    const flow = await startFlow(nodes);
    const payload = { id: "late", text: "Late", frequency: "4125 kHz" };
    require(NODE_RED_MAIN).events.once("flows:stopping", () => flow.inject("alarm", { payload }));
    await flow.deploy(nodes);
    assert.equal((await flow.nextSent("tune")).payload.frequency, 4_125_000);
    assert.equal(payloads(flow, 0).length, 1);
  });

  it("is named in the error of a node that is given a DSC call itself", async () => {
    const nodes = [
      { id: "hf", type: "skanti-tune", connection: "skanti" },
      { id: "vhf", type: "opto-tune", connection: "opto" },
      { id: "sdm", type: "tait-sdm-send", connection: "tait", to: "CREW0001" },
    ];
    const connections = nodes.map(({ connection: id }) => ({
      id,
      type: `${id}-connection`,
      port: "sim",
    }));
    const flow = await startFlow([...connections, ...nodes]);
    for (const { id } of nodes) {
      await assert.rejects(flow.send(id, { payload: callOf(ALERT) }), {
        code: "INVALID_INPUT",
        message: /\. To act on a DSC call, wire radio-alarm in between\.$/,
      });
    }
  });

  it("switches the siren off when it is deleted, and says where its alarms are", async () => {
    const flow = await startFlow([PARSE, ALARM]);
    await flow.send("parse", { payload: ALERT });
    await change(flow, "raised");
    await flow.deploy([PARSE], "nodes");
    assert.deepEqual(payloads(flow, 1), [true, false]);
    assert.match(flow.complaints().join(), /with open alarms \(1\)\. They are kept in .*alarm/);
  });
});
