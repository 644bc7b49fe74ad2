import { DTMF_DIGITS, WEAKEST_DBM } from "./air";
import { type Board, MODELS, type Switch } from "./board";
import type { OptoSimulatedMode } from "./tuner";

const OK = 0xfb;
const ERROR = 0xfa;
const EDGE_SEPARATOR = 0x2d;
const NO_DIGIT = 99;
const VERSION_1_0 = 0x10;
const HAS_SUBCOMMAND = [0x15, 0x7f];
const MODE_BYTES: Record<OptoSimulatedMode, number> = { am: 0x02, nfm: 0x05, wfm: 0x06 };

/** The data of a reading, or whether a setting was accepted. */
type Outcome = readonly number[] | boolean;

interface Command {
  readonly dataBytes?: number;
  readonly remoteOnly?: boolean;
  /** True for a command that is never answered, not even when it is wrong. */
  readonly silent?: boolean;
  readonly run: (board: Board, now: number, data: Buffer) => Outcome;
}

function bcd(value: number, bytes: number): number[] {
  return [...Buffer.from(String(Math.round(value)).padStart(bytes * 2, "0"), "hex")];
}

function frequencyBytes(hz: number): number[] {
  return bcd(hz, 5).reverse();
}

function frequencyOf(board: Board, data: Buffer): number | undefined {
  const digits = Buffer.from(data.subarray(0, 5)).reverse().toString("hex");
  return /^\d+$/.test(digits) && board.canTune(Number(digits)) ? Number(digits) : undefined;
}

function modeOf(byte: number | undefined): OptoSimulatedMode | undefined {
  return (["am", "nfm", "wfm"] as const).find((mode) => MODE_BYTES[mode] === byte);
}

/** A byte from its bits, bit 0 first. */
function bits(...flags: boolean[]): number {
  return flags.reduce((byte, flag, bit) => byte | (Number(flag) << bit), 0);
}

function setFrequency(board: Board, now: number, data: Buffer): boolean {
  const frequency = frequencyOf(board, data);
  if (frequency === undefined) return false;
  board.tuneByCommand({ frequency }, now);
  board.received.frequency = true;
  return true;
}

function setMode(board: Board, now: number, data: Buffer): boolean {
  const mode = modeOf(data[0]);
  if (mode === undefined) return false;
  board.tuneByCommand({ mode }, now);
  board.received.mode = true;
  return true;
}

function setNext(board: Board, _now: number, data: Buffer): boolean {
  const frequency = frequencyOf(board, data);
  const mode = modeOf(data[5]);
  if (frequency === undefined || mode === undefined) return false;
  board.next = { frequency, mode };
  board.received.next = true;
  return true;
}

function readStatus(board: Board, now: number): number[] {
  const { decoder, switches, received } = board;
  const unused = false;
  board.received = { frequency: false, mode: false, next: false };
  return [
    bits(
      board.remote,
      decoder.digits !== "",
      decoder.overrun,
      unused,
      board.readSquelch(now),
      decoder.isActive("ctcss", now),
      decoder.isActive("dcs", now),
    ),
    bits(
      switches.tape,
      switches.speaker,
      switches.searchWindow,
      unused,
      board.tuner.heard(now)?.audio ?? false,
      switches.searchMode,
    ),
    bits(received.frequency, received.mode, received.next),
  ].slice(0, MODELS[board.model].statusBytes);
}

function readEdges({ model }: Board): number[] {
  const highestHz = MODELS[model].highestKhz * 1000;
  return [...frequencyBytes(25e6), EDGE_SEPARATOR, ...frequencyBytes(highestHz)];
}

function readIdentification({ model, identification }: Board): Outcome {
  return identification ?? [...Buffer.from(model), VERSION_1_0, VERSION_1_0];
}

function readDigit({ decoder }: Board): number[] {
  const digit = decoder.takeDigit();
  return bcd(digit === undefined ? NO_DIGIT : DTMF_DIGITS.indexOf(digit), 1);
}

function control(remote: boolean): Command {
  return {
    run(board, now) {
      board.setRemote(remote, now);
      return true;
    },
  };
}

function flip(name: Switch, on: boolean): Command {
  return {
    remoteOnly: name !== "tape",
    run(board, now) {
      board.setSwitch(name, on, now);
      return true;
    },
  };
}

/** Table 7 of the manual. */
const COMMANDS: Readonly<Record<string, Command>> = {
  "00": { dataBytes: 5, remoteOnly: true, silent: true, run: setFrequency },
  "01": { dataBytes: 1, remoteOnly: true, silent: true, run: setMode },
  "02": { run: readEdges },
  "03": { remoteOnly: true, run: ({ commanded }) => frequencyBytes(commanded.frequency) },
  "04": { remoteOnly: true, run: ({ commanded }) => [MODE_BYTES[commanded.mode]] },
  "05": { dataBytes: 5, remoteOnly: true, run: setFrequency },
  "06": { dataBytes: 1, remoteOnly: true, run: setMode },
  "1501": { run: (board, now) => [Number(board.readSquelch(now))] },
  "1502": { run: ({ tuner }, now) => bcd(-(tuner.heard(now)?.dbm ?? WEAKEST_DBM), 2) },
  "7f01": control(false),
  "7f02": control(true),
  "7f03": flip("tape", true),
  "7f04": flip("tape", false),
  "7f05": { run: readStatus },
  "7f06": { run: ({ decoder }) => bcd(decoder.last.ctcss * 10, 2) },
  "7f07": { run: ({ decoder }) => bcd(decoder.last.dcs, 2) },
  "7f08": { run: readDigit },
  "7f09": { run: readIdentification },
  "7f0a": flip("speaker", true),
  "7f0b": flip("speaker", false),
  "7f0c": flip("searchWindow", true),
  "7f0d": flip("searchWindow", false),
  "7f0e": { dataBytes: 6, remoteOnly: true, silent: true, run: setNext },
  "7f0f": flip("searchMode", true),
  "7f10": flip("searchMode", false),
};

/**
 * Carries out the command in `body`, the part of a frame after its addresses. Returns the same part
 * of the response, if there is one.
 */
export function execute(board: Board, body: Buffer, now: number): readonly number[] | undefined {
  const code = body.subarray(0, HAS_SUBCOMMAND.includes(body[0] ?? 0) ? 2 : 1);
  const data = body.subarray(code.length);
  const command = COMMANDS[code.toString("hex")];
  const isValid =
    command !== undefined &&
    data.length === (command.dataBytes ?? 0) &&
    (board.remote || !command.remoteOnly);
  const outcome = isValid && command.run(board, now, data);

  board.counters.commands++;
  if (outcome === false) board.counters.refused++;
  if (command?.silent) return undefined;
  return typeof outcome === "boolean" ? [outcome ? OK : ERROR] : [...code, ...outcome];
}
