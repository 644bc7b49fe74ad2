// Keeps messages, identities, host names and paths out of a report.
import { homedir, hostname } from "node:os";
import { parsePortAddress } from "../link/port-address";
import type { RecordedFrame } from "./trace";

export interface MaskedFrame {
  /** As many bytes as before, with a checksum that fits them. */
  readonly bytes: Buffer;
  readonly meaning: string;
  /** The identities that were hidden, which an error or a warning may name too. */
  readonly identities?: readonly string[];
  /** Whether a reading has one of them as its value, which must then match the masked bytes. */
  readonly isReading?: boolean;
}

/**
 * Returns undefined for a frame that holds nothing private. Where the driver has not connected, the
 * port may lead to other equipment, such as a GPS receiver, so only what is known may stay.
 */
export type Mask = (frame: RecordedFrame, isConnected: boolean) => MaskedFrame | undefined;

/** Only a port with such a name is named, as others can hold a serial number or a user's name. */
const PLAIN_PORT = /^(\/dev\/(tty[A-Za-z]+\d+|pts\/\d+|serial\d)|COM\d+|sim)$/i;
const QUOTATION = /"(?:[^"\\]|\\.)*"/g;
/** A shorter secret would also be found in the numbers of ordinary sentences. */
const SHORTEST_IN_TEXT = 3;

/** Each digit becomes 0 and each other character X, but for the hyphens of an identity. */
export function maskIdentity(text: string): string {
  return text.replace(/[^\d -]/g, "X").replace(/\d/g, "0");
}

/** Hides a frame that the driver could not read. The control characters are a help, and stay. */
export function maskUnknown(
  { bytes }: RecordedFrame,
  stays: (byte: number) => boolean = (byte) => (byte & 0x7f) < 0x20,
): MaskedFrame | undefined {
  if (bytes.every(stays)) return undefined;
  const masked = Buffer.from(bytes.map((byte) => (stays(byte) ? byte : "X".charCodeAt(0))));
  return { bytes: masked, meaning: "unknown bytes, masked" };
}

/** Hides what an error quotes of bytes that were masked. */
export function maskQuotations(text: string): string {
  return text.replace(QUOTATION, '"…"');
}

function escape(text: string): string {
  return text.replace(/[^\w\s]/g, (character) => `\\${character}`);
}

/** Replaces private words wherever they turn up in the texts of a report. */
export class TextMask {
  private readonly replacements = new Map<string, { pattern: RegExp; shown: string }>();
  private readonly privateValues = new Set<string>();

  constructor(port: string) {
    const address = parsePortAddress(port);
    if (address.kind === "tcp" || address.kind === "rfc2217") this.addHost(address.host);
    else this.addPort(port);
    if (homedir().length > 1) this.add(homedir(), "HOME");
    this.addHost(hostname());
  }

  addPort(path: string): void {
    if (!PLAIN_PORT.test(path)) this.add(path, "PORT");
  }

  addFrame({ identities = [], isReading }: MaskedFrame): void {
    for (const identity of identities) {
      if (isReading) this.privateValues.add(identity);
      if (identity.length >= SHORTEST_IN_TEXT) this.add(identity, maskIdentity(identity));
    }
  }

  text(text: string): string {
    return [...this.replacements]
      .sort(([a], [b]) => b.length - a.length)
      .reduce((rest, [, { pattern, shown }]) => rest.replace(pattern, shown), text);
  }

  /** Masks the identities in a reading's value, just as they were masked in its frames. */
  value(value: unknown): unknown {
    if (value === undefined) return undefined;
    return JSON.parse(JSON.stringify(value), (_key, part: unknown) =>
      typeof part === "string" && this.privateValues.has(part) ? maskIdentity(part) : part,
    );
  }

  /** A plain name counts only before a port's number, or a host "radio" would spoil sentences. */
  private addHost(host: string): void {
    this.add(host, "HOST", /^[a-z]+$/i.test(host) ? "(?=\\]?:\\d)" : undefined);
  }

  private add(word: string, shown: string, ending: string = "(?!\\w)"): void {
    const pattern = new RegExp(`(?<!\\w)${escape(word)}${ending}`, "gi");
    if (word !== "") this.replacements.set(word, { pattern, shown });
  }
}
