import { invalidInput } from "../../lib/core/errors";
import { parseFrequency } from "../../lib/core/frequency";
import { isBlank, isPlainObject, parseBoolean, parseText, quote } from "../../lib/core/values";
import type { OptoSignalOptions, OptoSimulator } from "../../lib/opto";
import { parseOptoFrequency } from "../../lib/opto/values";
import { commandFor, type Commands, numberIn, oneOf } from "../framework";

const simulation = commandFor<OptoSimulator>();

/** Checks only the types of the values, since the simulator checks their ranges. */
function parseSignal(value: unknown): OptoSignalOptions {
  const given = isPlainObject(value) ? value : { frequency: value };
  const optional = <T>(name: string, parse: (value: unknown, name: string) => T): T | undefined =>
    isBlank(given[name]) ? undefined : parse(given[name], name);
  const { parse: parseNumber } = numberIn({ min: -1e12, max: 1e12 });
  return {
    frequency: parseOptoFrequency(given.frequency),
    signalDbm: optional("signalDbm", parseNumber),
    ctcss: optional("ctcss", parseNumber),
    dcs: optional("dcs", parseText),
    dtmf: optional("dtmf", parseText),
    audio: optional("audio", parseBoolean),
    durationMs: optional("durationMs", parseNumber),
  };
}

function parseName(value: unknown): string {
  const name = parseText(value, "name");
  if (/^\w{1,16}$/.test(name)) return name;
  throw invalidInput(`name must be up to 16 letters and digits, not ${quote(value)}`);
}

export const simulations: Commands<OptoSimulator> = {
  signal: simulation({
    help:
      "A signal comes on the air: a frequency, or `{frequency, signalDbm, ctcss, dcs, dtmf, " +
      "audio, durationMs}`. Without a duration it stays, and `audio: false` is a dead carrier.",
    value: { parse: parseSignal, required: true, json: true, typeName: "string | object" },
    run: (bus, signal) => void bus.addSignal(signal),
  }),
  "end-signal": simulation({
    help: "The signal on this frequency ends, or without one every signal.",
    value: { parse: parseFrequency, placeholder: "all" },
    run: (bus, frequency) => bus.removeSignals(frequency),
  }),
  dtmf: simulation({
    help: "These digits are keyed on the channel that the receiver is tuned to.",
    value: { parse: parseText, required: true, placeholder: "123#" },
    run: (bus, digits) => bus.sendDtmf(digits),
  }),
  collision: simulation({
    help: "Another station talks over so many of the next commands.",
    value: { ...numberIn({ min: 0, max: 10_000, step: 1 }), default: 1 },
    run: (bus, frames) => bus.collideNext(frames),
  }),
  name: simulation({
    help: "The receiver gives this name from now on, or with `none` refuses the identification.",
    value: { parse: parseName, required: true, placeholder: "545" },
    run(bus, name) {
      bus.receiver().identification = name !== "none" && [...Buffer.from(name), 0x10, 0x10];
    },
  }),
  cable: simulation({
    help: "The cable has all its wires, or lacks one.",
    value: { ...oneOf(["full", "no-rts", "no-dcd"]), required: true },
    run(bus, cable) {
      bus.cable.rts = cable !== "no-rts";
      bus.cable.dcd = cable !== "no-dcd";
    },
  }),
};
