/** The ERRNUM of each transaction error (manual 4.5.1). */
export const REFUSALS = {
  "unsupported-command": "01",
  checksum: "02",
  parameter: "03",
  terminator: "04",
  "not-ready": "05",
  command: "06",
  communication: "0A",
} as const;

export type TaitRefusal = keyof typeof REFUSALS;

export interface Command {
  readonly ident: string;
  readonly parameters: string;
}

export const XON = 0x11;
export const XOFF = 0x13;
export const LONGEST_PARAMETERS = 0xff;

const CR = 0x0d;
const LF = 0x0a;
/** The characters that IDENT, SIZE and CHECKSUM add to a message's parameters. */
const OVERHEAD = 5;

function twoHexDigits(value: number): string {
  return value.toString(16).toUpperCase().padStart(2, "0");
}

function checksum(text: string): string {
  return twoHexDigits(-Buffer.from(text, "latin1").reduce((sum, byte) => sum + byte, 0) & 0xff);
}

/** A whole message with its CR. Each character stands for one byte. */
export function frame(ident: string, parameters: string): string {
  const body = ident + twoHexDigits(parameters.length) + parameters;
  return `${body}${checksum(body)}\r`;
}

function decode(line: string): Command | TaitRefusal {
  const size = /^.([0-9A-F]{2})/s.exec(line)?.[1];
  if (size === undefined) return "parameter";
  const length = OVERHEAD + parseInt(size, 16);
  if (line.length > length) return "terminator";
  if (line.length < length) return "parameter";
  if (checksum(line.slice(0, -2)) !== line.slice(-2)) return "checksum";
  return { ident: line.charAt(0), parameters: line.slice(3, -2) };
}

/**
 * Reads each command up to its CR, as the radio does, and not by its SIZE field. A command
 * therefore cannot carry CR, LF, XON or XOFF.
 */
export class CommandReader {
  private line = "";
  private overrun = false;

  get idle(): boolean {
    return this.line === "";
  }

  /** Returns what the byte completes, if anything. */
  push(byte: number): Command | TaitRefusal | "empty-line" | undefined {
    if (byte === XON || byte === XOFF || (byte === LF && this.idle)) return undefined;
    if (byte !== CR && byte !== LF) {
      if (this.line.length > OVERHEAD + LONGEST_PARAMETERS) this.overrun = true;
      else this.line += String.fromCharCode(byte);
      return undefined;
    }
    const { line, overrun } = this;
    this.line = "";
    this.overrun = false;
    if (overrun) return "communication";
    if (byte === LF) return "terminator";
    return line === "" ? "empty-line" : decode(line);
  }
}
