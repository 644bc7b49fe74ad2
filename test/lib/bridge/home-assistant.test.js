const assert = require("node:assert/strict");
const { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } = require("node:fs");
const { HomeAssistant, withdraw } = require("../../../dist/lib/bridge/home-assistant");
const { checkProperty, fc } = require("../../support/properties");
const { closeRigs, connect, stateFile } = require("../tait/rig");

/** The start of what `printf radio/base | sha256sum` prints. */
const ID = "tait_3025c43a4950d05a225d5f89";
const CHANNEL = "radio/base/home-assistant/channel";
const SIGNAL = "radio/base/home-assistant/signal";
const EMERGENCY = "radio/base/home-assistant/emergency";
const CLEAR = "radio/base/home-assistant/clear-emergency";
const TIME = "2026-01-01T00:00:05.000Z";
const CALM = { active: false, source: null, from: null, time: null, text: null, units: [] };
const SDM = { id: "a", from: "FLEET002", receivedAt: TIME, emergency: false, group: false };

const configTopic = (component, name) => `homeassistant/${component}/${ID}/${name}/config`;

/** A radio, a state file and a broker's retained topics, which outlast each `HomeAssistant`. */
class Site {
  retained = new Map();
  retains = [];
  published = [];
  warnings = [];
  stateFile = stateFile();
  /** While this is a list, the broker is away, and what it would do waits here. */
  held = undefined;

  constructor(rig) {
    this.rig = rig;
  }

  get trackers() {
    return [...this.retained.keys()]
      .filter((topic) => topic.includes("/device_tracker/"))
      .map((topic) => topic.split("/").at(-2));
  }

  parts(changes) {
    const retain = (topic, payload) =>
      new Promise((resolve) => {
        const store = () => {
          if (payload === "") this.retained.delete(topic);
          else this.retained.set(topic, payload);
          resolve();
        };
        this.retains.push([topic, payload]);
        if (this.held) this.held.push(store);
        else store();
      });
    return {
      driver: this.rig.driver,
      clock: this.rig.clock,
      prefix: "radio/base",
      name: "Base",
      discoveryPrefix: "homeassistant",
      allowSend: true,
      maxTrackers: 50,
      stateFile: this.stateFile,
      retain,
      publish: (topic, payload) => this.published.push([topic, payload]),
      warn: (text) => this.warnings.push(text),
      ...changes,
    };
  }

  async start(changes) {
    this.assistant?.close();
    this.assistant = new HomeAssistant(this.parts(changes));
    await this.rig.wait(1000);
  }

  async withdraw() {
    this.assistant?.close();
    withdraw(this.parts());
    await this.rig.wait(0);
  }

  json(topic) {
    return JSON.parse(this.retained.get(topic));
  }

  tell(topic, text, isRetained = false) {
    this.assistant.onMessage(topic, Buffer.from(text), isRetained);
  }

  hear(...identities) {
    for (const identity of identities) this.assistant.onPosition(identity);
  }

  raise(source, from, more) {
    this.assistant.onEmergency({ id: "e", source, active: true, from, time: TIME, ...more });
  }
}

describe("Home Assistant discovery", () => {
  let site;

  async function open(changes, radio = { ccdi: 3 }, options = {}) {
    site = new Site(await connect(radio, options));
    await site.start(changes);
    return site.rig;
  }

  afterEach(async () => {
    site.assistant?.close();
    await closeRigs();
  });

  describe("the radio", () => {
    const common = (name) => ({
      unique_id: `${ID}_${name}`,
      availability_topic: "radio/base/online",
      payload_available: "true",
      payload_not_available: "false",
      qos: 1,
      origin: { name: "node-red-contrib-serial-radio" },
      device: { identifiers: [ID], name: "Base", manufacturer: "Tait", model: "TM8100" },
    });
    const entity = (component, name, fields) => [
      configTopic(component, name),
      { ...common(name), ...fields },
    ];
    const request = {
      name: "Send SDM",
      command_topic: "radio/base/sdm/send",
      command_template:
        "{% set to, _, text = value.partition(': ') %}{{ {'requestId': 'home-assistant-' ~ " +
        "now().timestamp(), 'to': to, 'text': text or none} | tojson }}",
    };

    it("is announced as one device", async () => {
      await open();
      const discovery = [...site.retained.keys()].filter((topic) => topic.endsWith("/config"));
      assert.deepEqual(
        discovery.map((topic) => [topic, site.json(topic)]),
        [
          entity("binary_sensor", "connection", {
            name: "Connection",
            device_class: "connectivity",
            state_topic: "radio/base/connection",
            value_template: "{{ 'ON' if value_json.status == 'connected' else 'OFF' }}",
            json_attributes_topic: "radio/base/connection",
          }),
          entity("sensor", "channel", {
            name: "Channel",
            state_topic: CHANNEL,
            value_template: "{{ value_json.channel }}",
            json_attributes_topic: CHANNEL,
          }),
          entity("sensor", "signal", {
            name: "Signal",
            device_class: "signal_strength",
            state_class: "measurement",
            unit_of_measurement: "dBm",
            state_topic: SIGNAL,
            value_template: "{{ value_json.rssiDbm }}",
          }),
          entity("binary_sensor", "emergency", {
            name: "Emergency",
            device_class: "safety",
            state_topic: EMERGENCY,
            value_template: "{{ 'ON' if value_json.active else 'OFF' }}",
            json_attributes_topic: EMERGENCY,
          }),
          entity("button", "clear_emergency", { name: "Clear emergency", command_topic: CLEAR }),
          entity("event", "sdm", {
            name: "SDM",
            state_topic: "radio/base/home-assistant/sdm",
            event_types: ["received", "emergency"],
          }),
          entity("sensor", "fault", {
            name: "Last fault",
            entity_category: "diagnostic",
            state_topic: "radio/base/fault",
            value_template: "{{ value_json.code }}",
            json_attributes_topic: "radio/base/fault",
          }),
          entity("notify", "send", request),
          entity("text", "send_text", {
            ...request,
            max: 138,
            pattern: "^$|^[A-Za-z0-9*]{1,8}: .+$",
            state_topic: "radio/base/online",
            value_template: "{{ '' }}",
          }),
          entity("sensor", "delivery", {
            name: "Last delivery",
            state_topic: "radio/base/sdm/report",
            value_template: "{{ value_json.delivery }}",
            json_attributes_topic: "radio/base/sdm/report",
          }),
        ],
      );
      assert.deepEqual(site.assistant.subscriptions, [
        "homeassistant/status",
        CLEAR,
        configTopic("device_tracker", "+"),
      ]);
      assert.deepEqual([site.published, site.warnings], [[], []]);
    });

    it("keeps any prefix and name out of ids, discovery topics and templates", async () => {
      await open();
      site.assistant.close();
      const announce = (prefix, name) => {
        rmSync(site.stateFile);
        site.retained.clear();
        new HomeAssistant(site.parts({ prefix, name })).close();
        return [...site.retained]
          .filter(([topic]) => topic.startsWith("homeassistant/"))
          .map(([topic, payload]) => ({ topic, ...JSON.parse(payload) }));
      };
      const templates = (all) => all.map((each) => [each.value_template, each.command_template]);
      const usual = templates(announce("radio/base", "Base"));
      const owners = new Map();
      const pieces = ["a", "A", "/", "_", "-", " ", ".", "ø", "~", "{{ 1 }}", "'", '"', "\\"];
      const text = fc.string({ unit: fc.constantFrom(...pieces), minLength: 1, maxLength: 4 });
      const property = fc.property(text, text, (prefix, name) => {
        const entities = announce(prefix, name);
        assert.deepEqual(templates(entities), usual);
        for (const { topic, unique_id, availability_topic, device } of entities) {
          assert.match(topic, /^homeassistant\/\w+\/[a-zA-Z0-9_-]+\/[a-zA-Z0-9_-]+\/config$/);
          assert.equal(availability_topic, `${prefix}/online`);
          assert.equal(device.name, name.trim() || prefix);
          for (const key of [topic, unique_id, device.identifiers[0]]) {
            assert.equal(owners.get(key) ?? prefix, prefix);
            owners.set(key, prefix);
          }
        }
      });
      checkProperty(property, 100);
    });
  });

  describe("channel and signal", () => {
    it("shows a change of channel at once, and the signal at the next reading", async () => {
      const rig = await open({}, { ccdi: 3, zones: [1, 2] });
      rig.radio.selectChannel(7, 2);
      rig.radio.setBusy(true, -71.5);
      await rig.wait(500);
      assert.equal(site.retained.get(CHANNEL), '{"channel":7,"zone":2}');
      await rig.wait(30_000);
      assert.equal(site.retained.get(SIGNAL), '{"rssiDbm":-71.5}');
    });

    it("reads twice a minute, and publishes nothing that is unchanged", async () => {
      const rig = await open();
      rig.written = "";
      site.retains = [];
      await rig.wait(305_000);
      assert.equal(rig.written.match(/q045047/g).length, 10);
      assert.deepEqual(site.retains, []);
    });

    it("has no signal on CCDI 2, and the channel once one is set", async () => {
      const rig = await open({}, { ccdi: 2 });
      assert.equal(site.retained.get(CHANNEL), '{"channel":null,"zone":null}');
      await rig.run(rig.driver.setChannel(3));
      await rig.wait(60_000);
      assert.equal(site.retained.get(CHANNEL), '{"channel":3,"zone":null}');
      assert.equal(site.retained.get(SIGNAL), '{"rssiDbm":null}');
    });

    it("knows neither during an outage, and both after it", async () => {
      const rig = await open();
      rig.radio.setBusy(true, -80);
      rig.radio.unplug();
      await rig.wait(1000);
      assert.equal(site.retained.get(CHANNEL), '{"channel":null,"zone":null}');
      assert.equal(site.retained.get(SIGNAL), '{"rssiDbm":null}');
      await rig.wait(100_000);
      rig.radio.plugIn();
      await rig.run(
        new Promise((resolve) =>
          rig.driver.on("state", () => rig.driver.state.status === "connected" && resolve()),
        ),
      );
      await rig.wait(1000);
      assert.equal(site.retained.get(CHANNEL), '{"channel":1,"zone":null}');
      assert.equal(site.retained.get(SIGNAL), '{"rssiDbm":-80}');
      assert.deepEqual(site.warnings, []);
    });

    it("has one reading at a time, and goes on in silence after one has failed", async () => {
      const rig = await open();
      const failures = [];
      rig.driver.readStatus = () => new Promise((_, reject) => failures.push(reject));
      await rig.wait(600_000);
      rig.radio.unplug();
      rig.radio.plugIn();
      await rig.wait(60_000);
      assert.equal(failures.length, 1);
      failures[0](new Error("no answer"));
      await rig.wait(31_000);
      assert.equal(failures.length, 2);
      assert.equal(site.retained.get(SIGNAL), '{"rssiDbm":null}');
      assert.deepEqual(site.warnings, []);
    });

    it("writes nothing to a radio in Transparent mode", async () => {
      const rig = await open();
      await rig.run(rig.driver.enterTransparent());
      rig.written = "";
      await rig.wait(120_000);
      assert.equal(rig.written, "");
    });
  });

  describe("received SDMs", () => {
    it("become events, except for position reports", async () => {
      await open();
      site.assistant.onSdm({ ...SDM, text: '{{ 1 }} "ø"' });
      site.assistant.onSdm({ ...SDM, text: "x", position: { latitude: 1, longitude: 2 } });
      site.assistant.onSdm({ ...SDM, from: null, text: "\x01", hex: "01", emergency: true });
      assert.deepEqual(site.published, [
        [
          "radio/base/home-assistant/sdm",
          '{"event_type":"received","id":"a","from":"FLEET002","text":"{{ 1 }} \\"ø\\"",' +
            '"receivedAt":"2026-01-01T00:00:05.000Z","group":false}',
        ],
        [
          "radio/base/home-assistant/sdm",
          '{"event_type":"emergency","id":"a","from":null,"text":"\\u0001",' +
            '"receivedAt":"2026-01-01T00:00:05.000Z","group":false,"hex":"01"}',
        ],
      ]);
    });
  });

  describe("an emergency", () => {
    it("of another unit outlasts a restart, until it is cleared", async () => {
      await open();
      assert.deepEqual(site.json(EMERGENCY), CALM);
      site.raise("call", "FLEET002");
      site.raise("position", "FLEET003");
      site.raise("sdm", "FLEET002", { text: "Help" });
      site.retained.clear();
      await site.start();
      assert.equal(
        site.retained.get(EMERGENCY),
        '{"active":true,"source":"sdm","from":"FLEET002","time":"2026-01-01T00:00:05.000Z",' +
          '"text":"Help","units":["FLEET003","FLEET002"]}',
      );
      site.tell(CLEAR, "PRESS");
      assert.deepEqual(site.json(EMERGENCY), CALM);
      await site.start();
      assert.deepEqual(site.json(EMERGENCY), CALM);
    });

    it("is not cleared by a retained press, or by the removal of one", async () => {
      await open();
      site.raise("call", null);
      site.tell(CLEAR, "PRESS", true);
      site.tell(CLEAR, "");
      assert.equal(site.json(EMERGENCY).active, true);
    });

    it("of the radio itself ends with its mode, and leaves those of others", async () => {
      await open();
      site.raise("mode", null);
      assert.deepEqual(site.json(EMERGENCY), { ...CALM, active: true, source: "mode", time: TIME });
      site.raise("mode", null, { active: false });
      assert.deepEqual(site.json(EMERGENCY), CALM);
      site.raise("mode", null);
      site.raise("call", null);
      site.raise("mode", null, { active: false });
      assert.deepEqual(site.json(EMERGENCY), { ...CALM, active: true, source: "call", time: TIME });
    });

    it("names the latest 50 units", async () => {
      await open();
      for (let unit = 1; unit <= 52; unit++) site.raise("call", String(unit));
      const { units } = site.json(EMERGENCY);
      assert.deepEqual([units.length, units[0], units.at(-1)], [50, "3", "52"]);
    });
  });

  describe("trackers", () => {
    it("are announced once for each unit", async () => {
      await open();
      site.retains = [];
      site.hear("FLEET002", "FLEET002");
      assert.deepEqual(
        site.retains.map(([topic, payload]) => [topic, JSON.parse(payload)]),
        [
          [
            configTopic("device_tracker", "FLEET002"),
            {
              name: null,
              unique_id: `${ID}_FLEET002`,
              json_attributes_topic: "radio/base/position/FLEET002",
              source_type: "gps",
              availability_topic: "radio/base/online",
              payload_available: "true",
              payload_not_available: "false",
              qos: 1,
              origin: { name: "node-red-contrib-serial-radio" },
              device: { identifiers: [`${ID}_FLEET002`], name: "FLEET002", via_device: ID },
            },
          ],
        ],
      );
    });

    it("are not given to what is no identity", async () => {
      await open();
      site.hear("unknown", "", "A/B", "+", "#", "{{A}}", "A\n", "Ø", "A".repeat(17), null);
      assert.deepEqual([site.trackers, site.warnings], [[], []]);
    });

    it("stop at the limit with one warning, also after a restart", async () => {
      await open({ maxTrackers: 2 });
      site.hear("A", "B", "C", "D", "A");
      assert.deepEqual(site.warnings, [
        "Home Assistant has its limit of 2 trackers, so C and further units get none. " +
          "Raise the limit, or delete a unit in Home Assistant.",
      ]);
      site.retained.clear();
      await site.start({ maxTrackers: 2 });
      site.hear("C");
      assert.deepEqual(site.trackers, ["A", "B"]);
    });

    it("are removed beyond a lower limit, and a limit of 0 gives no warning", async () => {
      await open();
      site.hear("A", "B", "C");
      await site.start({ maxTrackers: 1 });
      assert.deepEqual(site.trackers, ["A"]);
      await site.start({ maxTrackers: 0 });
      site.hear("A");
      assert.deepEqual([site.trackers, site.warnings], [[], []]);
    });

    it("give up their place when they are deleted in Home Assistant", async () => {
      await open({ maxTrackers: 2 });
      site.hear("A", "B");
      const [a, b] = ["A", "B"].map((unit) => configTopic("device_tracker", unit));
      site.tell(b, site.retained.get(b), true);
      site.tell(a, "");
      site.retains = [];
      site.tell(a, "");
      assert.deepEqual(site.retains, []);
      site.hear("C");
      await site.start({ maxTrackers: 2 });
      assert.deepEqual(site.trackers, ["B", "C"]);
    });
  });

  describe("a birth message", () => {
    it("has everything announced again within 5 s, and nothing sent", async () => {
      const rig = await open();
      site.hear("A");
      site.raise("call", "A");
      const before = new Map(site.retained);
      site.retains = [];
      site.tell("homeassistant/status", "offline");
      await rig.wait(10_000);
      assert.deepEqual(site.retains, []);
      site.tell("homeassistant/status", "online");
      await rig.wait(5000);
      assert.deepEqual(new Map(site.retains), before);
      assert.equal(site.retains.length, 14);
      assert.deepEqual([site.published, rig.radio.sentSdms], [[], []]);
    });

    it("is answered at most twice a minute, and the last one always", async () => {
      const rig = await open();
      site.retains = [];
      for (let second = 0; second < 50; second++) {
        site.tell("homeassistant/status", "online");
        await rig.wait(1000);
      }
      assert.equal(site.retains.length, 2 * 13);
      await rig.wait(300_000);
      assert.equal(site.retains.length, 3 * 13);
    });

    it("is heard under another discovery prefix, and in its usual place", async () => {
      const rig = await open({ discoveryPrefix: "house/found" });
      for (const topic of ["homeassistant/status", "house/found/status"]) {
        assert.ok(site.assistant.subscriptions.includes(topic));
        site.retains = [];
        site.tell(topic, "online");
        await rig.wait(60_000);
        assert.equal(site.retains[0]?.[0], `house/found/binary_sensor/${ID}/connection/config`);
      }
    });
  });

  describe("removal", () => {
    const ofOldPrefix = () =>
      [...site.retained.keys()].filter((topic) => topic.includes(ID) || topic.startsWith("radio/"));

    it("takes the ways to send when sending is turned off, and nothing else", async () => {
      await open();
      await site.start({ allowSend: false });
      assert.deepEqual(
        site.retains.filter(([, payload]) => payload === "").map(([topic]) => topic),
        [
          configTopic("notify", "send"),
          configTopic("text", "send_text"),
          configTopic("sensor", "delivery"),
        ],
      );
      assert.doesNotMatch([...site.retained.values()].join(), /sdm\/send/);
    });

    it("takes all of an earlier prefix, even if the broker is away for a whole run", async () => {
      await open();
      site.hear("A");
      site.held = [];
      await site.start({ prefix: "boat" });
      assert.equal(ofOldPrefix().length, 14);
      site.held = undefined;
      await site.start({ prefix: "boat" });
      assert.deepEqual([ofOldPrefix(), site.retained.size], [[], 14]);
      site.retains = [];
      await site.start({ prefix: "boat" });
      assert.deepEqual(
        site.retains.filter(([, payload]) => payload === ""),
        [],
      );
    });

    it("by withdraw takes everything, and forgets it only once the broker has that", async () => {
      await open();
      site.hear("A");
      site.held = [];
      await site.withdraw();
      site.held = undefined;
      await site.withdraw();
      assert.deepEqual([site.retained.size, existsSync(site.stateFile)], [0, false]);
      site.retains = [];
      await site.withdraw();
      assert.deepEqual([site.retains, site.warnings], [[], []]);
    });

    it("that is confirmed late leaves the next bridge's file alone", async () => {
      const rig = await open();
      const held = (site.held = []);
      await site.start({ allowSend: false });
      await site.withdraw();
      site.held = undefined;
      await site.start();
      site.hear("A");
      const stored = readFileSync(site.stateFile, "utf8");
      for (const store of held) store();
      await rig.wait(0);
      assert.equal(readFileSync(site.stateFile, "utf8"), stored);
    });
  });

  describe("the state file", () => {
    it("is read in version 1, without the entries that make no sense", async () => {
      site = new Site(await connect({ ccdi: 3 }));
      writeFileSync(
        site.stateFile,
        '{"version":1,"retained":["old/a","old/#",7,""],"removing":["old/b"],' +
          '"units":["A","a/b","A",null,"B"],"emergencies":[3,{"from":"B"},' +
          '{"source":"call","from":"A","time":"2026-01-01T00:00:05.000Z","text":null}]}',
      );
      await site.start();
      assert.deepEqual(
        site.retains.filter(([, payload]) => payload === "").map(([topic]) => topic),
        ["old/b", "old/a"],
      );
      assert.deepEqual([site.trackers, site.json(EMERGENCY).units], [["A", "B"], ["A"]]);
    });

    for (const content of ["{", "[]", '{"version":2,"units":["A"]}']) {
      it(`gives a warning and stops nothing when it holds ${content}`, async () => {
        site = new Site(await connect({ ccdi: 3 }));
        writeFileSync(site.stateFile, content);
        await site.start();
        assert.deepEqual([site.retained.size, site.warnings.length], [13, 1]);
        assert.match(site.warnings[0], /^Cannot read .*state\.json/);
      });
    }

    it("gives one warning while it cannot be written, and is written when it can", async () => {
      const rig = await open();
      mkdirSync(`${site.stateFile}.new`);
      site.hear("A", "B");
      site.raise("call", "A");
      site.retained.clear();
      await site.start();
      await rig.wait(120_000);
      assert.deepEqual([site.trackers, site.json(EMERGENCY).active], [["A", "B"], true]);
      assert.equal(site.warnings.length, 1);
      assert.match(site.warnings[0], /^Cannot write .*state\.json/);
      rmSync(`${site.stateFile}.new`, { recursive: true });
      await rig.wait(31_000);
      assert.deepEqual(JSON.parse(readFileSync(site.stateFile, "utf8")).units, ["A", "B"]);
    });
  });

  it("does nothing more once it is closed, even in the middle of a reading", async () => {
    const rig = await open();
    site.assistant.close();
    const listeners = () => ["state", "channel"].map((name) => rig.driver.listenerCount(name));
    const before = listeners();
    site.assistant = new HomeAssistant(site.parts());
    site.tell("homeassistant/status", "online");
    site.assistant.close();
    site.retains = [];
    site.tell("homeassistant/status", "online");
    site.hear("A");
    site.raise("call", "A");
    site.assistant.onSdm({ ...SDM, text: "x" });
    await rig.wait(1000);
    rig.written = "";
    await rig.wait(120_000);
    assert.deepEqual([site.retains, site.published, listeners()], [[], [], before]);
    assert.doesNotMatch(rig.written, /q045047/);
  });
});
