// The 25 commands of the manual's table 7.
import type { OptoKnownModel } from "../tuning";
import type { OptoSwitch } from "../values";
import { decodeFrequency, decodeMode, decodeOddFrequency, encodeTuned, type Tuned } from "./fields";
import { encodeFrame, FRAME_OVERHEAD } from "./frames";
import * as replies from "./replies";

export const OK = 0xfb;
export const REFUSED = 0xfa;

export interface Command {
  readonly name: string;
  readonly code: readonly number[];
  /** Under LOCAL control the receiver refuses or ignores it. */
  readonly needsRemote: boolean;
  /** The length of its answer's frame, or 0 if it gets none. */
  readonly answerLength: number;
}

/** A command that is answered with its own code and data. */
export interface Query<T> extends Command {
  /** How many bytes of data the manual gives the answer. */
  readonly dataLength: number;
  decode(this: void, bytes: Uint8Array): T | undefined;
  /** Reads what it can of data that `decode` refuses, and that is known not to be damaged. */
  decodeOdd(this: void, bytes: Uint8Array): T | undefined;
  /** Asking removes the value from the receiver, so a lost answer cannot be asked for again. */
  readonly consumes?: boolean;
}

type Control = "remote" | "any";

function transfer(name: string, code: number[]): Command {
  return { name, code, needsRemote: true, answerLength: 0 };
}

function acknowledged(name: string, code: number[], control: Control): Command {
  return { name, code, needsRemote: control === "remote", answerLength: FRAME_OVERHEAD + 1 };
}

function query<T>(
  name: string,
  code: number[],
  dataLength: number,
  decode: Query<T>["decode"],
  decodeOdd: Query<T>["decode"] = (bytes) => decode(bytes.subarray(0, dataLength)),
): Query<T> {
  const answerLength = FRAME_OVERHEAD + code.length + dataLength;
  return { name, code, needsRemote: false, answerLength, dataLength, decode, decodeOdd };
}

export const TRANSFER = {
  frequency: transfer("transfer frequency", [0x00]),
  mode: transfer("transfer mode", [0x01]),
  next: transfer("transfer next frequency/mode", [0x7f, 0x0e]),
};

export const WRITE = {
  frequency: acknowledged("write frequency", [0x05], "remote"),
  mode: acknowledged("write mode", [0x06], "remote"),
};

export const SELECT = {
  local: acknowledged("select LOCAL control", [0x7f, 0x01], "any"),
  remote: acknowledged("select REMOTE control", [0x7f, 0x02], "any"),
};

export const READ = {
  edges: query("read edge frequencies", [0x02], 11, replies.decodeEdges, replies.decodeOddEdges),
  frequency: {
    ...query("read frequency", [0x03], 5, decodeFrequency, decodeOddFrequency),
    needsRemote: true,
  },
  mode: { ...query("read mode", [0x04], 1, decodeMode), needsRemote: true },
  squelch: query("read squelch status", [0x15, 0x01], 1, replies.decodeSquelch),
  signal: query(
    "read signal strength",
    [0x15, 0x02],
    2,
    replies.decodeSignalDbm,
    replies.decodeOddSignalDbm,
  ),
  ctcss: query("read CTCSS tone", [0x7f, 0x06], 2, replies.decodeCtcss, replies.decodeOddCtcss),
  dcs: query("read DCS code", [0x7f, 0x07], 2, replies.decodeDcs, replies.decodeOddDcs),
  dtmf: { ...query("read DTMF digit", [0x7f, 0x08], 1, replies.decodeDtmf), consumes: true },
  identity: query(
    "read identification",
    [0x7f, 0x09],
    5,
    replies.decodeIdentity,
    replies.decodeOddIdentity,
  ),
};

function statusQuery(model: OptoKnownModel): Query<replies.OptoStatusBits> {
  const decode = (bytes: Uint8Array): replies.OptoStatusBits | undefined =>
    replies.decodeStatus(bytes, model);
  return query("read status", [0x7f, 0x05], 3, decode, replies.decodeOddStatus);
}

export const READ_STATUS = { 535: statusQuery("535"), 456: statusQuery("456") };

function pair(what: string, on: number, off: number, control: Control): [Command, Command] {
  return [
    acknowledged(`disable ${what}`, [0x7f, off], control),
    acknowledged(`enable ${what}`, [0x7f, on], control),
  ];
}

const SWITCHES: Readonly<Record<OptoSwitch, readonly [off: Command, on: Command]>> = {
  tape: pair("tape recorder", 0x03, 0x04, "any"),
  speaker: pair("speaker audio", 0x0a, 0x0b, "remote"),
  searchWindow: pair("5 kHz search window", 0x0c, 0x0d, "remote"),
  searchMode: pair("search mode", 0x0f, 0x10, "remote"),
};

export function switchCommand(name: OptoSwitch, on: boolean): Command {
  return SWITCHES[name][on ? 1 : 0];
}

export const QUERIES: readonly Query<unknown>[] = [...Object.values(READ), READ_STATUS[456]];

/** The commands that change something in the receiver. */
export const SETTINGS: readonly Command[] = [
  ...[TRANSFER, WRITE, SELECT].flatMap((group) => Object.values<Command>(group)),
  ...Object.values(SWITCHES).flat(),
];

export const COMMANDS: readonly Command[] = [...QUERIES, ...SETTINGS];

export function encodeCommand(
  address: number,
  { code }: Command,
  bytes: readonly number[] = [],
): Uint8Array {
  return encodeFrame(address, [...code, ...bytes]);
}

/**
 * A TRANSFER NEXT frame for each channel. Thousands are made at a time, so they are filled in
 * place.
 */
export function encodeNextFrames(address: number, channels: readonly Tuned[]): Uint8Array {
  const dataLength = encodeTuned({ frequency: 0, mode: "am" }).length;
  const blank = encodeCommand(address, TRANSFER.next, new Array<number>(dataLength).fill(0));
  const frames = Buffer.alloc(channels.length * blank.length, blank);
  channels.forEach((channel, index) =>
    frames.set(encodeTuned(channel), (index + 1) * blank.length - dataLength - 1),
  );
  return frames;
}

/** What follows the command's code in a frame's body, or nothing if it is another command's. */
export function dataOf({ code }: Command, body: Uint8Array): Uint8Array | undefined {
  return code.every((byte, index) => body[index] === byte) ? body.subarray(code.length) : undefined;
}

export function isRefusal(body: Uint8Array): boolean {
  return body.length === 1 && body[0] === REFUSED;
}

export function decodeAnswer<T>(asked: Query<T>, body: Uint8Array): T | undefined {
  const bytes = dataOf(asked, body);
  return bytes && asked.decode(bytes);
}
