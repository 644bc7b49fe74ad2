// The data of the receiver's answers. Each decoder returns undefined for bytes that the receiver
// cannot have sent: CI-V has no checksum, so nothing else reveals a damaged answer. The decoders of
// odd answers take what they can, and are only for an answer that is known not to be damaged.
import { toHex } from "../../core/line";
import { CTCSS_TONES, DCS_CODES, knownModel, type OptoModel, UNKNOWN } from "../tuning";
import { decodeBcd, decodeFrequency, decodeOddFrequency, FREQUENCY_BYTES } from "./fields";

export interface OptoEdges {
  readonly lower: number;
  readonly upper: number;
}

export interface OptoIdentity {
  readonly model: OptoModel;
  /** Both versions are `unknown` where the receiver does not give them. */
  readonly softwareVersion: string;
  readonly interfaceVersion: string;
}

export interface OptoStatusBits {
  readonly remote: boolean;
  readonly dtmfPending: boolean;
  readonly dtmfOverrun: boolean;
  readonly squelchOpen: boolean;
  readonly ctcssActive: boolean;
  readonly dcsActive: boolean;
  readonly tape: boolean;
  readonly speaker: boolean;
  readonly searchWindow: boolean;
  readonly audioPresent: boolean;
  readonly searchMode: boolean;
  /** These three tell which commands came since the last reading. The OptoScan456 lacks them. */
  readonly frequencyReceived: boolean | null;
  readonly modeReceived: boolean | null;
  readonly nextReceived: boolean | null;
}

const EDGE_SEPARATOR = 0x2d;
const NAME_BYTES = 3;
const IDENTITY_BYTES = 5;
const WEAKEST_SIGNAL = 137;
const DTMF_DIGITS = "0123456789ABCD*#";
const DTMF_EMPTY = 99;
const UNUSED_STATUS_BITS = 0x88;

export function decodeEdges(data: Uint8Array): OptoEdges | undefined {
  const lower = decodeFrequency(data.subarray(0, FREQUENCY_BYTES));
  const upper = decodeFrequency(data.subarray(FREQUENCY_BYTES + 1));
  if (data[FREQUENCY_BYTES] !== EDGE_SEPARATOR || !lower || !upper) return undefined;
  return { lower, upper };
}

export function decodeOddEdges(data: Uint8Array): OptoEdges | undefined {
  const at = data.indexOf(EDGE_SEPARATOR);
  const ends = [data.subarray(0, Math.max(at, 0)), data.subarray(at + 1)];
  const [lower, upper] = ends.map(decodeOddFrequency);
  return lower === undefined || upper === undefined ? undefined : { lower, upper };
}

export function decodeSquelch(data: Uint8Array): boolean | undefined {
  return [false, true][decodeBcd(data, 1) ?? -1];
}

export function decodeSignalDbm(data: Uint8Array): number | undefined {
  const below = decodeBcd(data, 2);
  return below !== undefined && below <= WEAKEST_SIGNAL ? 0 - below : undefined;
}

export function decodeOddSignalDbm(data: Uint8Array): number | undefined {
  const below = decodeBcd(data.subarray(0, 2), 2);
  return below === undefined ? undefined : 0 - below;
}

/** In Hz, or null while the receiver has decoded no tone yet. */
export function decodeCtcss(data: Uint8Array): number | null | undefined {
  const tenths = decodeBcd(data, 2);
  return tenths === 0 ? null : CTCSS_TONES.find((hz) => Math.round(hz * 10) === tenths);
}

export function decodeOddCtcss(data: Uint8Array): number | null | undefined {
  const tenths = decodeBcd(data.subarray(0, 2), 2);
  return tenths === undefined ? undefined : tenths / 10 || null;
}

export function decodeOddDcs(data: Uint8Array): string | null | undefined {
  const number = decodeBcd(data.subarray(0, 2), 2);
  return number === 0 ? null : number?.toString().padStart(3, "0");
}

/** Three digits, or null while the receiver has decoded no code yet. */
export function decodeDcs(data: Uint8Array): string | null | undefined {
  const number = decodeBcd(data, 2);
  return number === 0 ? null : DCS_CODES.find((code) => Number(code) === number);
}

/** One digit, or null when the buffer is empty. */
export function decodeDtmf(data: Uint8Array): string | null | undefined {
  const number = decodeBcd(data, 1);
  return number === DTMF_EMPTY ? null : DTMF_DIGITS[number ?? -1];
}

export function decodeIdentity(data: Uint8Array): OptoIdentity | undefined {
  const identity = decodeOddIdentity(data);
  const isWhole = data.length === IDENTITY_BYTES && !Object.values(identity).includes(UNKNOWN);
  return isWhole && knownModel(identity.model) ? identity : undefined;
}

/** The name is given as text if it is that, and in hexadecimal if not. */
export function decodeOddIdentity(data: Uint8Array): OptoIdentity {
  const text = Buffer.from(data).toString("latin1");
  // The two versions follow a name of three bytes or more, and can look like text themselves.
  const textLength = Math.min(text.search(/[^ -~]|$/), data.length - 2);
  const isLonger = !knownModel(text.slice(0, NAME_BYTES)) && textLength > NAME_BYTES;
  const length = isLonger ? textLength : NAME_BYTES;
  const name = text.slice(0, length).trim();
  const version = (at: number): string => {
    const tenths = decodeBcd(data.subarray(at, at + 1), 1);
    return tenths === undefined ? UNKNOWN : (tenths / 10).toFixed(1);
  };
  return {
    model: /^[ -~]+$/.test(name) ? name : toHex(data.subarray(0, length)) || UNKNOWN,
    softwareVersion: version(length),
    interfaceVersion: version(length + 1),
  };
}

export function decodeStatus(data: Uint8Array, model: OptoModel): OptoStatusBits | undefined {
  const isWhole = data.length === 3 || (data.length === 2 && model !== "535");
  const isPossible = isWhole && !data.some((byte) => byte & UNUSED_STATUS_BITS);
  return isPossible ? decodeOddStatus(data) : undefined;
}

export function decodeOddStatus(data: Uint8Array): OptoStatusBits | undefined {
  const [first, second, third] = data;
  if (first === undefined || second === undefined) return undefined;
  const bit = (byte: number, index: number): boolean => (byte & (1 << index)) !== 0;
  const received = (index: number): boolean | null =>
    third === undefined ? null : bit(third, index);
  return {
    remote: bit(first, 0),
    dtmfPending: bit(first, 1),
    dtmfOverrun: bit(first, 2),
    squelchOpen: bit(first, 4),
    ctcssActive: bit(first, 5),
    dcsActive: bit(first, 6),
    tape: bit(second, 0),
    speaker: bit(second, 1),
    searchWindow: bit(second, 2),
    audioPresent: bit(second, 4),
    searchMode: bit(second, 5),
    frequencyReceived: received(0),
    modeReceived: received(1),
    nextReceived: received(2),
  };
}
