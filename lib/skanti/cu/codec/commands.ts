// The keys for each command. The absolute forms of manual 4.3 stand in for the keyboard's toggles.
import { CR } from "../../codec/frames";
import type { SkantiCommand, SkantiCommandValues, SkantiSwitch } from "../../control-values";
import {
  digitsOf,
  ENTRY_STEP_HZ,
  FINE_STEP_HZ,
  HF_BAND,
  type SkantiChannel,
  type TunePlan,
} from "../../values";
import { FILTER_KEYS, KEY, MODE_KEYS, POWER_KEYS } from "./codes";

export interface Keys {
  readonly keys: string;
  /** It has an effect each time, so it is not sent again after an unknown outcome. */
  readonly once?: boolean;
}

const LOUDEST = 99;

export const TUNE_RATES = [10, 100, 1000, "programmable"] as const;

function entry(key: string, parameter: string | number): Keys {
  return { keys: `${key}${parameter}${CR}` };
}

function pressed(key: string): (times: number) => Keys {
  return (times) => ({ keys: key.repeat(times), once: true });
}

function switched(on: string, off: string, toggle: string): (value: SkantiSwitch) => Keys {
  return (value) => ({ keys: { on, off, toggle }[value], once: value === "toggle" });
}

function twoDigits(number: number): string {
  return String(number).padStart(2, "0");
}

/** The second functions whose replies manual 4.6.3 to 4.6.6 give. */
export const SECOND_FUNCTION = { selfTest: 200, bfo: 244, cu: 246, tu: 247 } as const;

export function secondFunctionKeys(opening: string, number: number): string {
  return entry(opening, number).keys;
}

/** The keys of each second function, so that a simulator answers to the connection's setting. */
export function secondFunctionsOpenedBy(opening: string): Record<number, string> {
  const numbers = opening === "" ? [] : [201, 202, 203, ...Object.values(SECOND_FUNCTION)];
  return Object.fromEntries(numbers.map((each) => [each, secondFunctionKeys(opening, each)]));
}

export function bfoKeys(hz: number): string {
  return entry(KEY.setBfo, hz / ENTRY_STEP_HZ).keys;
}

/** The BFO's commands are not here, as they have replies. */
export const CU_COMMANDS: {
  readonly [Command in SkantiCommand]?: (value: SkantiCommandValues[Command], now: Date) => Keys;
} = {
  "copy-rx-to-tx": () => entry(KEY.rx, KEY.tx),
  recall: (memory) => entry(KEY.recall, twoDigits(memory)),
  store: (memory) => ({ ...entry(KEY.store, twoDigits(memory)), once: true }),
  "fast-select": (kHz) => ({ keys: kHz === 2182 ? KEY.select2182 : KEY.select500 }),
  "tune-up": pressed(KEY.tuneUp),
  "tune-down": pressed(KEY.tuneDown),
  "tune-rate": (rate) =>
    rate === "next"
      ? pressed(KEY.nextTuneRate)(1)
      : entry(KEY.setTuneRate, TUNE_RATES.indexOf(rate)),
  agc: (agc) => ({
    keys: {
      on: KEY.agcOn,
      off: KEY.agcOff,
      fast: KEY.agcOn + KEY.agcFast,
      slow: KEY.agcOn + KEY.agcSlow,
    }[agc],
  }),
  "sensitivity-up": pressed(KEY.sensitivityUp),
  "sensitivity-down": pressed(KEY.sensitivityDown),
  // Real units take an attenuation, where 0 is loudest. Manual 4.3.2.3 has the scale reversed.
  volume: (volume) => entry(KEY.setVolume, LOUDEST - volume),
  "volume-up": pressed(KEY.volumeUp),
  "volume-down": pressed(KEY.volumeDown),
  speaker: switched(KEY.speakerOn, KEY.speakerOff, KEY.toggleSpeaker),
  "rf-amplifier": switched(KEY.rfAmplifierOn, KEY.rfAmplifierOff, KEY.toggleRfAmplifier),
  attenuator: switched(KEY.attenuatorOn, KEY.attenuatorOff, KEY.toggleAttenuator),
  squelch: switched(KEY.squelchOn, KEY.squelchOff, KEY.toggleSquelch),
  duplex: switched(KEY.duplexOn, KEY.duplexOff, KEY.toggleDuplex),
  transmitter: switched(KEY.transmitterOn, KEY.transmitterOff, KEY.toggleTransmitter),
  time: (time, now) =>
    entry(KEY.setTime, (time === "now" ? now.toISOString().slice(11, 16) : time).replace(":", "")),
  dimmer: (level) => entry(KEY.setDimmer, level),
  "dimmer-up": pressed(KEY.dimmerUp),
  "dimmer-down": pressed(KEY.dimmerDown),
  "option-register": (byte) => entry(KEY.setOptionRegister, byte),
  "preset-register": (byte) => entry(KEY.setPresetRegister, byte),
  "guard-register": (byte) => entry(KEY.setGuardRegister, byte),
  beep: () => pressed(KEY.beep)(1),
};

function frequencyKeys({ frequency, txFrequency }: TunePlan): string {
  const rx = frequency === undefined ? undefined : digitsOf(frequency);
  const tx = txFrequency === undefined ? undefined : digitsOf(txFrequency);
  if (rx !== undefined && rx === tx) return KEY.rx + KEY.tx + rx + CR;
  return (rx ? KEY.rx + rx + CR : "") + (tx ? KEY.tx + tx + CR : "");
}

/** The mode comes before the filter, since a change of mode also selects a filter. */
export function tuneKeys(plan: TunePlan): string {
  const { frequency = 0, mode, filter, power } = plan;
  const fineSteps = (frequency % ENTRY_STEP_HZ) / FINE_STEP_HZ;
  return [
    frequencyKeys(plan),
    mode && MODE_KEYS[mode],
    filter && FILTER_KEYS[filter],
    power && POWER_KEYS[power],
    fineSteps > 0 ? entry(KEY.setTuneRate, 0).keys + KEY.tuneUp.repeat(fineSteps) : "",
  ].join("");
}

/** The buffer takes only pairs, so a receive-only channel is given the lowest TX frequency. */
export function pairKeys(channels: readonly SkantiChannel[]): string {
  const pairs = channels.map(
    ({ frequency, txFrequency }) =>
      KEY.rx + digitsOf(frequency) + KEY.tx + digitsOf(txFrequency ?? HF_BAND[0]),
  );
  return pairs.join("");
}

export function fillKeys(channels: readonly SkantiChannel[]): string {
  return entry(KEY.fillScanBuffer, pairKeys(channels)).keys;
}

/** The keys of the appendix's two DSC sequences, from after the initialisation up to TX TUNE. */
export function dscKeys(frequency: number | undefined): string {
  if (frequency === undefined) return KEY.transmitterOn + KEY.select2182;
  return KEY.transmitterOn + tuneKeys({ txFrequency: frequency, mode: "telex", power: "full" });
}
