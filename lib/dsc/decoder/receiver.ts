import type { BitReader } from "../../audio/fsk";
import type { ExpansionItem } from "../expansion";
import { looksLikeDistress, resembles, type Traces, tracesOf } from "./damaged";
import { Frame, type Reading } from "./frame";
import { FORMAT } from "./layouts";
import { Phasing, PHASING_BITS } from "./phasing";
import { Reception } from "./reception";

/** Noise strays by about 0.09. A false start costs nothing, since the frame's checks follow. */
const LEAST_CORRELATION = 0.42;
const MOST_RECEPTIONS = 8;
/** An alert's next copy has shown its phasing by now, even after 200 bits of dot pattern. */
const NEXT_COPY_BITS = 200 + PHASING_BITS + 40;
export const COPIES_OF_AN_ALERT = 5;

export interface Heard extends Reading {
  readonly expansion: readonly ExpansionItem[] | undefined;
  readonly quality: number;
  readonly isInverted: boolean;
  /** How long ago its phasing was found. */
  readonly bitsAgo: number;
}

export interface ReceiverOutputs {
  onCall(heard: Heard): void;
  onDamage(traces: Traces): void;
}

/** Damaged distress traffic, which waits in case the next copy is better. */
interface Held {
  readonly reception: Reception;
  /** That reception's frame, with what the copies before it say. */
  readonly frame: Frame;
  readonly traces: Traces;
  readonly copies: number;
  readonly untilBit: number;
}

/** Finds the calls in the bits of one signal. */
export class Receiver implements BitReader {
  private readonly phasing = new Phasing();
  private receptions: Reception[] = [];
  private held: Held | undefined;
  private bits = 0;

  constructor(
    private readonly mayBeInverted: boolean,
    private readonly outputs: ReceiverOutputs,
  ) {}

  get isReading(): boolean {
    return this.held !== undefined || this.receptions.length > 0;
  }

  take(higherTone: number): void {
    // The bit 1 is the lower tone.
    const soft = -higherTone;
    this.bits++;
    for (const reception of this.receptions) if (reception.take(soft)) this.finish(reception);
    const correlation = this.phasing.take(soft);
    const strength = this.mayBeInverted ? Math.abs(correlation) : correlation;
    if (strength > LEAST_CORRELATION) this.begin(correlation);
    if (this.held && this.bits > this.held.untilBit && this.receptions.length === 0) this.release();
  }

  pause(): void {
    for (const reception of this.receptions) {
      reception.readEarly();
      if (reception.reading) this.give(reception.reading, reception);
    }
  }

  end(): void {
    for (const reception of this.receptions) {
      reception.readEarly();
      this.finish(reception);
    }
    this.release();
  }

  private begin(correlation: number): void {
    const bits = this.phasing.latestBits().map((soft) => Math.sign(correlation) * soft);
    const reception = new Reception(new Frame(bits), correlation, this.bits);
    for (const other of this.receptions.filter((each) => each.overlaps(reception))) {
      const weaker = Math.abs(other.correlation) < Math.abs(correlation) ? other : reception;
      weaker.isBest = false;
    }
    if (reception.isBest || this.receptions.length < MOST_RECEPTIONS) {
      this.receptions.push(reception);
    }
  }

  private finish(reception: Reception): void {
    this.receptions = this.receptions.filter((each) => each !== reception);
    if (reception.reading) this.give(reception.reading, reception);
    else if (reception.isBest) this.takeDamaged(reception);
  }

  private give(reading: Reading, reception: Reception): void {
    const { frame, expansion, correlation } = reception;
    // What another reception made of this same call is no damaged call.
    for (const other of this.receptions) if (other.overlaps(reception)) other.isBest = false;
    if (this.held?.reception.overlaps(reception)) this.held = undefined;
    const quality = frame.qualityOf(reading.symbols);
    this.outputs.onCall({
      ...reading,
      expansion,
      quality,
      isInverted: correlation < 0,
      bitsAgo: this.bits - reception.startBit,
    });
    this.release();
  }

  /** The copies of an alert that are each too weak may be read together. */
  private takeDamaged(reception: Reception): void {
    const traces = tracesOf(reception.frame);
    if (!traces) return;
    if (!looksLikeDistress(traces)) return this.outputs.onDamage(traces);
    if (this.held && !resembles(this.held.traces, traces)) this.release();
    const { held } = this;
    const { length } = traces.layout.places;
    const isAlert = traces.layout.format === FORMAT.alert;
    const joined = held && isAlert ? reception.frame.withEarlier(held.frame, length) : undefined;
    const reading = joined?.readCall(length);
    if (reading) return this.give(reading, reception);
    const copies = (held?.copies ?? 0) + 1;
    this.held = {
      reception,
      frame: joined ?? reception.frame,
      traces: (joined && tracesOf(joined)) ?? traces,
      copies,
      untilBit: this.bits + NEXT_COPY_BITS,
    };
    if (copies === COPIES_OF_AN_ALERT) this.release();
  }

  private release(): void {
    const { held } = this;
    this.held = undefined;
    if (held) this.outputs.onDamage(held.traces);
  }
}
