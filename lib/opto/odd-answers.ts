import { RadioError } from "../core/errors";
import { toHex } from "../core/line";
import { dataOf, type Query } from "./codec/commands";
import { formatAddress } from "./values";

const REPEATS = 3;
const MOST_KNOWN = 1000;

/** The receiver keeps giving an answer that no decoder can read, so asking again is of no use. */
export class NotUnderstood extends RadioError {
  constructor(address: number, { name }: Query<unknown>, body: Uint8Array) {
    const receiver = `The receiver at ${formatAddress(address)}`;
    super(
      "PROTOCOL",
      `${receiver} answers "${name}" with ${toHex(body)}, which is not understood.`,
    );
  }
}

/**
 * Answers that differ from the manual's in their length or their value. Noise makes such answers
 * too, but not the same one three times running, so only then is one taken as the receiver's own.
 */
export class OddAnswers {
  private readonly known = new Set<string>();
  private readonly last = new Map<string, { readonly hex: string; readonly count: number }>();

  /** Reads an answer that is as in the manual, or that this receiver is known to give. */
  decode<T>(address: number, query: Query<T>, body: Uint8Array): T | undefined {
    const data = dataOf(query, body);
    if (!data) return undefined;
    const value = query.decode(data);
    if (value !== undefined) return value;
    return this.known.has(formOf(address, query, data)) ? query.decodeOdd(data) : undefined;
  }

  /** Like `decode`, but it learns from the answer. It throws `NotUnderstood` where that fails. */
  read<T>(address: number, query: Query<T>, body: Uint8Array): T | undefined {
    const data = dataOf(query, body);
    const value = this.decode(address, query, body);
    const question = `${address} ${query.name}`;
    if (value !== undefined) this.last.delete(question);
    if (value !== undefined || !data) return value;

    const form = formOf(address, query, data);
    // Each reading of a DTMF digit gives another, so there only the form can repeat itself.
    const hex = query.consumes ? form : toHex(data);
    const last = this.last.get(question);
    const count = last?.hex === hex ? last.count + 1 : 1;
    this.last.set(question, { hex, count });
    if (count < REPEATS) return undefined;
    const odd = query.decodeOdd(data);
    if (odd === undefined) throw new NotUnderstood(address, query, body);
    if (this.known.size >= MOST_KNOWN) this.known.clear();
    this.known.add(form);
    return odd;
  }

  /** After an outage other receivers may be on the bus. */
  forget(): void {
    this.known.clear();
    this.last.clear();
  }
}

/** An odd length stands for all answers of that length, and an odd value only for itself. */
function formOf(address: number, query: Query<unknown>, data: Uint8Array): string {
  const oddity = data.length === query.dataLength ? toHex(data) : `${data.length} bytes`;
  return `${address} ${query.name} ${oddity}`;
}
