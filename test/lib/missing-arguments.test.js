// The constructors, methods and parameters come from the built declarations, so a new one is tested
// without a change here, unless its parameter needs an entry in `samples`.
const assert = require("node:assert/strict");
const { mkdtempSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const ts = require("typescript");
const library = require("../..");
const { startBroker } = require("../../dist/dev/harness/broker");
const { readDeclarations } = require("../support/declarations");

const { HalSimulator, OptoSimulator, RadioError, TaitSimulator, VirtualClock } = library;

/** These are called while cleaning up, perhaps for a listener that was never added. */
const NEVER_FAIL = ["off", "removeListener", "listenerCount"];

/** What the error calls a parameter, where that is not its name. */
const WORDING = {
  chunk: "NMEA 0183",
  digits: "dtmf",
  input: "channels",
  ms: "the pause",
  number: "unit",
  rx: "the signal strength|frequency",
  tx: "the transmitter's level|txFrequency",
};

/** An alarm without options is not armed, and a new scanner has no scan to hold and no hit to lock out. */
const OWN_REFUSALS = {
  "SkantiDriver.sendAlarm": "NOT_ARMED",
  "OptoScanner.hold": "INVALID_INPUT",
  "OptoScanner.lockout": "INVALID_INPUT",
};

/** For these, undefined or null is a value with a meaning. */
const TAKES = {
  "Outbox.owns id": [undefined, null],
  "SkantiCuSimulator.failSelfTest test": [null],
  "SkantiTuSimulator.failSelfTest test": [null],
};

let broker;

/** How to get an object of each type that is not made with `new` and an optional options object. */
const MAKERS = {
  Outbox: ({ clock, directory }) => new library.Outbox({ clock, directory }),
  Alarms: ({ clock, directory }) => new library.Alarms({ clock, directory }),
  AudioSource: ({ clock }) => new library.AudioSource({ source: "sim", clock }),
  AlarmPublisher: (rig) => new library.AlarmPublisher({ alarms: rig.make("Alarms"), broker }),
  MqttPublisher: ({ directory }) => new library.MqttPublisher({ broker, directory }),
  TaitBridge: (rig) => {
    const driver = new library.TaitDriver({ port: "sim" });
    const bridge = new library.TaitBridge({ driver, broker, directory: rig.directory });
    rig.keep({ close: () => bridge.close().then(() => driver.close()) });
    return bridge;
  },
  HalSimulatedModem: (rig) => rig.make("HalSimulator").unit(),
  OptoSimulatedReceiver: (rig) => rig.make("OptoSimulator").receiver(),
  OptoSimulatedSignal: (rig) => rig.make("OptoSimulator").addSignal({ frequency: "156.8 MHz" }),
  OptoScanner: (rig) => rig.make("OptoDriver").createScanner(),
  SimulatorModemLines: (rig) => rig.make("OptoSimulator").lines,
};

/** A valid value for each required parameter that has another beside it. */
function samples({ clock }) {
  return {
    action: () => undefined,
    audio: Buffer.alloc(0),
    banks: "Marine",
    burst: { kind: "data", data: Buffer.alloc(1) },
    busy: true,
    command: "beep",
    commands: "G",
    channels: ["4125 kHz"],
    display: "mark-space",
    echo: true,
    format: "short",
    from: "modulator",
    listener: () => undefined,
    ms: 1,
    name: "mute",
    number: "12345",
    on: true,
    remote: true,
    "startTest test": "mark",
    unit: 1,
    value: "156.8 MHz",
    channel: 1,
    controls: "enabled",
    next: { frequency: "156.8 MHz", mode: "nfm" },
    "raw command": "q4",
    "send request": { to: "BASE0001", text: "HELLO" },
    "sendSdm request": { to: "BASE0001" },
    "setMode value": "am",
    settings: { preset: "navtex" },
    "start channels": ["156.8 MHz"],
    "transferMode value": "am",
    "tune request": { mode: "usb" },
    "tuneReceiver frequency": "4125 kHz",
    tuning: { frequency: "156.8 MHz" },
    volume: 5,
    which: "tape",
    work: Promise.resolve(),
    chunk: "$CDDSC",
    data: "HELLO",
    digits: "1",
    frequency: "156.8 MHz",
    id: "an id",
    ident: "e",
    input: ["156.8 MHz"],
    line: { baud: 9600, dataBits: 8, parity: "none", stopBits: 1 },
    reason: "a reason",
    "operatorTunes rx": "4125 kHz",
    "setSignal rx": 5,
    simulator: new HalSimulator({ clock }),
    test: 1,
    topic: "a/topic",
    payload: "HELLO",
    to: "BASE0001",
  };
}

class Rig {
  clock = new VirtualClock();
  directory = mkdtempSync(join(tmpdir(), "serial-radio-"));
  /** All that the simulators have sent to their hosts. */
  received = "";
  opened = [];

  make(type) {
    const made = MAKERS[type]?.(this) ?? new library[type]({ clock: this.clock, port: "sim" });
    made.attach?.({ receive: (bytes) => (this.received += bytes.toString("latin1")) });
    return this.keep(made);
  }

  keep(made) {
    // The abstract classes cannot be closed.
    const isAbstract = [library.Simulator, library.SkantiSimulator].includes(made?.constructor);
    if (made?.close && !isAbstract) this.opened.push(made);
    return made;
  }

  async close() {
    for (const made of this.opened)
      await (made instanceof library.Driver ? this.clock.run(made.close()) : made.close());
    rmSync(this.directory, { recursive: true, force: true });
  }
}

/** Every exported constructor and function, and the methods of all that can be made. */
function findCallables() {
  const { checker, exported, membersOf } = readDeclarations();
  const found = [];

  const addMethods = (owner, type, targetOf) => {
    for (const { name, valueDeclaration: signature } of membersOf(type)) {
      if (!signature?.parameters || ts.isAccessor(signature) || NEVER_FAIL.includes(name)) continue;
      const call = (rig, values) => targetOf(rig)[name](...values);
      found.push({ title: `${owner}.${name}`, name, signature, call });
    }
  };

  for (const { name, symbol } of exported) {
    const declaration = symbol.valueDeclaration;
    const addOwnMethods = () =>
      addMethods(name, checker.getDeclaredTypeOfSymbol(symbol), (rig) => rig.make(name));
    if (!library[name]) {
      if (MAKERS[name]) addOwnMethods();
    } else if (ts.isFunctionDeclaration(declaration)) {
      const call = (_, values) => library[name](...values);
      found.push({ title: name, name, signature: declaration, call });
    } else if (ts.isClassDeclaration(declaration) && name !== "RadioError") {
      const signature = declaration.members.find(ts.isConstructorDeclaration);
      const call = (_, values) => new library[name](...values);
      if (signature) found.push({ title: `new ${name}`, name, signature, call });
      addMethods(name, checker.getTypeOfSymbol(symbol), () => library[name]);
      if (!(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Abstract)) addOwnMethods();
    }
  }
  return found;
}

describe("a missing argument", () => {
  const callables = findCallables();
  let rig, server;
  before(async () => {
    server = await startBroker();
    broker = { url: `mqtt://127.0.0.1:${server.port}` };
  });
  after(() => server.close());
  beforeEach(() => (rig = new Rig()));
  afterEach(() => rig.close());

  /** Returns the call's error, if any, after letting the timers run that the call has started. */
  async function errorOf(call) {
    try {
      // A driver's call needs the clock to run, and a call to the disk must not outrun it.
      const result = call();
      const hasDriver = rig.opened.some((made) => made instanceof library.Driver);
      rig.keep(await (hasDriver ? rig.clock.run(Promise.resolve(result)) : result));
    } catch (error) {
      return error;
    }
    await rig.clock.advance(10_000);
    assert.doesNotMatch(rig.received, /undefined|null|NaN/);
    return undefined;
  }

  /** The call may still fail for a reason of its own, such as a command that this radio lacks. */
  function assertTaken(error) {
    if (!(error instanceof RadioError) || error.code === "INVALID_INPUT") assert.ifError(error);
  }

  function assertRefused(error, name) {
    assert.ok(error instanceof RadioError, `expected a RadioError, got ${error?.stack}`);
    assert.equal(error.code, "INVALID_INPUT");
    // The drivers name a value in the user's words, such as "the switch must be …, not undefined".
    const naming = `\\b(${WORDING[name] ?? name}|${name})\\b|must be .*, not (undefined|null)`;
    assert.match(error.message, new RegExp(naming));
  }

  it("is tried on every kind of declaration", () => {
    const titles = callables.map(({ title }) => title);
    const expected = [
      "new Outbox",
      "TaitDriver.sendSdm",
      "OptoScanner.start",
      "loadOptoChannels",
      "TaitAir.sharedOn",
      "HalSimulator.write",
    ];
    for (const title of [...expected, "OptoSimulatedSignal.setAudio", "DscReader.write"]) {
      assert.ok(titles.includes(title), title);
    }
  });

  for (const { title, name: method, signature, call } of callables) {
    const parameters = signature.parameters.map((parameter) => ({
      name: parameter.name.getText(),
      isOptional: parameter.questionToken !== undefined,
      isOptions: /Options|TaitIncoming|^\{/.test(parameter.type.getText()),
    }));
    const sampleFor = ({ name, isOptional }) => {
      if (isOptional) return undefined;
      const known = samples(rig);
      return known[`${method} ${name}`] ?? known[name] ?? assert.fail(`Add a sample for ${name}`);
    };

    for (const parameter of parameters) {
      for (const missing of [undefined, null]) {
        const { name, isOptional, isOptions } = parameter;
        it(`${title}: ${name} is ${missing}`, async () => {
          const values = parameters.map((each) => (each === parameter ? missing : sampleFor(each)));
          const error = await errorOf(() => call(rig, values));
          // Null for an optional number or word may either be refused or stand for the default.
          const isValue = TAKES[`${title} ${name}`]?.includes(missing);
          if (OWN_REFUSALS[title]) assert.equal(error?.code, OWN_REFUSALS[title]);
          else if (isValue || (isOptional && (isOptions || missing === undefined)))
            assertTaken(error);
          else if (!isOptional || error?.code === "INVALID_INPUT") assertRefused(error, name);
          else assertTaken(error);
        });
      }
    }
  }

  it("inside the options is refused by its name, if it is required", async () => {
    assertRefused(await errorOf(() => library.randomNoise({})), "rate");
    assertRefused(await errorOf(() => new library.Outbox({})), "directory");
    assertRefused(await errorOf(() => rig.make("OptoSimulator").addSignal({})), "frequency");
  });

  it("takes its default where an option is null", async () => {
    const radio = rig.keep(new TaitSimulator({ clock: null, channels: null }));
    assert.deepEqual([radio.clock, radio.channel], [library.systemClock, 1]);
    for (const receivers of [null, [null]]) {
      assert.equal(rig.keep(new OptoSimulator({ receivers })).receiver().state.address, 0x80);
    }
    const noise = library.randomNoise({ rate: 1, faults: null });
    assert.ok(noise(0x41, "to-host"));
    const list = await library.loadOptoChannels(["156.8 MHz"], { tuning: null, clock: null });
    assert.equal(list.channels.length, 1);
  });

  it("does not become the Tait's caller, signal strength or command prefix", async () => {
    const radio = rig.make("TaitSimulator");
    radio.setBusy(true, null);
    assert.equal(radio.conditions.signalDbm, -80);
    radio.receiveSdm("HELLO", { caller: null });
    radio.refuseNext("command", null);
    radio.write("q002F\r");
    await rig.clock.advance(1000);
    assert.match(rig.received, /r0714000FF..\r.*e03006/s);
  });

  it("is not confused with a 1 or a 0 that stands for true or false", () => {
    const radio = rig.make("TaitSimulator");
    radio.setBusy(1);
    assert.ok(radio.busy);
    radio.setBusy(0);
    assert.ok(!radio.busy);
  });
});
