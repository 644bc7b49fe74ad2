const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { assertHas } = require("../support/dsc");
const { useFlows } = require("../support/flow");

describe("radio-sim's dsc-call", () => {
  const startFlow = useFlows();

  /** `play` gives `radio-sim` a payload, and returns the call that `dsc-parse` makes of it. */
  async function start(properties, ...others) {
    const flow = await startFlow([
      { id: "sim", type: "radio-sim", wires: [["parse"]], ...properties },
      { id: "parse", type: "dsc-parse" },
      ...others,
    ]);
    const play = async (payload) => {
      await flow.send("sim", { payload });
      return (await flow.nextSent("parse")).payload;
    };
    return { flow, play };
  }

  it("plays an alert on an Inject node's timestamp, with no connection", async () => {
    const { flow, play } = await start({ command: "dsc-call" });
    assertHas(await play(Date.now()), {
      kind: "alert",
      mmsi: "999123456",
      nature: "sinking",
      position: { latitude: 50.2, longitude: -4.5 },
      voiceFrequency: 2_182_000,
      verified: true,
    });
    assert.deepEqual(flow.complaints(), []);
  });

  it("takes the kind from a payload of plain text", async () => {
    const { play } = await start({ command: "dsc-call" });
    assertHas(await play("position request"), { kind: "position-request" });
  });

  it("takes the kind from the form, and the details from the payload", async () => {
    const { play } = await start({ command: "dsc-call", value: "urgency" });
    assertHas(await play({ kind: "alert", channel: 67, name: "Puffin" }), {
      category: "urgency",
      name: "PUFFIN",
      dscFrequency: 156_525_000,
      voiceFrequency: 156_375_000,
    });
  });

  it("takes the command alone, and the example of the docs, from the payload", async () => {
    const page = readFileSync(join(__dirname, "../../docs/dsc.md"), "utf8");
    const { play } = await start({});
    assertHas(await play("dsc-call"), { kind: "alert" });
    assertHas(await play(JSON.parse(/```json([^`]+)/.exec(page)[1])), {
      kind: "relay",
      vesselInDistress: null,
      nature: "man-overboard",
    });
  });

  it("works beside the commands of a connection", async () => {
    const { play } = await start(
      { connection: "hal" },
      { id: "hal", type: "hal-connection", port: "sim" },
    );
    assertHas(await play({ command: "dsc-call", value: "test" }), { kind: "test" });
  });

  it("refuses a real MMSI, and a device's command without a connection", async () => {
    const { flow } = await start({});
    await assert.rejects(flow.send("sim", { payload: { command: "dsc-call", mmsi: 232001234 } }), {
      code: "INVALID_INPUT",
      message: /begin with 999/,
    });
    await assert.rejects(flow.send("sim", { payload: "unplug" }), {
      code: "NOT_CONNECTED",
      message: /only dsc-call works without one/,
    });
    assert.deepEqual(flow.sent("sim"), []);
  });
});
