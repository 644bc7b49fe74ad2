import type { Cancel, Clock } from "../../core/clock";
import { refuseMissing } from "../../core/values";

/**
 * A transmission that asks for a receipt. The receiving radio calls `acknowledge` once it has sent
 * one.
 */
export interface Addressed {
  readonly to: string;
  readonly caller: string | undefined;
  readonly acknowledge: () => void;
}

export type Burst =
  | (Addressed & { readonly kind: "sdm"; readonly data: Buffer })
  | (Addressed & { readonly kind: "selcall" })
  | { readonly kind: "data"; readonly data: Buffer };

/** A radio, as the air sees it. */
export interface Station {
  channel(): number;
  transmitting(): boolean;
  /** A carrier has come or gone, on any channel. */
  carriersChanged(): void;
  hear(burst: Burst): void;
}

const BLOCK_OVERHEAD_BYTES = 8;
const BITS_PER_SECOND = 1200;

/** The air time of one FFSK block with its header and CRC (manual 3.2.3). */
export function blockTimeMs(bytes: number): number {
  return ((bytes + BLOCK_OVERHEAD_BYTES) * 8 * 1000) / BITS_PER_SECOND;
}

const sharedAirs = new WeakMap<Clock, TaitAir>();

/**
 * Joins simulated radios: each hears the others that are on its channel number. Transmissions
 * take their air time, but never collide.
 */
export class TaitAir {
  private readonly stations = new Set<Station>();

  /** The air that is shared by all radios on this clock that were created without an `air`. */
  static sharedOn(clock: Clock): TaitAir {
    refuseMissing(clock, "clock", "a clock, such as systemClock");
    const air = sharedAirs.get(clock) ?? new TaitAir();
    sharedAirs.set(clock, air);
    return air;
  }

  /** How many radios are on this air. */
  get size(): number {
    return this.stations.size;
  }

  /**
   * Returns the function that leaves the air again.
   * @internal
   */
  join(station: Station): Cancel {
    this.stations.add(station);
    return () => void this.stations.delete(station);
  }

  /** @internal */
  isBusyFor(station: Station): boolean {
    return this.neighboursOf(station).some((other) => other.transmitting());
  }

  /** @internal */
  carriersChanged(): void {
    for (const station of this.stations) station.carriersChanged();
  }

  /** @internal */
  carry(from: Station, burst: Burst): void {
    for (const other of this.neighboursOf(from)) other.hear(burst);
  }

  private neighboursOf(station: Station): Station[] {
    const channel = station.channel();
    return [...this.stations].filter((other) => other !== station && other.channel() === channel);
  }
}
