import { type Clock, systemClock, Timer } from "../core/clock";
import { Emitter } from "../core/emitter";
import { invalidInput, RadioError } from "../core/errors";
import type { Frequency } from "../core/frequency";
import { isBlank } from "../core/values";
import type { DscCall } from "./call";
import { isGarbled, mayBeDistress } from "./damage";
import { parseWatchFrequency } from "./frequencies";
import { parseChunk, readSentence, Segmenter, type Sentence } from "./nmea";
import { announcesExpansion, callOf, expands, fieldsOf, type Reception } from "./sentence-layout";
import { MAY_BE_DISTRESS } from "./values";

export interface DscReaderOptions {
  /** The source of time and timers. Default: the system's clock. */
  readonly clock?: Clock;
}

export interface DscWriteOptions<Origin> {
  /**
   * The frequency that the receiver watches, in Hz or as text with a unit. It gives a call its
   * `dscFrequency` and `voiceFrequency`. Default: unknown.
   */
  readonly frequency?: Frequency | undefined;
  /**
   * Any value by which the caller knows this chunk. It comes back with the events of each sentence
   * that the chunk completes. Default: none.
   */
  readonly origin?: Origin;
}

export interface DscReaderEvents<Origin> {
  /** A call has been read. One that announces an expansion waits up to 900 ms for it. */
  call: { readonly call: DscCall; readonly origin: Origin | undefined };
  /**
   * A DSC or DSE sentence that cannot be trusted. The error's message quotes it, and contains
   * `MAY_BE_DISTRESS` unless the sentence is plainly no distress call.
   */
  fault: { readonly error: RadioError; readonly origin: Origin | undefined };
  /** No more calls or faults will come with this origin. */
  finished: Origin;
}

interface Arrival<Origin> {
  readonly origin: Origin | undefined;
  readonly dscFrequency: number | null;
  readonly receivedAt: Date;
  readonly atMs: number;
}

type HeldCall<Origin> = Reception & Arrival<Origin> & { readonly expansions: Sentence[] };

/** This is under a second, so that no call is held for over a second even if a timer is late. */
const LONGEST_WAIT_MS = 900;
/** A call may leave out its last field, the expansion indicator. */
const FIELDS_OF_A_CALL = 10;
const MOST_EXPANSIONS = 9;

/**
 * Turns the NMEA 0183 output of one DSC receiver into calls, in the order of their arrival. The
 * input may come as whole sentences or be cut anywhere.
 */
export class DscReader<Origin = undefined> extends Emitter<DscReaderEvents<Origin>> {
  private readonly clock: Clock;
  private readonly segmenter = new Segmenter();
  private readonly silence: Timer;
  private readonly expansionWait: Timer;
  private held: HeldCall<Origin> | undefined;
  /**
   * When and from where the latest part of the unfinished sentence arrived. It is undefined once
   * that text has been read as a sentence.
   */
  private unread: Arrival<Origin> | undefined;
  private readonly openOrigins = new Set<Origin>();
  private closed = false;

  /** Creates a reader. Use one for each receiver, since it holds unfinished sentences. */
  constructor(options?: DscReaderOptions) {
    super();
    const clock = options?.clock ?? systemClock;
    this.clock = clock;
    this.silence = new Timer(clock);
    this.expansionWait = new Timer(clock);
  }

  /**
   * Reads the next piece of the receiver's output, and emits the calls that it completes. After
   * `close` it throws `CLOSED`.
   */
  write(chunk: string | Uint8Array, options?: DscWriteOptions<Origin>): void {
    if (this.closed) throw new RadioError("CLOSED", "The DSC reader is closed");
    const { frequency, origin } = options ?? {};
    const text = parseChunk(chunk);
    const arrival = {
      origin,
      dscFrequency: isBlank(frequency) ? null : parseWatchFrequency(frequency),
      receivedAt: this.clock.date(),
      atMs: this.clock.now(),
    };
    if (origin !== undefined) this.openOrigins.add(origin);
    this.read(text, arrival);
    this.finishOrigins();
  }

  /** Ends the reader. It first emits any call that it still holds, so that none is lost. */
  close(): void {
    this.closed = true;
    this.stopWaiting();
  }

  private read(text: string, arrival: Arrival<Origin>): void {
    const before = this.segmenter.unfinished;
    const segments = this.segmenter.push(text);
    if (segments.length === 0 && this.segmenter.unfinished === before) return;

    const earlier = this.unread;
    this.unread = undefined;
    this.silence.stop();
    for (const [index, segment] of segments.entries()) {
      const from = index === 0 && segment === before ? earlier : arrival;
      const sentence = readSentence(segment);
      if (sentence && from) this.take(sentence, from);
    }
    if (!readSentence(this.segmenter.unfinished)) return;
    this.unread = arrival;
    this.silence.start(LONGEST_WAIT_MS, () => this.stopWaiting());
  }

  /**
   * Gives out what has arrived so far. The segmenter keeps the unfinished text, so that a sentence
   * that was only slow still comes out whole later.
   */
  private stopWaiting(): void {
    const { unread } = this;
    const sentence = readSentence(this.segmenter.unfinished);
    this.unread = undefined;
    this.silence.stop();
    if (sentence && unread) this.take(sentence, unread);
    this.release();
    this.finishOrigins();
  }

  private finishOrigins(): void {
    for (const origin of this.openOrigins) {
      if (origin === this.held?.origin || origin === this.unread?.origin) continue;
      this.openOrigins.delete(origin);
      this.emit("finished", origin);
    }
  }

  private take(sentence: Sentence, arrival: Arrival<Origin>): void {
    if (sentence.type === "DSC") this.takeCall({ ...arrival, sentence, expansions: [] });
    else if (sentence.checksum === "bad") this.refuse("has a wrong checksum", sentence, arrival);
    else this.takeExpansion(sentence);
  }

  private takeCall(reception: HeldCall<Origin>): void {
    const { sentence } = reception;
    // The held call goes out first. An expansion follows its call at once, so none can come for it
    // now, and a cancellation must not overtake its alert.
    this.release();
    const fields = fieldsOf(sentence);
    const warning = mayBeDistress(fields) ? `, and ${MAY_BE_DISTRESS}` : "";
    const refuse = (reason: string): void => this.refuse(reason + warning, sentence, reception);
    if (sentence.checksum === "bad") return refuse("has a wrong checksum");
    // What can still be read as distress goes out as a call, however little of it is left.
    const isDoubtful = sentence.checksum === "missing" && callOf(reception).category !== "distress";
    if (isDoubtful && sentence.fields.length < FIELDS_OF_A_CALL) return refuse("is cut short");
    if (sentence.fields.every((field) => field === "")) return;
    // The call still goes out, but as it does not read as distress, only the fault can warn of it.
    if (isDoubtful && isGarbled(fields)) refuse("is garbled");

    this.held = reception;
    if (!announcesExpansion(sentence)) return this.release();
    this.expansionWait.start(reception.atMs + LONGEST_WAIT_MS - this.clock.now(), () => {
      if (readSentence(this.segmenter.unfinished)?.type === "DSE") return this.stopWaiting();
      this.release();
      this.finishOrigins();
    });
  }

  private takeExpansion(sentence: Sentence): void {
    const { held } = this;
    if (!held || !expands(sentence, held)) return;
    const [total = "", number = ""] = sentence.fields;
    held.expansions.push(sentence);
    const moreFollow = Number(number) < Number(total) && held.expansions.length < MOST_EXPANSIONS;
    if (!moreFollow) this.release();
  }

  private release(): void {
    const { held } = this;
    this.held = undefined;
    this.expansionWait.stop();
    if (held) this.emit("call", { call: callOf(held), origin: held.origin });
  }

  private refuse(reason: string, { type, text }: Sentence, { origin }: Arrival<Origin>): void {
    const error = invalidInput(
      `A ${type} sentence ${reason}: ${JSON.stringify(text)}. ` +
        "Look at the receiver's own display, then check its cable and baud rate.",
    );
    this.emit("fault", { error, origin });
  }
}
