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
import { connections } from "./connections";
import { DSC_CALL, DSC_COMMANDS, isDscCall, requestedCall } from "./dsc-call-command";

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
  return { ...commandsFor(connectionType), ...DSC_COMMANDS };
}

function noConnection(): RadioError {
  return new RadioError(
    "NOT_CONNECTED",
    `No connection is chosen, and only ${DSC_CALL} works without one. Open the node and choose one, then deploy.`,
  );
}

function refuseAllButDscCall(name: unknown): void {
  if (!isDscCall(name)) throw noConnection();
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
        ...(!hasConnection && { parse: refuseAllButDscCall }),
      };
    },
  },
};

const helpSections = [
  ...connections,
  { device: "Every device", simulations: FOR_ALL },
  { device: "No device", simulations: DSC_COMMANDS },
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
  start({ driver, connectionType, config, show }) {
    const run = (
      input: ValuesOf<typeof fields>,
      message: Message,
    ): ReturnType<typeof runCommand> => {
      const source = { message, config };
      if (isDscCall(input.command)) {
        const value = requestedCall(input, message.payload);
        return runCommand(DSC_COMMANDS, { ...input, value }, source, undefined, undefined);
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
