import type { HalChannelOptions } from "../settings";
import { type HalTones, isTone, pairAround, tonesOf } from "../tones";
import type { HalSide } from "../values";
import { SWITCHES, unitOf } from "./commands";
import { compact, Fields, type HalPartlyRead, withGapsNamed } from "./fields";

/** What the status of either channel has. */
export interface HalStatusBase
  extends
    HalTones,
    HalPartlyRead,
    Readonly<Pick<HalChannelOptions, "baud" | "mode" | "polarity" | "hold">> {
  readonly unit: number;
  /** False under LOCAL, when the keypad has the modem. */
  readonly remote: boolean;
}

export interface HalDemodulatorStatus
  extends
    HalStatusBase,
    Readonly<Pick<HalChannelOptions, "regeneration" | "diversity" | "autoMarkHold">> {
  readonly channel: "demodulator";
  /** Null if the modem leaves it out, as table 4.5 of the manual does. */
  readonly code: HalChannelOptions["code"] | null;
}

export interface HalModulatorStatus extends HalStatusBase {
  readonly channel: "modulator";
  readonly mute: boolean;
}

export type HalChannelStatus = HalDemodulatorStatus | HalModulatorStatus;

export interface HalChannels extends Record<HalSide, HalChannelStatus> {
  readonly demodulator: HalDemodulatorStatus;
  readonly modulator: HalModulatorStatus;
}

// The pattern is open at the start, since an echo that lacks its line end may come first.
const SHORT_STATUS = /^.*C(\d\d?)(?=[A-Z])(.*)$/;
const FIELD = /([A-Z]+)(\d+(?:\.\d+)?)/g;
const FEWEST_FIELDS = 6;
const LAST_CHANNEL = 18;

/** The number after each letter. One that came twice, or in an unknown form, is NaN. */
type Numbers = ReadonlyMap<string, number>;

function tonesIn(numbers: Numbers): Partial<HalTones> {
  const number = (letter: string): number => numbers.get(letter) ?? NaN;
  const { mark, space } = numbers.has("M")
    ? { mark: number("M"), space: number("S") }
    : pairAround(number("K"), number("V"));
  if (isTone(mark) && isTone(space)) return tonesOf({ mark, space });
  const [center, shift] = [undefined, undefined];
  return {
    mark: isTone(mark) ? mark : undefined,
    space: isTone(space) ? space : undefined,
    center,
    shift,
  };
}

function statusOf(channel: number, numbers: Numbers): HalChannelStatus | undefined {
  const isModulator = channel % 2 === 0;
  // Only the modulator has U, and only the demodulator Y, D and A. A damaged address shows so.
  const [sends, receives] = [numbers.has("U"), [..."YDA"].some((letter) => numbers.has(letter))];
  const isOtherSide = sends !== receives && sends !== isModulator;
  if (!(channel >= 1 && channel <= LAST_CHANNEL) || isOtherSide) return undefined;

  const meaning = <T>([letter, digits]: readonly [string, Record<string, T>]): T | undefined =>
    digits[numbers.get(letter) ?? NaN];
  const { mark, space, center, shift } = tonesIn(numbers);
  const baud = numbers.get("B") ?? NaN;
  const common = {
    unit: unitOf(channel),
    ...{ mark, space, center, shift },
    baud: baud >= 30 && baud <= 1200 ? baud : undefined,
    mode: meaning(SWITCHES.mode),
    polarity: meaning(SWITCHES.polarity),
    hold: meaning(SWITCHES.hold),
    remote: meaning(["R", { 0: false, 1: true }]),
  };
  if (isModulator) {
    return withGapsNamed({
      channel: "modulator" as const,
      ...common,
      mute: meaning(SWITCHES.mute),
    });
  }
  return withGapsNamed({
    channel: "demodulator" as const,
    ...common,
    code: numbers.has("W") ? meaning(SWITCHES.code) : null,
    regeneration: meaning(SWITCHES.regeneration),
    diversity: meaning(SWITCHES.diversity),
    autoMarkHold: meaning(SWITCHES.autoMarkHold),
  });
}

/** Takes the fields in any order, and passes over those that it does not know. */
export function parseShortStatus(line: string): HalChannelStatus | undefined {
  const [, channel, rest = ""] = SHORT_STATUS.exec(compact(line).replaceAll(",", "")) ?? [];
  const numbers = new Map<string, number>();
  for (const [, letters = "", digits] of rest.matchAll(FIELD)) {
    numbers.set(letters, numbers.has(letters) ? NaN : Number(digits));
  }
  // The echo of a command line looks much like a status, but it ends in G, or in T0 for a stop.
  if (numbers.size < FEWEST_FIELDS || /(?:G|T0)$/.test(rest)) return undefined;
  return statusOf(Number(channel), numbers);
}

const OFF_ON = [/^(?:OFF|DISABLED?|NO)$/, /^(?:ON|ENABLED?|YES)$/];

/** Each line of a long status: its letter in the short one, its name, and its words by digit. */
const LONG_SWITCHES: readonly (readonly [string, RegExp, readonly RegExp[]])[] = [
  ["J", /^MODE$/, [/^FSK$/, /^MARK-?ONLY$/, /^SPACE-?ONLY$/]],
  ["N", /^POLARITY$/, [/^NORMAL$/, /^REVERSED?$/]],
  ["H", /^HOLD$/, OFF_ON],
  ["Y", /^REGEN/, OFF_ON],
  ["D", /^DIVERSITY$/, OFF_ON],
  ["A", /^(?:AMH|AUTOMARKHOLD)$/, OFF_ON],
  ["U", /^MUTE$/, OFF_ON],
  ["R", /^CONTROL/, [/^LOCAL$/, /^REMOTE$/]],
];

function codeOf(words: string): number {
  return words.startsWith("SYNC") ? 0 : Number(/^ASYNC\D*([5-8])\D*$/.exec(words)?.[1]);
}

function channelIn(heading: string): number {
  const [, address] = /\(C(\d\d?)\)/.exec(heading) ?? [];
  const [, unit, side] = /UNIT\W*(\d)\W*CHANNEL\W*([12])/.exec(heading) ?? [];
  return Number(address ?? 2 * Number(unit) - 2 + Number(side));
}

/** Restates a long status by the letters of a short one, so that both obey the same rules. */
export function parseLongStatus(lines: readonly string[]): HalChannelStatus | undefined {
  const fields = new Fields(lines);
  const numbers = new Map([
    ["M", fields.number(/^MARK(?:FREQ\w*)?$/, "HZ") ?? NaN],
    ["S", fields.number(/^SPACE(?:FREQ\w*)?$/, "HZ") ?? NaN],
    ["B", fields.number(/^(?:BAUD|RATE|BAUDRATE)$/, "BAUD|BD") ?? NaN],
  ]);
  for (const [letter, name, words] of LONG_SWITCHES) {
    const value = fields.find(name);
    if (value !== undefined)
      numbers.set(
        letter,
        words.findIndex((word) => word.test(value)),
      );
  }
  numbers.set("W", codeOf(fields.find(/^CODE$/) ?? ""));
  return statusOf(channelIn(compact(lines.join())), numbers);
}
