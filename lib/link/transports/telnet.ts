// The Telnet layer under RFC 2217: escaping, option negotiation and subnegotiation (RFC 854, 855).

const IAC = 255;
const SB = 250;
const SE = 240;
const VERBS = { will: 251, wont: 252, do: 253, dont: 254 } as const;
const VERB_NAMES = ["will", "wont", "do", "dont"] as const;
const LONGEST_SUBNEGOTIATION = 256;

export type Verb = (typeof VERB_NAMES)[number];

export interface Negotiation {
  readonly kind: Verb;
  readonly option: number;
}

export type TelnetMessage =
  | Negotiation
  | { readonly kind: "data"; readonly bytes: Uint8Array }
  /** Its first byte is the option. */
  | { readonly kind: "subnegotiation"; readonly bytes: Uint8Array };

function escape(bytes: Uint8Array): number[] {
  return Array.from(bytes).flatMap((byte) => (byte === IAC ? [IAC, IAC] : byte));
}

export function encodeTelnet(message: TelnetMessage): Buffer {
  if (message.kind === "data") return Buffer.from(escape(message.bytes));
  if (message.kind === "subnegotiation") {
    return Buffer.from([IAC, SB, ...escape(message.bytes), IAC, SE]);
  }
  return Buffer.from([IAC, VERBS[message.kind], message.option]);
}

/** Takes bytes in any chunks. Commands without an option, such as NOP, are dropped. */
export class TelnetParser {
  private escaped = false;
  private verb: Verb | undefined;
  private subnegotiation: number[] | undefined;

  push(chunk: Uint8Array): TelnetMessage[] {
    const messages: TelnetMessage[] = [];
    let data: number[] = [];
    const endData = (): void => {
      if (data.length > 0) messages.push({ kind: "data", bytes: Buffer.from(data) });
      data = [];
    };
    for (const byte of chunk) {
      const found = this.take(byte);
      if (typeof found === "number") data.push(found);
      if (typeof found !== "object") continue;
      endData();
      messages.push(found);
    }
    endData();
    return messages;
  }

  /** Returns a byte of data, a whole command, or undefined in the middle of a command. */
  private take(byte: number): number | TelnetMessage | undefined {
    const { escaped, verb, subnegotiation } = this;
    this.verb = undefined;
    this.escaped = !verb && !escaped && byte === IAC;
    if (verb) return { kind: verb, option: byte };
    if (this.escaped) return undefined;
    if (!escaped || byte === IAC) {
      if (!subnegotiation) return byte;
      if (subnegotiation.length < LONGEST_SUBNEGOTIATION) subnegotiation.push(byte);
      return undefined;
    }
    // Any command ends a subnegotiation, so one that lacks its SE does not swallow all later data.
    this.subnegotiation = byte === SB ? [] : undefined;
    this.verb = VERB_NAMES.find((name) => VERBS[name] === byte);
    const complete = byte === SE && subnegotiation;
    return complete ? { kind: "subnegotiation", bytes: Buffer.from(subnegotiation) } : undefined;
  }
}

/** Agrees to some options and refuses the rest. It answers only changes, so no loop can arise. */
export class TelnetOptions {
  private readonly on = { will: new Set<number>(), do: new Set<number>() };

  constructor(private readonly supported: readonly number[]) {}

  /** What to send to ask for an option, unless that has been said already. */
  request(kind: "will" | "do", option: number): Negotiation | undefined {
    if (this.on[kind].has(option)) return undefined;
    this.on[kind].add(option);
    return { kind, option };
  }

  answer({ kind, option }: Negotiation): Negotiation | undefined {
    const yes = kind === "do" || kind === "dont" ? "will" : "do";
    const no: Negotiation = { kind: yes === "will" ? "wont" : "dont", option };
    if (kind === "wont" || kind === "dont") return this.on[yes].delete(option) ? no : undefined;
    return this.supported.includes(option) ? this.request(yes, option) : no;
  }
}
