const assert = require("node:assert/strict");
const Mustache = require("mustache");
const { fillTemplate, parseTemplate, sourceOf } = require("../../dist/nodes/framework/template");
const { checkProperty, fc } = require("../support/properties");

const fill = (text, message, outside) =>
  fillTemplate(parseTemplate(text, "text"), "text", message, outside);

describe("a template", () => {
  const payload = {
    mmsi: "999121212",
    html: `<a href="x">&'/=`,
    zero: 0,
    no: false,
    yes: true,
    nothing: null,
    none: [],
    crew: [{ name: "Ann" }, { name: "Bo" }],
    numbers: [1, 2],
    bytes: Buffer.from("abc"),
    at: new Date(0),
  };

  for (const [text, expected] of Object.entries({
    "MAYDAY {{payload.mmsi}}": "MAYDAY 999121212",
    "{{ payload.html }}": payload.html,
    "{{{payload.html}}}{{&payload.html}}": payload.html.repeat(2),
    "{{payload.zero}} {{payload.no}}": "0 false",
    "<{{payload.nothing}}{{payload.missing.deeper}}{{! a comment }}{{>partial}}>": "<>",
    "{{#payload.crew}}{{name}}@{{topic}} {{/payload.crew}}": "Ann@sea Bo@sea ",
    "{{#payload.numbers}}({{.}}){{/payload.numbers}}": "(1)(2)",
    "{{#payload}}{{#yes}}{{mmsi}}{{/yes}}{{#zero}}never{{/zero}}{{/payload}}": "999121212",
    "{{^payload.none}}a{{/payload.none}}{{^payload.crew}}b{{/payload.crew}}": "a",
    "{{payload.numbers}} {{payload.crew.1.name}} {{payload.crew.length}}": "1,2 Bo 2",
    "{{payload.bytes}} {{payload.at}}": "abc 1970-01-01T00:00:00.000Z",
    "{{=< >=}}{{<topic>}}": "{{sea}}",
  })) {
    it(`fills in ${text}`, () => assert.equal(fill(text, { payload, topic: "sea" }), expected));
  }

  it("calls no function of a message or of the context", () => {
    const run = () => assert.fail("It was called");
    const text =
      "<{{run}}{{#run}}a{{/run}}{{flow.run}}{{#flow.run}}b{{/flow.run}}{{list}}{{run.name}}>";
    assert.equal(fill(text, { run, list: [run] }, new Map([["flow.run", run]])), "<>");
    assert.throws(() => fill("{{payload}}", { payload: { toString: run } }), {
      code: "INVALID_INPUT",
      message: /^text cannot be filled in, since \{\{payload\}\} is an object/,
    });
  });

  it("names the field of a malformed template", () => {
    for (const text of ["{{a", "{{#a}}", "{{/a}}", "{{#a}}{{/b}}", "{{{a}}"]) {
      const expected = { code: "INVALID_INPUT", message: /^to is no valid template: Un/ };
      assert.throws(() => parseTemplate(text, "to"), expected, text);
    }
  });

  it("knows the names that are not the message's", () => {
    assert.deepEqual(["env.A", "flow.a.b", "global[disk].a", "flow", "flows.a"].map(sourceOf), [
      { type: "env", key: "A" },
      { type: "flow", key: "a.b" },
      { type: "global", key: "#:(disk)::a" },
      undefined,
      undefined,
    ]);
  });

  const TAGS = ["{{a}}", "{{{b}}}", "{{#a}}", "{{^a}}", "{{/a}}", "{{#c}}", "{{/c}}", "{{c.b}}"];
  const texts = fc
    .array(fc.constantFrom(...TAGS, "{{", "}}", "x", " ", "\n", "<", "${HOME}"), { maxLength: 8 })
    .map((pieces) => pieces.join(""));

  it("puts any value in as it is", () => {
    checkProperty(
      fc.property(fc.oneof(texts, fc.string({ unit: "binary" })), (value) => {
        assert.equal(fill("[{{value}}]", { value, a: "expanded" }), `[${value}]`);
      }),
    );
  });

  it("gives what mustache gives without escaping, or refuses what mustache refuses", () => {
    const simple = fc.constantFrom("", "<&>", 0, 7, true, false, null, [], ["p", "q"]);
    const messages = fc.record({ a: simple, b: simple, c: fc.record({ b: simple }) });
    checkProperty(
      fc.property(texts, messages, (text, message) => {
        let expected;
        try {
          expected = Mustache.render(text, message, {}, { escape: String });
        } catch {
          return assert.throws(() => fill(text, message), { code: "INVALID_INPUT" });
        }
        assert.equal(fill(text, message), expected);
      }),
    );
  });
});
