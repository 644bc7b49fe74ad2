import { isPlainObject } from "../../lib/core/values";
import type { OptoCallOptions, OptoDriver, OptoMode, OptoSwitch } from "../../lib/opto";
import { OPTO_MODES, parseMode, usualMode } from "../../lib/opto/tuning";
import { parseOptoFrequency } from "../../lib/opto/values";
import { type Command, commandFor, controlNode, TRUE_OR_FALSE } from "../framework";
import { addressOrBroadcast } from "./address";
import { connection } from "./connection";

type OptoCommand = Command<OptoDriver, OptoCallOptions>;

const command = commandFor<OptoDriver, OptoCallOptions>();

const MODE = { parse: parseMode, choices: OPTO_MODES, required: true } as const;

function switchOf(name: OptoSwitch, help: string): OptoCommand {
  return command({
    help,
    value: { ...TRUE_OR_FALSE, required: true },
    run: (opto, on, call) => opto.setSwitch(name, on, call),
  });
}

function reading(
  key: string,
  what: string,
  read: (opto: OptoDriver, call: OptoCallOptions) => Promise<unknown>,
): OptoCommand {
  return command({
    help: `Gives \`{${key}}\`: ${what}`,
    run: async (opto, _, call) => ({ [key]: await read(opto, call) }),
  });
}

function parseNext(value: unknown): { frequency: number; mode: OptoMode } {
  const given = isPlainObject(value) ? value : { frequency: value };
  const frequency = parseOptoFrequency(given.frequency);
  return { frequency, mode: parseMode(given.mode ?? usualMode(frequency)) };
}

export const control = controlNode({
  type: "opto-control",
  connection,
  fields: { address: addressOrBroadcast },
  commands: {
    remote: command({
      help: "Takes control from the front panel. Commands that need it do so by themselves.",
      run: (opto, _, call) => opto.selectRemote(call),
    }),
    local: command({
      help: "Gives control back to the front panel. A running scan takes it again, with a warning.",
      run: (opto, _, call) => opto.selectLocal(call),
    }),
    speaker: switchOf("speaker", "Switches the speaker's audio on or off. No scan undoes a mute."),
    tape: switchOf("tape", "Closes or opens the TAPE PAUSE relay."),
    "search-mode": switchOf("searchMode", "Opens the squelch only for a signal that is centred."),
    "search-window": switchOf("searchWindow", "Narrows search mode, for steps of 5 kHz."),
    mode: command({
      help: "Sets the mode, and leaves the frequency.",
      value: MODE,
      run: (opto, mode, call) => opto.setMode(mode, call),
    }),
    "read-frequency": reading("frequency", "in Hz. It takes REMOTE control.", (opto, call) =>
      opto.readFrequency(call),
    ),
    "read-mode": reading("mode", "`am`, `nfm` or `wfm`. It takes REMOTE control.", (opto, call) =>
      opto.readMode(call),
    ),
    "read-squelch": reading("squelchOpen", "true while a signal is heard.", (opto, call) =>
      opto.readSquelch(call),
    ),
    "read-signal": reading("signalDbm", "from -137 to -20.", (opto, call) =>
      opto.readSignalDbm(call),
    ),
    "read-ctcss": reading("ctcss", "the last tone in Hz, even if it has ended.", (opto, call) =>
      opto.readLastCtcss(call),
    ),
    "read-dcs": reading("dcs", "the last code, even if it has ended.", (opto, call) =>
      opto.readLastDcs(call),
    ),
    "read-dtmf": reading(
      "dtmf",
      "the oldest digit in the receiver's buffer, or `null`. No other node gets that digit.",
      (opto, call) => opto.readDtmfDigit(call),
    ),
    "read-edges": command({
      help: "Gives `{lower, upper}`: the ends of the receiver's range, in Hz.",
      run: (opto, _, call) => opto.readEdges(call),
    }),
    identify: command({
      help: "Gives `{model, softwareVersion, interfaceVersion}`.",
      run: (opto, _, call) => opto.readIdentity(call),
    }),
    "transfer-frequency": command({
      help: "Tunes without an answer from the receiver.",
      value: { parse: parseOptoFrequency, required: true, placeholder: "156.8 MHz" },
      run: (opto, frequency, call) => opto.transferFrequency(frequency, call),
    }),
    "transfer-mode": command({
      help: "Sets the mode without an answer from the receiver.",
      value: MODE,
      run: (opto, mode, call) => opto.transferMode(mode, call),
    }),
    "transfer-next": command({
      help: "Stores a frequency, or `{frequency, mode}`, for the next change of RTS to tune.",
      value: { parse: parseNext, required: true, json: true, typeName: "string | object" },
      run: (opto, next, call) => opto.transferNext(next, call),
    }),
  },
});
