const assert = require("node:assert/strict");
const { parseBrokerOptions } = require("../../../dist/lib/bridge/broker/options");
const { isOutcome } = require("../../../dist/lib/bridge/sdm-queue/outcomes");
const { parseRecords } = require("../../../dist/lib/outbox/recent-records");
const { identityOf } = require("../../../dist/lib/bridge/tait/payloads");
const { readPayload } = require("../../../dist/lib/bridge/tait/requests");
const { parseBrokerUrl, parsePrefix, parseTopic } = require("../../../dist/lib/bridge/values");
const { checkProperty, fc } = require("../../support/properties");

const INVALID = { code: "INVALID_INPUT" };

describe("a broker's address", () => {
  for (const [url, name] of Object.entries({
    "mqtt://Broker.example": "mqtt://broker.example:1883",
    " broker.example:1884 ": "mqtt://broker.example:1884",
    "MQTTS://broker.example/": "mqtts://broker.example:8883",
    "mqtt://[::1]": "mqtt://[::1]:1883",
    "ws://broker.example:9001": "ws://broker.example:9001",
    "wss://broker.example/mqtt?token=secret": "wss://broker.example:443/mqtt",
  })) {
    it(`is read from "${url}"`, () => assert.equal(parseBrokerUrl(url).name, name));
  }

  it("is refused without being quoted, since it may hold a password", () => {
    for (const url of [
      "mqtt://user:secret@host",
      "user:secret@host",
      "mqtt://user:secret",
      "http://secret",
      "mqtt://host/secret",
      "mqtt://host?password=secret",
      "mqtt://host:70000",
      "",
    ]) {
      assert.throws(
        () => parseBrokerUrl(url),
        { ...INVALID, message: /^url must(?!.*secret)/ },
        url,
      );
    }
  });

  it("is refused with TLS settings that it would not use, or a password without a user", () => {
    assert.throws(() => parseBrokerOptions({ url: "mqtt://host", tls: {} }), /mqtts/);
    assert.throws(() => parseBrokerOptions({ url: "mqtt://host", password: "x" }), /needs a user/);
  });

  it("is read or refused, whatever the text", () => {
    const text = fc.tuple(fc.constantFrom("", "mqtt://", "wss://"), fc.string({ unit: "binary" }));
    checkProperty(
      fc.property(text, (parts) => {
        try {
          const { name } = parseBrokerUrl(parts.join(""));
          assert.equal(parseBrokerUrl(name).name, name);
        } catch (error) {
          assert.equal(error.code, "INVALID_INPUT");
        }
      }),
    );
  });
});

describe("a topic", () => {
  it("is refused with what would make a broker close the connection", () => {
    for (const topic of ["", "a/+", "a/#", "a\0", "a\n", "a\x85", "\ud800", "\uffff", {}]) {
      assert.throws(() => parseTopic(topic), INVALID);
    }
    assert.equal(parseTopic("/båt 1/🚤"), "/båt 1/🚤");
  });

  it("loses a last slash as a prefix, and must not be the broker's own", () => {
    assert.equal(parsePrefix(" radio/base/ "), "radio/base");
    for (const prefix of ["/", "$SYS", "x".repeat(201)])
      assert.throws(() => parsePrefix(prefix), INVALID);
  });

  it("takes an identity from the air only if that is letters and digits", () => {
    assert.equal(identityOf({ from: "truck001", position: { unit: "8001" } }), "TRUCK001");
    assert.equal(identityOf({ from: "A/#", position: { unit: "8001" } }), "8001");
    checkProperty(
      fc.property(fc.option(fc.string({ unit: "binary" })), (from) =>
        /^([A-Z0-9]{1,16}|unknown)$/.test(identityOf({ from, position: { unit: null } })),
      ),
    );
  });
});

describe("a request from the broker", () => {
  const read = (payload, identity) => readPayload(Buffer.from(payload), identity);

  it("is JSON, also with numbers or after a byte order mark", () => {
    assert.deepEqual(read('\ufeff{"requestId": 7, "to": 12345678, "text": 0}'), {
      echo: { requestId: 7, to: 12345678, text: 0 },
      key: "7",
      to: "12345678",
      text: "0",
    });
  });

  it("is plain text under an identity, in UTF-8 or else Latin-1, even if it looks like JSON", () => {
    assert.equal(read("Blåbær", "TRUCK001").text, "Blåbær");
    assert.equal(read([0x42, 0xe5], "TRUCK001").text, "Bå");
    assert.equal(read('{"to":"X"}', "TRUCK001").text, '{"to":"X"}');
  });

  for (const [payload, reason, requestId] of [
    ["Hello", /no JSON.*sdm\/send\/IDENTITY/],
    ["", /no JSON/],
    ["null", /must be an object/],
    ["[]", /not an array/],
    ['{"requestId":"a","text":"x"}', /to is missing/, "a"],
    ['{"requestId":"a","to":"TRUCK001","text":null}', /text is missing/, "a"],
    ['{"requestId":"a","to":"TRUCK001","text":{}}', /text must be text/, "a"],
    ['{"requestId":"a","to":"TRUCK001","text":"a\\rq002F"}', /carriage return/, "a"],
    ['{"requestId":{},"to":"TRUCK001","text":"x"}', /requestId must be text/],
    ['{"requestId":1e17,"to":"TRUCK001","text":"x"}', /as text/, 1e17],
    [JSON.stringify({ requestId: "a", to: "TRUCK001", text: "x".repeat(1e6) }), /too large/, "a"],
  ]) {
    it(`is refused with what can be read of it: ${payload.slice(0, 60)}`, () => {
      const { refusal, echo } = read(payload);
      assert.match(refusal.message, reason);
      assert.equal(echo.requestId, requestId);
      assert.ok(JSON.stringify(echo).length < 1000);
    });
  }

  it("is read or refused, whatever its bytes", () => {
    const fields = fc.record({ requestId: fc.jsonValue(), to: fc.string(), text: fc.jsonValue() });
    const payloads = fc.oneof(fc.uint8Array(), fc.json(), fields.map(JSON.stringify));
    checkProperty(
      fc.property(payloads, fc.option(fc.string(), { nil: undefined }), (payload, identity) => {
        const { refusal, text } = read(payload, identity);
        return refusal ? refusal.code === "INVALID_INPUT" : /^[^\r\n\x11\x13]{1,128}$/.test(text);
      }),
    );
  });
});

describe("the file of outcomes", () => {
  it("gives its sound lines, whatever lies between them", () => {
    const line = '\n{"id":"a","delivery":"sent","at":1,"content":"c"}';
    checkProperty(
      fc.property(fc.nat(line.length - 1), fc.oneof(fc.string(), fc.json()), (cut, junk) => {
        assert.equal(
          parseRecords(`${line}${line.slice(0, cut)}\n${junk}${line}`, isOutcome).length,
          2,
        );
      }),
    );
  });
});
