import { invalidInput } from "../core/errors";
import type { Frequency } from "../core/frequency";
import { isBlank, isPlainObject, keysOf, listOf, type Optional } from "../core/values";
import { parseBoolean, parseChoice, quote } from "../core/values";
import { givenTones, resolveTones, type ToneRequest } from "./tones";
import {
  HAL_CHANNELS,
  HAL_CODES,
  HAL_MODES,
  HAL_POLARITIES,
  HAL_PRESETS,
  HAL_SIDES,
  type HalChannel,
  type HalCode,
  type HalMode,
  type HalPolarity,
  type HalPreset,
  type HalSide,
  parsePreset,
  parseShift,
  parseSignalBaud,
  parseTone,
  parseUnit,
} from "./values";

/** Every setting of a channel but its tones. */
export interface HalChannelOptions {
  /** The rate of the signal on the air, from 30 to 1200 baud. */
  baud: number;
  /** Which tones the demodulator listens to. */
  mode: HalMode;
  /** `reverse` swaps mark and space. */
  polarity: HalPolarity;
  /** The channel's HOLD function. */
  hold: boolean;
  /** The demodulator's code: synchronous, or asynchronous with 5 to 8 bits. */
  code: HalCode;
  /** Whether the demodulator regenerates the timing of the received data. */
  regeneration: boolean;
  /** Diversity reception, where the demodulator has that option. */
  diversity: boolean;
  /** Whether the demodulator's output rests at mark while the signal is lost. */
  autoMarkHold: boolean;
  /** Whether the modulator's tones are muted. */
  mute: boolean;
}

/** What is left out stays as it is. What is given beside a preset wins over it. */
export interface HalSettings extends Optional<HalChannelOptions> {
  /** The modem on the line, from 1 to 9. Default: 1. */
  readonly unit?: number | undefined;
  /** Which of its channels to set. Default: `both`. */
  readonly channel?: HalChannel | undefined;
  /** One of `HAL_PRESETS`, which gives the tones, the baud rate and the code. */
  readonly preset?: HalPreset | undefined;
  /** The mark tone, from 300 to 3000 Hz. Any two of the four tone values decide the others. */
  readonly mark?: Frequency | undefined;
  /** The space tone, from 300 to 3000 Hz. */
  readonly space?: Frequency | undefined;
  /** The frequency halfway between the tones. */
  readonly center?: Frequency | undefined;
  /** The distance between the tones, from 1 to 2700 Hz. */
  readonly shift?: Frequency | undefined;
}

/** Settings that have been checked. */
export interface Change {
  readonly unit: number;
  readonly sides: readonly HalSide[];
  readonly tones: ToneRequest;
  readonly options: Partial<HalChannelOptions>;
}

export const OPTIONS_OF: Record<HalSide, readonly (keyof HalChannelOptions)[]> = {
  demodulator: [
    "baud",
    "mode",
    "polarity",
    "hold",
    "code",
    "regeneration",
    "diversity",
    "autoMarkHold",
  ],
  modulator: ["baud", "polarity", "hold", "mute"],
};

function reader(
  settings: Record<string, unknown>,
): <T>(name: string, parse: (value: unknown, name: string) => T) => T | undefined {
  return (name, parse) => (isBlank(settings[name]) ? undefined : parse(settings[name], name));
}

function refuseOtherSide(options: Partial<HalChannelOptions>, channel: HalChannel): void {
  if (channel === "both") return;
  const foreign = keysOf(options)
    .filter((name) => options[name] !== undefined && !OPTIONS_OF[channel].includes(name))
    // The modulator has no choice of mode, but it does send FSK.
    .filter((name) => options[name] !== "fsk");
  if (foreign.length === 0) return;
  throw invalidInput(`The ${channel} has no ${listOf(foreign)} setting. Set channel to "both".`);
}

export function parseSettings(settings: unknown): Change {
  if (!isPlainObject(settings)) {
    throw invalidInput(`The settings must be an object, not ${quote(settings)}`);
  }
  const read = reader(settings);
  const channel = read("channel", (value, name) => parseChoice(value, name, HAL_CHANNELS));
  const preset = read("preset", (value) => HAL_PRESETS[parsePreset(value)]);
  const tones = {
    mark: read("mark", parseTone),
    space: read("space", parseTone),
    center: read("center", parseTone),
    shift: read("shift", parseShift),
  };
  const options = {
    baud: read("baud", parseSignalBaud),
    mode: read("mode", (value, name) => parseChoice(value, name, HAL_MODES)),
    polarity: read("polarity", (value, name) => parseChoice(value, name, HAL_POLARITIES)),
    hold: read("hold", parseBoolean),
    code: read("code", (value, name) => parseChoice(value, name, HAL_CODES)),
    regeneration: read("regeneration", parseBoolean),
    diversity: read("diversity", parseBoolean),
    autoMarkHold: read("autoMarkHold", parseBoolean),
    mute: read("mute", parseBoolean),
  };
  refuseOtherSide(options, channel ?? "both");
  const hasOption = Object.values(options).some((value) => value !== undefined);
  if (!preset && !hasOption && givenTones(tones).length === 0) {
    throw invalidInput("There is nothing to set. Give a preset, tones, baud or another setting.");
  }
  return {
    unit: read("unit", parseUnit) ?? 1,
    sides: HAL_SIDES.filter((side) => !channel || channel === "both" || channel === side),
    tones: resolveTones(tones, preset) ?? tones,
    options: { ...options, baud: options.baud ?? preset?.baud, code: options.code ?? preset?.code },
  };
}
