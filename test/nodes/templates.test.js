const assert = require("node:assert/strict");
const { useFlows } = require("../support/flow");

const template = (name, text) => ({ [name]: text, [`${name}Type`]: "template" });

describe("fields of type template", function () {
  this.timeout(60_000);
  const startFlow = useFlows();

  async function start(device, type, properties) {
    const flow = await startFlow([
      { id: "radio", type: `${device}-connection`, port: "sim" },
      { id: "n", type: `${device}-${type}`, connection: "radio", ...properties },
    ]);
    await flow.status("n", /^connected/);
    const written = [];
    flow.driver("radio").on("frame", ({ direction, hex }) => {
      if (direction === "sent") written.push(Buffer.from(hex.replaceAll(" ", ""), "hex"));
    });
    const ask = async (payload) => (await flow.send("n", { payload })).payload;
    return { flow, ask, wire: () => Buffer.concat(written).toString("latin1") };
  }
  const sender = (properties) => start("tait", "sdm-send", { to: "12345678", ...properties });

  it("fill in an SDM's text and its receiver", async () => {
    const { ask, wire } = await sender({
      ...template("text", "MAYDAY {{payload.mmsi}} {{payload.name}}"),
      ...template("to", "CREW{{payload.crew}}"),
    });
    await ask({ mmsi: "999121212", name: "A&B/C", crew: "0001" });
    assert.match(wire(), /CREW0001MAYDAY 999121212 A&B\/C[\dA-F]{2}\r/);
  });

  it("leave plain text as it is typed", async () => {
    const { ask } = await sender({ text: "MAYDAY {{payload.mmsi}}", textType: "str" });
    assert.equal((await ask({ mmsi: 1 })).text, "MAYDAY {{payload.mmsi}}");
  });

  it("keep a value as the field's text, whatever it looks like", async () => {
    const { ask } = await sender(template("text", "{{payload}}"));
    for (const text of ["{{env.PATH}}", "${PATH}", '{"to":"87654321"}']) {
      const result = await ask(text);
      assert.deepEqual([result.to, result.text], ["12345678", text]);
    }
  });

  for (const [what, properties, message] of [
    ["a CR", template("text", "{{payload.line}}"), /^text holds .* at byte 2/],
    ["a blank text", template("text", "{{payload.a}} {{payload.b}}"), /^text is blank once/],
    ["a blank in place of a default", template("leadInMs", "{{nothing}}"), /^leadInMs is blank/],
    ["a malformed template", template("to", "{{payload.to"), /^to is no valid template/],
    ["an object", template("text", "{{payload}}"), /^text cannot be filled in/],
  ]) {
    it(`refuse ${what}, and send no SDM`, async () => {
      const { ask, wire } = await sender(properties);
      await assert.rejects(ask({ text: "other", line: "a\rb" }), {
        code: "INVALID_INPUT",
        message,
      });
      assert.doesNotMatch(wire(), /12345678/);
    });
  }

  it("give a frequency with its unit", async () => {
    const { flow, ask } = await start(
      "skanti",
      "tune",
      template("frequency", "{{payload.khz}} kHz"),
    );
    await ask({ khz: 2187.5 });
    assert.equal(flow.simulator("radio").txFrequency, 2_187_500);
  });

  it("give a command's value", async () => {
    const properties = { command: "volume", ...template("value", "{{payload.level}}") };
    const { ask } = await start("skanti", "control", properties);
    assert.equal((await ask({ level: 0, value: 50 })).value, 0);
  });
});
