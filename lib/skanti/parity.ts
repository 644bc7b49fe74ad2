import type { LineSettings } from "../core/line";
import type { ByteCoding } from "../link/protocol";
import { lineAt } from "./dialect";
import type { SkantiParity, SkantiProtocol } from "./values";

const TOP_BIT = 0x80;
const ACK = 0x06;
const LINE_FEED = 0x0a;

/** The character with its odd parity in the top bit, as it is on the wire. */
function withParity(byte: number): number {
  let ones = 0;
  for (let bits = byte & ~TOP_BIT; bits > 0; bits >>= 1) ones += bits & 1;
  return ones % 2 === 0 ? byte | TOP_BIT : byte & ~TOP_BIT;
}

/**
 * Seven data bits with parity take the same time on the wire as eight without. So a port that stays
 * at eight bits can serve, if the parity bit is made and checked here. Such a port shows itself by
 * the top bit of what it receives: ACK comes as 86h. The first characters of each greeting need no
 * parity bit, so the radio answers them either way.
 */
export class Parity implements ByteCoding {
  private isPortAtEightBits: boolean;
  private isInSoftware: boolean;
  /** Until the radio has been greeted: by how many characters it speaks for parity in software. */
  private evidence: number | undefined;

  constructor(
    private readonly baud: number,
    setting: SkantiParity,
    private readonly protocol: SkantiProtocol,
  ) {
    this.isPortAtEightBits = this.isInSoftware = setting === "software";
  }

  get line(): LineSettings {
    const line = lineAt(this.baud);
    return this.isPortAtEightBits ? { ...line, dataBits: 8, parity: "none" } : line;
  }

  get inSoftware(): boolean {
    return this.isInSoftware;
  }

  /** The port may have been changed during an outage, so it is recognised afresh. */
  unsettle(): void {
    if (!this.isPortAtEightBits) this.evidence = 0;
  }

  /** From now on a character in the other form is noise. */
  settle(): void {
    this.evidence = undefined;
  }

  useEightBits(): boolean {
    if (this.isPortAtEightBits) return false;
    this.isPortAtEightBits = this.isInSoftware = true;
    this.settle();
    return true;
  }

  encode(bytes: Uint8Array): Uint8Array {
    return this.isInSoftware ? bytes.map(withParity) : bytes;
  }

  /** A damaged character comes out with its top bit set, which both parsers take for noise. */
  decode(bytes: Buffer): Buffer {
    return Buffer.from(
      bytes.map((byte) => {
        if (this.weigh(byte)) return byte & ~TOP_BIT;
        if (!this.isInSoftware) return byte;
        return byte === withParity(byte) ? byte & ~TOP_BIT : byte | TOP_BIT;
      }),
    );
  }

  /** Counts a character of the greeting whose two forms differ, and tells whether it is one. */
  private weigh(byte: number): boolean {
    const character = byte & ~TOP_BIT;
    const isText = character === LINE_FEED || (character >= 0x20 && character < 0x7f);
    const isExpected = this.protocol === "cu" ? character === ACK : isText;
    if (this.evidence === undefined || !isExpected || withParity(character) === character) {
      return false;
    }
    this.evidence += byte === character ? -1 : 1;
    if (this.evidence !== 0) this.isInSoftware = this.evidence > 0;
    return true;
  }
}
