const assert = require("node:assert/strict");
const { readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { EXAMPLES, exampleNames } = require("../support/examples");

describe("the examples", () => {
  const examples = exampleNames().map((name) => ({
    name,
    nodes: require(join(EXAMPLES, `${name}.json`)),
  }));
  const allNodes = examples.flatMap(({ nodes }) => nodes);
  const repeated = (values) => values.filter((value, index) => values.indexOf(value) !== index);

  it("can all be imported into one Node-RED", () => {
    assert.deepEqual(repeated(allNodes.map(({ id }) => id)), []);
    const named = allNodes.filter(({ port }) => /^sim:/.test(port));
    assert.deepEqual(repeated(named.map(({ type, port }) => `${type} ${port}`)), []);
    const bridges = allNodes.filter(({ type }) => type === "tait-mqtt");
    assert.deepEqual(repeated(bridges.map(({ prefix }) => prefix)), []);
  });

  it("need no Function node", () => {
    const types = examples.flatMap(({ nodes }) => nodes.map(({ type }) => type));
    assert.deepEqual([types.includes("tait-mqtt"), types.includes("function")], [true, false]);
  });

  for (const { name, nodes } of examples) {
    it(`${name} is explained, tested, unarmed and on simulators`, () => {
      assert.ok(nodes.some(({ type, info }) => type === "comment" && info?.length > 100));
      const tests = readdirSync(__dirname).map((file) =>
        readFileSync(join(__dirname, file), "utf8"),
      );
      assert.ok(tests.some((text) => text.includes(`${name.split("/")[1]}"`)));
      assert.ok(nodes.every(({ armed }) => !armed));
      for (const { type, port, broker, url } of nodes) {
        if (type.endsWith("-connection")) assert.match(port, /^sim(:|$)/);
        if (type === "mqtt-broker") assert.equal(broker, "127.0.0.1");
        if (type === "radio-broker") assert.equal(url, "mqtt://127.0.0.1:1883");
      }
    });
  }
});
