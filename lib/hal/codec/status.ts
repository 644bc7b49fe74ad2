import type { HalChannelOptions } from "../settings";
import { type HalTonePair, type HalTones, isTone, pairAround, tonesOf } from "../tones";
import type { HalSide } from "../values";
import { SWITCHES, unitOf } from "./commands";
import { compact, complete, Fields } from "./fields";

/** What the status of either channel has. */
export interface HalStatusBase
  extends HalTones, Readonly<Pick<HalChannelOptions, "baud" | "mode" | "polarity" | "hold">> {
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

const HZ = String.raw`\d{1,4}(?:\.[05])?`;
// The pattern is open at the start, since an echo that lacks its line end may come first.
const SHORT_STATUS = new RegExp(
  String.raw`C\d\d?(?:M${HZ}S${HZ}|K${HZ}V${HZ})B\d{1,4}(?:\.\d)?J\dN\dH\d(?:(?:W\d)?Y\dD\dA\d|U\d)R[01]$`,
);

export function parseShortStatus(line: string): HalChannelStatus | undefined {
  const [found] = SHORT_STATUS.exec(compact(line)) ?? [];
  if (!found) return undefined;
  const number = (letter: string): number => parseFloat(found.split(letter)[1] ?? "");
  const meaning = <T>([letter, digits]: readonly [string, Record<string, T>]): T | undefined =>
    digits[number(letter)];

  const [channel, baud] = [number("C"), number("B")];
  const pair: HalTonePair = found.includes("M")
    ? { mark: number("M"), space: number("S") }
    : pairAround(number("K"), number("V"));
  const inRange = channel >= 1 && channel <= 18 && baud >= 30 && baud <= 1200;
  if (!inRange || !isTone(pair.mark) || !isTone(pair.space)) return undefined;

  const common = {
    unit: unitOf(channel),
    ...tonesOf(pair),
    baud,
    mode: meaning(SWITCHES.mode),
    polarity: meaning(SWITCHES.polarity),
    hold: meaning(SWITCHES.hold),
    remote: number("R") === 1,
  };
  if (channel % 2 === 0) {
    return complete({ channel: "modulator" as const, ...common, mute: meaning(SWITCHES.mute) });
  }
  return complete({
    channel: "demodulator" as const,
    ...common,
    code: found.includes("W") ? meaning(SWITCHES.code) : null,
    regeneration: meaning(SWITCHES.regeneration),
    diversity: meaning(SWITCHES.diversity),
    autoMarkHold: meaning(SWITCHES.autoMarkHold),
  });
}

const OFF_ON = [/^(?:OFF|DISABLED)$/, /^(?:ON|ENABLED)$/];

/** Each line of a long status: its letter in the short one, its name, and its words by digit. */
const LONG_SWITCHES: readonly (readonly [string, RegExp, readonly RegExp[]])[] = [
  ["J", /^MODE$/, [/^FSK$/, /^MARK-?ONLY$/, /^SPACE-?ONLY$/]],
  ["N", /^POLARITY$/, [/^NORMAL$/, /^REVERSED?$/]],
  ["H", /^HOLD$/, OFF_ON],
  ["Y", /^REGEN/, OFF_ON],
  ["D", /^DIVERSITY$/, OFF_ON],
  ["A", /^(?:AMH|AUTOMARKHOLD)$/, OFF_ON],
  ["U", /^MUTE$/, OFF_ON],
  ["R", /^CONTROL$/, [/^LOCAL$/, /^REMOTE$/]],
];

function codeOf(words: string | undefined): string {
  if (words?.startsWith("SYNC")) return "W0";
  return `W${/^ASYNC\D*([5-8])LEVEL$/.exec(words ?? "")?.[1]}`;
}

/** Restates the lines of a long status as a short one, so that both obey the same rules. */
export function parseLongStatus(lines: readonly string[]): HalChannelStatus | undefined {
  const fields = new Fields(lines);
  const channel = Number(/\(C(\d\d?)\)/.exec(compact(lines.join()))?.[1]);
  const switches = LONG_SWITCHES.map(([letter, name, words]) => {
    const value = fields.find(name);
    const digit = value === undefined ? "" : letter + words.findIndex((word) => word.test(value));
    return letter === "H" && channel % 2 === 1 ? digit + codeOf(fields.find(/^CODE$/)) : digit;
  });
  const [mark, space] = [fields.number(/^MARK$/, "HZ"), fields.number(/^SPACE$/, "HZ")];
  const baud = fields.number(/^(?:BAUD)?RATE$/, "BAUD");
  return parseShortStatus(`C${channel}M${mark}S${space}B${baud}${switches.join("")}`);
}
