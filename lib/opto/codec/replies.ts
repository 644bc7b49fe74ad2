// The data of the receiver's answers. Each decoder returns undefined for bytes that the receiver
// cannot have sent: CI-V has no checksum, so nothing else reveals a damaged answer.
import { CTCSS_TONES, DCS_CODES, OPTO_MODELS, type OptoModel } from "../tuning";
import { decodeBcd, decodeFrequency, FREQUENCY_BYTES } from "./fields";

export interface OptoEdges {
  readonly lower: number;
  readonly upper: number;
}

export interface OptoIdentity {
  readonly model: OptoModel;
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

export function decodeSquelch(data: Uint8Array): boolean | undefined {
  return [false, true][decodeBcd(data, 1) ?? -1];
}

export function decodeSignalDbm(data: Uint8Array): number | undefined {
  const below = decodeBcd(data, 2);
  return below !== undefined && below <= WEAKEST_SIGNAL ? 0 - below : undefined;
}

/** In Hz, or null while the receiver has decoded no tone yet. */
export function decodeCtcss(data: Uint8Array): number | null | undefined {
  const tenths = decodeBcd(data, 2);
  return tenths === 0 ? null : CTCSS_TONES.find((hz) => Math.round(hz * 10) === tenths);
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
  const name = String.fromCharCode(...data.subarray(0, 3));
  const model = OPTO_MODELS.find((each) => each === name);
  const software = decodeBcd(data.subarray(3, 4), 1);
  const serial = decodeBcd(data.subarray(4), 1);
  if (!model || software === undefined || serial === undefined) return undefined;
  const version = (tenths: number): string => (tenths / 10).toFixed(1);
  return { model, softwareVersion: version(software), interfaceVersion: version(serial) };
}

export function decodeStatus(data: Uint8Array, model: OptoModel): OptoStatusBits | undefined {
  const [first, second, third] = data;
  if (first === undefined || second === undefined || data.length > 3) return undefined;
  if (third === undefined && model === "535") return undefined;
  if (data.some((byte) => byte & UNUSED_STATUS_BITS)) return undefined;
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
