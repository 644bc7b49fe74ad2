// The commands of `skanti-control` that are one setting or key of the radio.
import { keysOf } from "../../lib/core/values";
import type { CallOptions } from "../../lib/link/options";
import type { SkantiDriver } from "../../lib/skanti";
import {
  COMMAND_VALUES,
  parseCommandValue,
  type SkantiCommand,
} from "../../lib/skanti/control-values";
import type { SkantiProtocol } from "../../lib/skanti/values";
import type { Command, Commands, ValueRule } from "../framework";
import { onCu, onTu } from "./fields";

type Entry = readonly [help: string, only?: SkantiProtocol];

const SETTINGS: Readonly<Record<SkantiCommand, Entry>> = {
  "copy-rx-to-tx": ["Gives the transmitter the receiver's frequency.", "cu"],
  recall: ["Recalls a memory.", "cu"],
  store: ["Stores the frequencies and the mode in a memory.", "cu"],
  "fast-select": ["Presses the key for 2182 kHz or for 500 kHz.", "cu"],
  "tune-up": ["Moves the receiver up by so many steps of the tune rate."],
  "tune-down": ["Moves the receiver down by so many steps of the tune rate."],
  "tune-rate": ["Sets the size of a step in Hz. `programmable` and `next` are for `cu`."],
  "rx-mode": ["Sets the receiver's mode alone.", "tu"],
  "tx-mode": ["Sets the transmitter's mode alone.", "tu"],
  bfo: ["Sets the beat frequency oscillator in steps of 100 Hz, and reads it back."],
  "bfo-up": ["Raises the BFO by so many steps. The result has the new `bfo`."],
  "bfo-down": ["Lowers the BFO by so many steps. The result has the new `bfo`."],
  agc: ["Sets the automatic gain control. `on` is for `cu`."],
  "sensitivity-up": ["Raises the sensitivity by so many steps."],
  "sensitivity-down": ["Lowers the sensitivity by so many steps."],
  volume: ["Sets the volume. The highest value is the loudest.", "cu"],
  "volume-up": ["Raises the volume by so many steps.", "cu"],
  "volume-down": ["Lowers the volume by so many steps.", "cu"],
  speaker: ["Switches the speaker.", "cu"],
  "rf-amplifier": ["Switches the receiver's RF amplifier."],
  attenuator: ["Switches the antenna attenuator."],
  squelch: ["Switches the squelch.", "cu"],
  duplex: ["Switches duplex working."],
  transmitter: [
    "Switches the transmitter, without keying it. After `off`, keying is refused until `on`, " +
      "also after a restart.",
  ],
  "dummy-load": ["Switches the dummy load.", "tu"],
  "power-limit": ["Reduces the power generally, with `PWR`. The manual gives no unit.", "tu"],
  "ct-power": ["Sets the power on the coastal telephony band.", "tu"],
  meter: ["Chooses what the transmitter's meter shows.", "tu"],
  "telex-shift": ["Sets the telex audio shift, in steps of 100 Hz.", "tu"],
  "telex-frequency": ["Chooses which telex frequency an entry stands for.", "tu"],
  time: ["Sets the clock to a time such as `14:05`, or to `now` in UTC.", "cu"],
  dimmer: ["Sets the panel's light.", "cu"],
  "dimmer-up": ["Makes the panel brighter by so many steps.", "cu"],
  "dimmer-down": ["Makes the panel darker by so many steps.", "cu"],
  "option-register": ["Writes the option register. See the radio's technical manual.", "cu"],
  "preset-register": ["Writes the preset register. With bit 0 set, telex cannot be keyed.", "cu"],
  "guard-register": ["Writes the guard register. See the radio's technical manual.", "cu"],
  beep: ["Beeps.", "cu"],
  reset: ["Resets the radio, which takes 3 s and ends whatever is keyed.", "cu"],
};

/** The help and the drop-down of a command that only one protocol has. */
export function describe(...[help, only]: Entry): Pick<Command<never>, "help" | "showWhen"> {
  if (!only) return { help };
  return { help: `${help} \`${only}\` only.`, showWhen: only === "cu" ? onCu : onTu };
}

function commandOf(name: SkantiCommand): Command<SkantiDriver, CallOptions> {
  const [help, only] = SETTINGS[name];
  const { range, ...reader } = COMMAND_VALUES[name];
  const value: ValueRule = {
    ...reader,
    required: reader.default === undefined,
    ...(range && {
      typeName: "number",
      unit: range.unit,
      placeholder: `${range.min} to ${range.max}`,
    }),
  };
  return {
    ...describe(range ? `${help} From ${range.min} to ${range.max}.` : help, only),
    value: reader.default === null ? undefined : value,
    run: (driver, given, call) => driver.control(name, parseCommandValue(name, given), call),
  };
}

export const settingCommands: Commands<SkantiDriver, CallOptions> = Object.fromEntries(
  keysOf(SETTINGS).map((name) => [name, commandOf(name)]),
);
