import { RadioError } from "../../lib/core/errors";
import type { Driver } from "../../lib/link/driver";
import { randomNoise } from "../../lib/simulation/noise";
import type { Simulator } from "../../lib/simulation/simulator";
import { commandFor, type Commands, defineNode, numberIn, words } from "../framework";
import { commandFields, describeCommands, runCommand } from "../framework/command";
import { connections } from "./connections";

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

const fields = { ...commandFields((form) => commandsFor(form.connection("type"))) };

const helpSections = [...connections, { device: "Every device", simulations: FOR_ALL }].map(
  ({ device, simulations }) => `#### ${device}\n\n${describeCommands(simulations)}`,
);

export const radioSim = defineNode<Driver, typeof fields>({
  type: "radio-sim",
  connection: connections,
  fields,
  commands: FOR_ALL,
  main: "command",
  input: "what is to happen",
  outputs: ["what happened"],
  helpParts: { commands: helpSections.join("\n\n") },
  label: (form) => words("simulate", form.value("command"), form.value("value")),
  start:
    ({ driver: { simulator }, connectionType, config, show }) =>
    async (input, message, send) => {
      if (!simulator) {
        throw new RadioError("UNSUPPORTED", "radio-sim needs a connection whose port is sim.");
      }
      const commands = commandsFor(connectionType);
      const done = await runCommand(commands, input, { message, config }, simulator, undefined);
      show(done.summary);
      message.payload = done.result;
      send(message);
    },
});
