// One record is one line: STATE CHECKSUM LENGTH JSON. Only STATE is ever written again.
import { createHash } from "node:crypto";
import { isPlainObject } from "../core/values";
import { decodeValue, encodeValue, LARGEST_MESSAGE_BYTES, tooLarge } from "./values";

export type OutboxMessage = Record<string, unknown>;

export interface OutboxEntry {
  /** The same at every attempt, and unique across restarts and sites. */
  readonly id: string;
  /** In ISO 8601. */
  readonly storedAt: string;
  readonly message: OutboxMessage;
}

/**
 * The mark for done differs from the others in several bits, so one flipped bit cannot drop a
 * message.
 */
export const MARKS = { waiting: "W", sent: "S", done: "-" } as const;

export type State = keyof typeof MARKS;

/** Bytes at a place in a file. */
export interface Span {
  readonly offset: number;
  readonly bytes: Buffer;
}

const HEADER = / ([0-9a-f]{8}) (\d{1,7}) (?=\{"id":)/g;

function checksum(json: Buffer | string): string {
  return createHash("sha256").update(json).digest("hex").slice(0, 8);
}

export function encodeRecord({ id, storedAt, message }: OutboxEntry): Buffer {
  const json = JSON.stringify({ id, storedAt, message: encodeValue(message) });
  const length = Buffer.byteLength(json);
  if (length > LARGEST_MESSAGE_BYTES) throw tooLarge();
  return Buffer.from(`${MARKS.waiting} ${checksum(json)} ${length} ${json}\n`);
}

/** Gives a fresh copy each time. Throws for a record that `scanRecords` would not return. */
export function decodeRecord(record: Buffer): OutboxEntry {
  const entry = decodeValue(JSON.parse(record.toString("utf8", record.indexOf("{", 1))));
  if (isPlainObject(entry)) {
    const { id, storedAt, message } = entry;
    if (typeof id === "string" && typeof storedAt === "string" && isPlainObject(message)) {
      return { id, storedAt, message };
    }
  }
  throw new Error("The record holds no message");
}

/** A damaged mark counts as sent: the message goes again, as a possible duplicate. */
export function stateOf(record: Buffer): State {
  const mark = record.toString("latin1", 0, 1);
  if (mark === MARKS.done) return "done";
  return mark === MARKS.waiting ? "waiting" : "sent";
}

function isReadable(record: Buffer): boolean {
  try {
    decodeRecord(record);
    return true;
  } catch {
    return false;
  }
}

/** Splits a file into its sound records and what lies between them, other than white space. */
export function scanRecords(file: Buffer): { records: Span[]; damage: Span[] } {
  const text = file.toString("latin1");
  const records: Span[] = [];
  const damage: Span[] = [];
  let position = 0;
  const skipTo = (end: number): void => {
    if (!/[^ \r\n]/.test(text.slice(position, end))) return;
    damage.push({ offset: position, bytes: file.subarray(position, end) });
  };
  // Records are found by their headers, not by line ends, so that a damaged line end does not cost
  // the next record too.
  for (const { 0: header, 1: sum, 2: length, index } of text.matchAll(HEADER)) {
    const offset = index - 1;
    const start = index + header.length;
    const end = start + Number(length);
    if (offset < position || checksum(file.subarray(start, end)) !== sum) continue;
    const bytes = file.subarray(offset, text[end] === "\n" ? end + 1 : end);
    if (!isReadable(bytes)) continue;
    skipTo(offset);
    records.push({ offset, bytes });
    position = offset + bytes.length;
  }
  skipTo(file.length);
  return { records, damage };
}
