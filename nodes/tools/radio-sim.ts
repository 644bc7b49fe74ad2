import { RadioError } from "../../lib/core/errors";
import type { Driver } from "../../lib/link/driver";
import { randomNoise } from "../../lib/simulation/noise";
import type { Simulator } from "../../lib/simulation/simulator";
import {
  commandFor,
  type Commands,
  defineNode,
  type Form,
  type Message,
  numberIn,
  type ValuesOf,
  words,
} from "../framework";
import {
  type AnyCommands,
  commandFields,
  describeCommands,
  runCommand,
} from "../framework/command";
import { AIR_COMMANDS, airCommandOf, requestedValue } from "./air-commands";
import { connections } from "./connections";
import { simulatedAirOf } from "./simulated-air";

const command = commandFor<Simulator>();

const FOR_ALL: Commands<Simulator> = {
  "power-cycle": command({
    help: "The device is off for this long, and starts afresh.",
    value: { ...numberIn({ min: 0, max: 3_600_000, unit: "ms" }), default: 1000 },
    run: (simulator, offMs) => simulator.powerCycle(offMs),
  }),
  "power-off": command({
    help: "The device falls silent behind a live port.",
    run: (simulator) => simulator.powerOff(),
  }),
  "power-on": command({ help: "The device starts.", run: (simulator) => simulator.powerOn() }),
  unplug: command({
    help: "The port vanishes, as when a USB adapter is pulled.",
    run: (simulator) => simulator.unplug(),
  }),
  "plug-in": command({ help: "The port returns.", run: (simulator) => simulator.plugIn() }),
  noise: command({
    help: "This share of the bytes on the cable is dropped, changed, doubled or delayed. 0 ends it.",
    value: { ...numberIn({ min: 0, max: 1 }), default: 0.01 },
    run(simulator, rate) {
      simulator.noise = rate > 0 ? randomNoise({ rate, seed: Date.now() }) : undefined;
    },
  }),
  delay: command({
    help: "Every byte is held up for this long, each way, as by a slow network. 0 ends it.",
    value: { ...numberIn({ min: 0, max: 10_000, unit: "ms" }), default: 200 },
    run(simulator, delayMs) {
      simulator.delayMs = delayMs;
    },
  }),
};

function commandsFor(connectionType: string | undefined): Commands<Simulator> {
  return { ...connections.find(({ type }) => type === connectionType)?.simulations, ...FOR_ALL };
}

function allCommandsFor(connectionType: string | undefined): AnyCommands {
  return { ...commandsFor(connectionType), ...AIR_COMMANDS };
}

function noConnection(): RadioError {
  return new RadioError(
    "NOT_CONNECTED",
    "No connection is chosen. Apart from navtex-message, only dsc-call works without one. Open the node and choose one, then deploy.",
  );
}

function refuseDeviceCommand(name: unknown): void {
  if (!airCommandOf(name)) throw noConnection();
}

const rows = commandFields((form) => allCommandsFor(form.connection("type")));

const fields = {
  ...rows,
  command: {
    ...rows.command,
    vary(form: Form) {
      const hasConnection = form.value("connection") !== "" || form.isComputed("connection");
      return {
        ...rows.command.vary?.(form),
        ...(!hasConnection && { parse: refuseDeviceCommand }),
      };
    },
  },
};

const helpSections = [
  ...connections,
  { device: "Every device", simulations: FOR_ALL },
  { device: "No device", simulations: AIR_COMMANDS },
].map(({ device, simulations }) => `#### ${device}\n\n${describeCommands(simulations)}`);

export const radioSim = defineNode<Driver | undefined, typeof fields>({
  type: "radio-sim",
  connection: connections,
  isConnectionOptional: true,
  fields,
  commands: allCommandsFor(undefined),
  main: "command",
  input: "what is to happen",
  outputs: ["what happened"],
  helpParts: { commands: helpSections.join("\n\n") },
  label: (form) => words("simulate", form.value("command"), form.value("value")),
  start(context) {
    const { driver, connectionType, config, show } = context;
    const air = simulatedAirOf(context);
    const run = (
      input: ValuesOf<typeof fields>,
      message: Message,
    ): ReturnType<typeof runCommand> => {
      const source = { message, config };
      const airCommand = airCommandOf(input.command);
      if (airCommand) {
        const value = requestedValue(airCommand, input, message.payload);
        return runCommand(AIR_COMMANDS, { ...input, value }, source, air, undefined);
      }
      if (!driver) throw noConnection();
      if (!driver.simulator) {
        throw new RadioError("UNSUPPORTED", "radio-sim needs a connection whose port is sim.");
      }
      return runCommand(commandsFor(connectionType), input, source, driver.simulator, undefined);
    };
    return async (input, message, send) => {
      const done = await run(input, message);
      show(done.summary);
      message.payload = done.result;
      send(message);
    };
  },
});
