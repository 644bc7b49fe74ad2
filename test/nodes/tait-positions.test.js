const assert = require("node:assert/strict");
const { useFlows } = require("../support/flow");

const radio = (id, more) => ({ id, type: "tait-connection", port: `sim:${id}`, ...more });
const node = (id, type, more) => ({ id, type, connection: "BASE0001", ...more });
const PLACE = { latitude: 58.0337, longitude: -20.2565 };

describe("Tait nodes: positions", () => {
  const startFlow = useFlows();

  async function start(nodes) {
    const flow = await startFlow(nodes);
    for (const { id } of nodes.filter(({ type }) => type === "tait-connection")) {
      await flow.until(id, () => flow.driver(id).state.status === "connected");
    }
    flow.simulate = (id, command, value) => flow.send(id, { payload: { command, value } });
    return flow;
  }

  it("gives a report's position to each tait-sdm-in, and its emergency to tait-in", async () => {
    const flow = await start([
      radio("BASE0001"),
      node("sim", "radio-sim"),
      node("in", "tait-sdm-in"),
      node("bytes", "tait-sdm-in", { output: "buffer" }),
      node("events", "tait-in", { events: ["emergency"] }),
    ]);
    await flow.simulate("sim", "position-report", { from: 8001, ...PLACE, emergency: true });
    const { sdm } = await flow.nextSent("in");
    const { time } = sdm.position;
    assert.deepEqual(sdm.position, { ...PLACE, speedKnots: 0, time, fresh: true, unit: "8001" });
    assert.deepEqual([sdm.emergency, (await flow.nextSent("bytes")).payload.length], [true, 17]);
    await flow.status("in", /EMERGENCY 58\.0337, -20\.2565 from 00008001/);
    assert.deepEqual(
      flow.sent("events").map(({ payload }) => payload),
      [{ source: "position", active: true, from: "00008001", position: sdm.position }],
    );
    await flow.simulate("sim", "sdm", Buffer.from([0x82, 0x80, 0x02]));
    await flow.status("in", /no GPS fix from 8002/);
  });

  it("moves a simulated radio, which reports in each form", async () => {
    const flow = await start([
      ...[radio("BASE0001"), radio("CARS8001")],
      node("car", "radio-sim", { connection: "CARS8001" }),
      node("in", "tait-sdm-in"),
    ]);
    await flow.simulate("car", "position", { ...PLACE, speedKnots: 900, course: 0 });
    let latitude = PLACE.latitude - 1e-4;
    const forms = ["nmea", "text"].map((form) => ({ to: "BASE0001", form }));
    for (const value of ["BASE0001", ...forms]) {
      await flow.simulate("car", "report-position", value);
      const { from, position } = (await flow.nextSent("in")).sdm;
      assert.deepEqual([from, position.latitude > latitude], ["CARS8001", true]);
      ({ latitude } = position);
    }
    await assert.rejects(flow.simulate("car", "position", "here"), { code: "INVALID_INPUT" });
    await flow.simulate("car", "tx-inhibit", true);
    await assert.rejects(flow.simulate("car", "report-position", "BASE0001"), { code: "REJECTED" });
  });

  it("locates a unit with no other node, and keeps the rest of the message", async () => {
    const flow = await start([radio("BASE0001"), radio("CARS8001"), node("where", "tait-locate")]);
    const { payload, topic } = await flow.send("where", { payload: "cars8001", topic: "kept" });
    assert.deepEqual([payload.latitude, payload.unit, topic], [-43.5, "8001", "kept"]);
    await flow.status("where", /-43\.5000, 172\.6000/);
    assert.deepEqual(flow.complaints(), []);
  });

  it("fails a locate with its code, and sends nothing on", async () => {
    const flow = await start([
      radio("BASE0001", { simulatedCcdi: "2" }),
      node("where", "tait-locate", { timeoutMs: "200" }),
    ]);
    const fails = (payload, code) => assert.rejects(flow.send("where", { payload }), { code });
    await fails(Date.now(), "INVALID_INPUT");
    await fails("CARS****", "INVALID_INPUT");
    await fails({ to: "CARS8001", method: "nmea" }, "UNSUPPORTED");
    await fails("CARS8001", "TIMEOUT");
    assert.deepEqual([flow.sent("where"), flow.simulator("BASE0001").sentSdms.length], [[], 1]);
  });
});
