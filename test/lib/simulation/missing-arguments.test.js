// The constructors, methods and parameters come from the built declarations, so a new one is tested
// without a change here, unless its parameter needs an entry in `samples`.
const assert = require("node:assert/strict");
const { mkdtempSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const ts = require("typescript");
const { ROOT } = require("../../../dist/dev/paths");
const library = require("../../..");

const { HalSimulator, OptoSimulator, RadioError, TaitSimulator, VirtualClock } = library;

const FOLDERS = /\/dist\/lib\/(\w+\/simulator|simulation|outbox|dsc|opto\/channel-list)\//;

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

/** For these, undefined or null is a value with a meaning. */
const TAKES = {
  "Outbox.owns id": [undefined, null],
  "SkantiCuSimulator.failSelfTest test": [null],
  "SkantiTuSimulator.failSelfTest test": [null],
};

/** How to get an object of each type that is not made with `new` and an optional options object. */
const MAKERS = {
  Outbox: ({ clock, directory }) => new library.Outbox({ clock, directory }),
  HalSimulatedModem: (rig) => rig.make("HalSimulator").unit(),
  OptoSimulatedReceiver: (rig) => rig.make("OptoSimulator").receiver(),
  OptoSimulatedSignal: (rig) => rig.make("OptoSimulator").addSignal({ frequency: "156.8 MHz" }),
  SimulatorModemLines: (rig) => rig.make("OptoSimulator").lines,
};

/** A valid value for each required parameter that has another beside it. */
function samples({ clock }) {
  return {
    action: () => undefined,
    busy: true,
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
  };
}

class Rig {
  clock = new VirtualClock();
  directory = mkdtempSync(join(tmpdir(), "serial-radio-"));
  /** All that the simulators have sent to their hosts. */
  received = "";
  opened = [];

  make(type) {
    const made = MAKERS[type]?.(this) ?? new library[type]({ clock: this.clock });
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
    for (const made of this.opened) await made.close();
    rmSync(this.directory, { recursive: true, force: true });
  }
}

/** The constructors, public methods and functions that are declared in `FOLDERS`. */
function findCallables() {
  const entry = join(ROOT, "dist/lib/index.d.ts");
  const program = ts.createProgram([entry], { strict: true, types: [], lib: ["lib.es2023.d.ts"] });
  const checker = program.getTypeChecker();
  const exportsOf = (file) => checker.getExportsOfModule(checker.getSymbolAtLocation(file));
  const isInFolders = (node) => FOLDERS.test(node.getSourceFile().fileName);
  const found = [];

  const addMethods = (symbol, type, targetOf) => {
    for (const { name, valueDeclaration: signature } of checker.getPropertiesOfType(type)) {
      if (!signature?.parameters || ts.isAccessor(signature) || !isInFolders(signature)) continue;
      const hidden = ts.ModifierFlags.NonPublicAccessibilityModifier;
      if (ts.getCombinedModifierFlags(signature) & hidden) continue;
      const call = (rig, values) => targetOf(rig)[name](...values);
      found.push({ title: `${symbol.name}.${name}`, name, signature, call });
    }
  };

  for (const exported of exportsOf(program.getSourceFile(entry))) {
    const { name } = exported;
    const isAlias = exported.flags & ts.SymbolFlags.Alias;
    const symbol = isAlias ? checker.getAliasedSymbol(exported) : exported;
    const declaration = symbol.valueDeclaration;
    if (!library[name] || !declaration || !isInFolders(declaration)) continue;
    if (ts.isFunctionDeclaration(declaration)) {
      const call = (_, values) => library[name](...values);
      found.push({ title: name, name, signature: declaration, call });
    } else if (ts.isClassDeclaration(declaration)) {
      const signature = declaration.members.find(ts.isConstructorDeclaration);
      const call = (_, values) => new library[name](...values);
      if (signature) found.push({ title: `new ${name}`, name, signature, call });
      addMethods(symbol, checker.getTypeOfSymbol(symbol), () => library[name]);
      if (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Abstract) continue;
      addMethods(symbol, checker.getDeclaredTypeOfSymbol(symbol), (rig) => rig.make(name));
    }
  }

  const declared = program.getSourceFiles().filter(isInFolders).flatMap(exportsOf);
  for (const name of Object.keys(MAKERS).filter((each) => !library[each])) {
    const symbol = declared.find(
      (each) => each.name === name && !(each.flags & ts.SymbolFlags.Alias),
    );
    addMethods(symbol, checker.getDeclaredTypeOfSymbol(symbol), (rig) => rig.make(name));
  }
  return found;
}

describe("a missing argument", () => {
  const callables = findCallables();
  let rig;
  beforeEach(() => (rig = new Rig()));
  afterEach(() => rig.close());

  /** Returns the call's error, if any, after letting the timers run that the call has started. */
  async function errorOf(call) {
    try {
      rig.keep(await call());
    } catch (error) {
      return error;
    }
    await rig.clock.advance(10_000);
    assert.doesNotMatch(rig.received, /undefined|null|NaN/);
    return undefined;
  }

  function assertRefused(error, name) {
    assert.ok(error instanceof RadioError, `expected a RadioError, got ${error?.stack}`);
    assert.equal(error.code, "INVALID_INPUT");
    assert.match(error.message, new RegExp(`\\b(${name}|${WORDING[name] ?? name})\\b`));
  }

  it("is tried on every kind of declaration", () => {
    const titles = callables.map(({ title }) => title);
    const expected = ["new Outbox", "loadOptoChannels", "TaitAir.sharedOn", "HalSimulator.write"];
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
          const isValue = TAKES[`${title} ${name}`]?.includes(missing);
          if (isValue || (isOptional && (isOptions || missing === undefined)))
            assert.ifError(error);
          // Null for an optional number or word may either be refused or stand for the default.
          else if (error || !isOptional) assertRefused(error, name);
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
