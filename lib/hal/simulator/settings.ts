// The commands that change a setting, from the manual's Table 4.3.
import {
  type HalSimulatedChannel,
  factoryDemodulator,
  factoryModulator,
  type HalSimulatedError,
  type HalSimulatedState,
  type HalSimulatedSide,
} from "./state";
import { setBaud, setCenter, setShift, setTone } from "./tones";

interface Setting {
  /**
   * The numbers that may follow the letter. A command without this list takes a frequency or a baud
   * rate.
   */
  readonly options?: readonly number[];
  /** Returns the only channel that accepts the command with this number, or nothing if both do. */
  readonly only?: (value: number) => HalSimulatedSide | undefined;
  readonly apply: (
    modem: HalSimulatedState,
    channel: HalSimulatedChannel,
    value: number,
  ) => HalSimulatedError | void;
}

function flag(
  set: (modem: HalSimulatedState, on: boolean, channel: HalSimulatedChannel) => void,
  only?: HalSimulatedSide,
): Setting {
  return {
    options: [0, 1],
    only: () => only,
    apply: (modem, channel, value) => void set(modem, value === 1, channel),
  };
}

function copy(from: HalSimulatedChannel, to: HalSimulatedChannel): void {
  const { mark, space, baud, polarity, hold, halfHertz } = from;
  Object.assign(to, { mark, space, baud, polarity, hold, halfHertz });
}

const SETTINGS: Readonly<Record<string, Setting>> = {
  A: flag((modem, on) => (modem.demodulator.autoMarkHold = on), "demodulator"),
  B: { apply: (_, channel, baud) => setBaud(channel, baud) },
  D: flag((modem, on) => (modem.demodulator.diversity = on), "demodulator"),
  E: flag((_, on, channel) => (channel.halfHertz = on)),
  F: flag((modem, on) => (modem.format = on ? "long" : "short")),
  H: flag((_, on, channel) => (channel.hold = on)),
  J: {
    options: [0, 1, 2, 3],
    only: (mode) => (mode === 1 || mode === 2 ? "demodulator" : undefined),
    apply({ demodulator }, channel, mode) {
      if (channel !== demodulator) return;
      demodulator.mode = mode === 1 ? "mark-only" : mode === 2 ? "space-only" : "fsk";
    },
  },
  K: { apply: (_, channel, hz) => setCenter(channel, hz) },
  M: { apply: (_, channel, hz) => setTone(channel, "mark", hz) },
  N: flag((_, on, channel) => (channel.polarity = on ? "reverse" : "normal")),
  P: {
    options: [0, 1, 2],
    apply({ demodulator, modulator }, _, option) {
      if (option === 1) return copy(demodulator, modulator);
      if (option === 2) return copy(modulator, demodulator);
      Object.assign(demodulator, factoryDemodulator());
      Object.assign(modulator, factoryModulator());
    },
  },
  Q: flag((modem, on) => (modem.display = on ? "center-shift" : "mark-space")),
  R: flag((modem, on, channel) => {
    const isOwn = channel === modem.modulator && modem.modulatorRemote !== undefined;
    modem[isOwn ? "modulatorRemote" : "remote"] = on;
  }),
  S: { apply: (_, channel, hz) => setTone(channel, "space", hz) },
  U: flag((modem, on) => (modem.modulator.mute = on), "modulator"),
  V: { apply: (_, channel, hz) => setShift(channel, hz) },
  W: {
    options: [0, 5, 6, 7, 8],
    only: () => "demodulator",
    apply: (modem, _, bits) => void (modem.demodulator.wordLength = bits),
  },
  X: flag((modem, on) => (modem.echo = on)),
  Y: flag((modem, on) => (modem.demodulator.regeneration = on), "demodulator"),
};

const WHOLE_NUMBER = /^\d+$/;
const UP_TO_FOUR_DIGITS_AND_A_HALF = /^0*\d{1,4}(\.[05])?$/;

/** Returns the error that the modem gives, if any. Errors 5 to 8 leave a clamped value. */
export function applySetting(
  modem: HalSimulatedState,
  side: HalSimulatedSide,
  letter: string,
  digits: string,
): HalSimulatedError | void {
  const setting = SETTINGS[letter];
  if (!setting) return "2";
  const value = Number(digits);
  const wellFormed = setting.options
    ? WHOLE_NUMBER.test(digits) && setting.options.includes(value)
    : UP_TO_FOUR_DIGITS_AND_A_HALF.test(digits);
  if (!wellFormed) return "0";
  if (!modem.isRemote(side) && letter !== "R") return "4";
  if ((setting.only?.(value) ?? side) !== side) return "1";
  return setting.apply(modem, modem[side], value);
}
