import { invalidInput } from "../lib/core/errors";
import { parseChoice, parseInteger, quote } from "../lib/core/values";
import { HalSimulator } from "../lib/hal/simulator";
import { OptoSimulator } from "../lib/opto/simulator";
import type { Simulator } from "../lib/simulation/simulator";
import { SkantiCuSimulator, SkantiTuSimulator } from "../lib/skanti/simulator";
import { TaitSimulator } from "../lib/tait/simulator";
import type { Given, Options } from "./command-line";

export interface SimulatedDevice {
  readonly title: string;
  readonly baud: number;
  readonly options: Options;
  create(baud: number, given: Given): Simulator;
}

const skanti: SimulatedDevice = {
  title: "Skanti TRP8000",
  baud: 300,
  options: {
    protocol: { value: "cu|tu", help: "control unit (default) or transceiver unit" },
    software: { value: "80|92", help: "the control unit's software (92)" },
    watts: { value: "250|750", help: "the transmitter (250)" },
    "high-swr": { help: "a faulty antenna" },
    "eight-bits": { help: "behind a server that stays at 8N1, and passes the parity bit on" },
  },
  create(baud, given) {
    const protocol = parseChoice(given.one("protocol") ?? "cu", "--protocol", ["cu", "tu"]);
    if (protocol === "tu" && given.has("software")) {
      throw invalidInput("--software is for --protocol cu only");
    }
    const software = parseChoice(given.one("software") ?? 92, "--software", [80, 92]);
    const options = {
      baud: parseChoice(baud, "baud", [300, 2400]),
      configuration: { watts: parseChoice(given.one("watts") ?? 250, "--watts", [250, 750]) },
      eightBitPort: given.has("eight-bits"),
    };
    const simulator =
      protocol === "cu"
        ? new SkantiCuSimulator({ ...options, software })
        : new SkantiTuSimulator(options);
    simulator.setHighSwr(given.has("high-swr"));
    return simulator;
  },
};

function parseAddress(text: string): number {
  if (/^8[\da-f]$/i.test(text)) return parseInt(text, 16);
  throw invalidInput(`--address must be from 80 to 8F, not ${quote(text)}`);
}

const opto: SimulatedDevice = {
  title: "OptoScan",
  baud: 9600,
  options: {
    model: { value: "535|456", help: "the board (535)" },
    address: { value: "HEX", help: "a receiver from 80 to 8F (80); may be repeated" },
    signal: { value: "FREQUENCY", help: "a signal on the air, such as 156.8MHz; may be repeated" },
    "no-echo": { help: "an interface that does not echo the host" },
  },
  create(baud, given) {
    const model = parseChoice(given.one("model") ?? "535", "--model", ["535", "456"]);
    const addresses = given.has("address") ? given.all("address") : ["80"];
    const receivers = addresses.map((address) => ({ address: parseAddress(address), model }));
    const simulator = new OptoSimulator({ baud, receivers, echo: !given.has("no-echo") });
    for (const frequency of given.all("signal")) simulator.addSignal({ frequency });
    return simulator;
  },
};

const tait: SimulatedDevice = {
  title: "Tait TM8100",
  baud: 19200,
  options: {
    ccdi: { value: "2|3", help: "the protocol's version (3)" },
    identity: { value: "ID", help: "its data identity, eight characters (12345678)" },
    peer: { value: "ID", help: "another radio on the air, to acknowledge SDMs; may be repeated" },
  },
  create(baud, given) {
    const ccdi = parseChoice(given.one("ccdi") ?? 3, "--ccdi", [2, 3]);
    const radio = new TaitSimulator({ baud, ccdi, identity: given.one("identity") });
    for (const identity of given.all("peer")) new TaitSimulator({ identity, air: radio.air });
    return radio;
  },
};

const hal: SimulatedDevice = {
  title: "HAL ST-8000A",
  baud: 9600,
  options: {
    unit: { value: "1-9", help: "a modem on the line (1); may be repeated" },
    local: { help: "start in LOCAL" },
    echo: { help: "start with echo on" },
    long: { help: "start in the long format" },
  },
  create(baud, given) {
    const units = given.all("unit").map((unit) => parseInteger(unit, "--unit", 1, 9));
    const simulator = new HalSimulator({ baud, units: units.length > 0 ? units : [1] });
    for (const modem of simulator.units) {
      modem.remote = !given.has("local");
      modem.echo = given.has("echo");
      modem.format = given.has("long") ? "long" : "short";
    }
    return simulator;
  },
};

export const DEVICES = { skanti, opto, tait, hal } as const;
