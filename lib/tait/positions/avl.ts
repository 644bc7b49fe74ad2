// The binary report of Tait's AVL modems. Its digits are BCD, so its hex dump can be read as it is:
//
//   80     80 01  84 83 D8  A5 88 20 22  A2 09 53 90  A6   00 10
//   flags  unit   04:03:58  58°02.022'N  20°15.390'W  day  1.0 kn
//
// Bits that are always set, such as bit 7 of each byte of the time, share bytes with the digits.
import { latestOnDay, timeOfDay } from "./fix-time";
import {
  allFit,
  angleOf,
  placeOf,
  type Reading,
  type Report,
  signed,
  UNKNOWN_POSITION,
  within,
} from "./position";

const LENGTH = { withFix: 17, withoutFix: 3 };
/** The bits of byte 0. `noFix` stands for both "no GPS" and "bad data". */
const FLAGS = { emergency: 0x04, noFix: 0x02, old: 0x01 };
/** The bits of byte 6. */
const HEMISPHERES = { west: 0x20, south: 0x10 };
const NOT_VALID = 0xf;

const FIXED_BITS: readonly (readonly [index: number, mask: number, value: number])[] = [
  [0, 0xf0, 0x80],
  [3, 0x80, 0x80],
  [4, 0x80, 0x80],
  [5, 0x80, 0x80],
  [6, 0x80, 0x80],
  [7, 0x08, 0x08],
  [10, 0xe0, 0xa0],
  [11, 0x08, 0x08],
  [14, 0xc0, 0x80],
];

function numberOf(digits: readonly number[]): Reading {
  if (digits.some((digit) => digit > 9 && digit !== NOT_VALID)) return NaN;
  return digits.includes(NOT_VALID) ? null : Number(digits.join(""));
}

function digitsOf(bytes: Uint8Array): number[] {
  return [...bytes].flatMap((byte) => [byte >> 4, byte & 0xf]);
}

/** For a digit of three bits, whose fourth is always set. */
function shortDigit(nibble: number): number {
  return nibble === NOT_VALID ? nibble : nibble & 0x7;
}

function clockField(byte: number): Reading {
  return numberOf([shortDigit(byte >> 4), byte & 0xf]);
}

/** `bytes` are the four of one coordinate. Only the longitude has hundreds of degrees. */
function angleIn(bytes: Uint8Array, limit: 90 | 180): Reading {
  const [flags = 0, tens = 0, ones = 0, tensOfMinutes = 0, ...rest] = digitsOf(bytes);
  const degrees = numberOf([limit === 180 ? flags & 1 : 0, tens, ones]);
  const thousandths = numberOf([shortDigit(tensOfMinutes), ...rest]);
  return angleOf(degrees, thousandths === null ? null : thousandths / 1000, limit);
}

function fixIn(bytes: Buffer, receivedAt: Date): Omit<Report["position"], "unit"> | undefined {
  const at = (index: number): number => bytes.readUInt8(index);
  const timeMs = timeOfDay(clockField(at(3)), clockField(at(4)), clockField(at(5)));
  const latitude = signed(angleIn(bytes.subarray(6, 10), 90), (at(6) & HEMISPHERES.south) > 0);
  const longitude = signed(angleIn(bytes.subarray(10, 14), 180), (at(6) & HEMISPHERES.west) > 0);
  const day = within(numberOf([(at(14) >> 4) & 0x3, at(14) & 0xf]), 1, 31);
  const tenthsOfKnots = numberOf(digitsOf(bytes.subarray(15, 17)));
  if (!allFit(timeMs, latitude, longitude, day, tenthsOfKnots)) return undefined;
  return {
    ...placeOf(latitude, longitude, (at(0) & FLAGS.old) === 0),
    speedKnots: tenthsOfKnots === null ? null : tenthsOfKnots / 10,
    time: day === null || timeMs === null ? null : latestOnDay(day, timeMs, receivedAt),
  };
}

export function decodeAvl(text: string, receivedAt: Date): Report | undefined {
  const flags = text.charCodeAt(0);
  const hasFix = (flags & FLAGS.noFix) === 0;
  if (text.length !== (hasFix ? LENGTH.withFix : LENGTH.withoutFix)) return undefined;
  const bytes = Buffer.from(text, "latin1");
  if (FIXED_BITS.some(([index, mask, value]) => ((bytes[index] ?? value) & mask) !== value)) {
    return undefined;
  }
  const number = numberOf(digitsOf(bytes.subarray(1, 3)));
  const fix = hasFix ? fixIn(bytes, receivedAt) : { fresh: false };
  if (!fix || !allFit(number)) return undefined;
  const unit = number === null ? null : String(number).padStart(4, "0");
  const position = { ...UNKNOWN_POSITION, ...fix, unit };
  return { form: "avl", position, emergency: (flags & FLAGS.emergency) > 0 };
}
