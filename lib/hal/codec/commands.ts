import type { HalChannelOptions } from "../settings";
import { areTooClose, type HalTonePair } from "../tones";
import type { HalSide } from "../values";

export const LONGEST_LINE = 80;

const OFF_ON = { 0: false, 1: true };

type Switches = Omit<HalChannelOptions, "baud">;

/** The letter of each one-digit setting, and what its digits mean, in commands and in a status. */
export const SWITCHES: {
  readonly [Name in keyof Switches]: readonly [string, Readonly<Record<string, Switches[Name]>>];
} = {
  mode: ["J", { 0: "fsk", 1: "mark-only", 2: "space-only", 3: "fsk" }],
  polarity: ["N", { 0: "normal", 1: "reverse" }],
  hold: ["H", OFF_ON],
  code: ["W", { 0: "sync", 5: "async-5", 6: "async-6", 7: "async-7", 8: "async-8" }],
  regeneration: ["Y", OFF_ON],
  diversity: ["D", OFF_ON],
  autoMarkHold: ["A", OFF_ON],
  mute: ["U", OFF_ON],
};

export function unitOf(channel: number): number {
  return Math.ceil(channel / 2);
}

export function channelOf(unit: number, side: HalSide): number {
  return 2 * unit - (side === "demodulator" ? 1 : 0);
}

export function addressOf(unit: number, side: HalSide = "demodulator"): string {
  return `C${String(channelOf(unit, side)).padStart(2, "0")}`;
}

function otherSide(side: HalSide): HalSide {
  return side === "modulator" ? "demodulator" : "modulator";
}

/**
 * Selects REMOTE or LOCAL, and leaves `side` selected. Each channel gets the command, since the
 * examples of manual 4.4.2 show one channel in REMOTE while the other is in LOCAL.
 */
export function remoteCommands(unit: number, on = true, side: HalSide = "demodulator"): string {
  return [otherSide(side), side].map((each) => `${addressOf(unit, each)}R${Number(on)}`).join("");
}

/**
 * Selects REMOTE, no echo, short answers, and tones as mark and space. REMOTE comes first, since a
 * modem in LOCAL refuses the others.
 */
export function controlCommands(unit: number): string {
  return `${remoteCommands(unit)}X0F0Q0`;
}

/** The numbers of the channels whose status a command line asks for, in order. */
export function statusesAskedBy(commandLine: string): number[] {
  const asked: number[] = [];
  let selected = 0;
  for (const [, letter, digits = ""] of commandLine.matchAll(/([CG])([\d.]*)/g)) {
    if (letter === "C") selected = Number(digits);
    else if (digits === "") asked.push(selected);
    else if (+digits === 1 || +digits === 2) asked.push(2 * unitOf(selected) - 2 + +digits);
  }
  return asked;
}

/** Only command lines that change or test something select REMOTE, so this tells those apart. */
export function takesRemote(commandLine: string): boolean {
  return commandLine.includes("R1");
}

export function optionCommand(
  name: keyof HalChannelOptions,
  value: HalChannelOptions[keyof HalChannelOptions],
): string {
  if (name === "baud") return `B${value}`;
  const [letter, meanings] = SWITCHES[name];
  return letter + Object.keys(meanings).find((digit) => meanings[digit] === value);
}

const SPARE_TONES = [300, 400, 500];

/**
 * Tones are always sent as mark (M) and space (S). Centre (K) and shift (V) take effect one after
 * the other, and could push a tone out of range in between. The commands are ordered so that mark
 * and space never coincide, since the modem allows no shift of zero.
 */
export function toneCommands(from: HalTonePair, to: HalTonePair): string[] {
  const [mark, space] = [`M${to.mark}`, `S${to.space}`];
  const halves = [to.mark, to.space, (to.mark + to.space) / 2].every(Number.isInteger)
    ? []
    : ["E1"];
  if (!areTooClose(to.mark, from.space)) return [...halves, mark, space];
  if (!areTooClose(to.space, from.mark)) return [...halves, space, mark];
  const spare = SPARE_TONES.find(
    (hz) => !areTooClose(hz, from.space) && !areTooClose(hz, to.space),
  );
  return [...halves, `M${spare}`, space, mark];
}

export interface ChannelCommands {
  readonly side: HalSide;
  readonly commands: readonly string[];
}

/** Ends a command line that has `side` selected with the status of both channels. */
export function readBoth(unit: number, side: HalSide): string {
  return `G${addressOf(unit, otherSide(side))}G`;
}

/** Makes as few command lines as it can. Each selects REMOTE, and reads both channels back. */
export function packLines(unit: number, channels: readonly ChannelCommands[]): string[] {
  const lines: { text: string; side: HalSide }[] = [];
  for (const { side, commands } of channels) {
    for (const command of commands) {
      const address = addressOf(unit, side);
      const last = lines.at(-1);
      const text = `${last?.text}${last?.side === side ? "" : address}${command}`;
      if (last && (text + readBoth(unit, side)).length <= LONGEST_LINE) {
        lines[lines.length - 1] = { text, side };
      } else lines.push({ text: remoteCommands(unit, true, side) + command, side });
    }
  }
  return lines.map(({ text, side }) => text + readBoth(unit, side));
}
