import { invalidInput } from "../core/errors";
import { nmeaChecksum } from "../core/nmea";
import { quote } from "../core/values";

/** One DSC or DSE sentence. */
export interface Sentence {
  readonly type: "DSC" | "DSE";
  /** The sentence from its `$` to its checksum. */
  readonly text: string;
  /** The fields, without the spaces that some radios pad them with. */
  readonly fields: readonly string[];
  readonly checksum: "good" | "bad" | "missing";
}

/** NMEA 0183 allows 82 characters. This leaves room for padding and a logger's prefix. */
const LONGEST_SEGMENT = 256;
const BOUNDARY = /[$!\r\n]|\*[^$!\r\n]{2}/g;
const HEADER = /[A-Z][A-Z\d]DS[CE] *,/;
/**
 * Matches what stands before a call's format and address. A stray `*` in the header ends a segment
 * two characters later, so the next segment may lack some of the format's digits.
 */
const BEFORE_A_CALL = /^(.{0,8}(?=\d\d,\d{10},)|(?=\d?,\d{10},))/;

export function parseChunk(chunk: unknown): string {
  if (typeof chunk === "string") return chunk;
  if (chunk instanceof Uint8Array) return Buffer.from(chunk).toString("latin1");
  throw invalidInput(`NMEA 0183 must come as text or a Buffer, not ${quote(chunk)}`);
}

/**
 * Cuts a stream at each start character, CR, LF and checksum. A sentence is therefore complete as
 * soon as its checksum has arrived, whether or not CR LF follows.
 */
export class Segmenter {
  private rest = "";

  /** The start of a segment whose end has not come yet. */
  get unfinished(): string {
    return this.rest;
  }

  push(chunk: string): string[] {
    // NULs are dropped: a break on the serial line leaves one, and in a log that was saved as
    // UTF-16 every other byte is one.
    const text = this.rest + chunk.replaceAll("\0", "");
    const segments: string[] = [];
    let start = 0;
    for (const { 0: boundary, index } of text.matchAll(BOUNDARY)) {
      const end = index + boundary.length;
      segments.push(text.slice(start, boundary.startsWith("*") ? end : index));
      start = end;
    }
    this.rest = text.slice(start);
    if (this.rest.length > LONGEST_SEGMENT) segments.push(this.flush());
    return segments.filter((each) => each !== "").map((each) => each.slice(0, LONGEST_SEGMENT));
  }

  flush(): string {
    const { rest } = this;
    this.rest = "";
    return rest;
  }
}

function verify(body: string, given: string): Sentence["checksum"] {
  if (given.length < 2) return "missing";
  // In a widely published capture, the checksum leaves out the spaces that pad a field, so both
  // sums are accepted.
  const sums = [nmeaChecksum(body), nmeaChecksum(body.replaceAll(" ", ""))];
  return sums.includes(given.toUpperCase()) ? "good" : "bad";
}

/** Returns nothing for the sentences of other instruments, and for noise. */
export function readSentence(segment: string): Sentence | undefined {
  const start = segment.search(HEADER);
  const text = segment.slice(Math.max(start, 0)).trimEnd();
  const star = text.includes("*") ? text.indexOf("*") : text.length;
  const body = text.slice(0, star);
  const beforeCall = BEFORE_A_CALL.exec(body)?.[0];
  if (start < 0 && beforeCall === undefined) return undefined;
  const checksum = verify(body, text.slice(star + 1));
  const fieldsOf = (part: string): string[] => part.split(",").map((field) => field.trim());

  // Noise may have damaged the header itself, so damaged text that has the shape of a call counts
  // as one whatever its header says.
  if (checksum === "bad" && beforeCall !== undefined) {
    const fields = fieldsOf(body.slice(beforeCall.length));
    return { type: "DSC", text: `$${text}`, fields, checksum };
  }
  if (start < 0) return undefined;
  const [header = "", ...fields] = fieldsOf(body);
  return { type: header.endsWith("E") ? "DSE" : "DSC", text: `$${text}`, fields, checksum };
}
