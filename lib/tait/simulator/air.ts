import type { Cancel, Clock } from "../../core/clock";
import { refuseMissing } from "../../core/values";

/**
 * A transmission that asks for a receipt. The receiving radio calls `acknowledge` once it has sent
 * one.
 */
export interface TaitAirAddressed {
  readonly to: string;
  readonly caller: string | undefined;
  /** The identity that `f111` adds, which only a receiver that has had `f121` reports. */
  readonly callerId?: string | undefined;
  readonly acknowledge: () => void;
}

/** What makes an SDM a poll for a position. */
export interface TaitAirPoll {
  /** The identity that the answer is sent to. */
  readonly replyTo: string;
  /** The NMEA sentence that is asked for, such as `GPRMC`. Without it, the binary report is. */
  readonly sentence?: string | undefined;
  /** The receiving radio also gives the poll to its host, as an ordinary SDM. */
  readonly isAlsoSdm?: boolean | undefined;
}

export interface TaitAirSdm extends TaitAirAddressed {
  readonly kind: "sdm";
  readonly data: Buffer;
  readonly poll?: TaitAirPoll | undefined;
  /** CCDI 3 announces such an SDM by PROGRESS `1E1`. */
  readonly isBinaryReport?: boolean | undefined;
  /** It rings with emergency priority. */
  readonly emergency?: boolean | undefined;
}

export type TaitAirBurst =
  | TaitAirSdm
  | (TaitAirAddressed & { readonly kind: "selcall" })
  | { readonly kind: "data"; readonly data: Buffer };

/** A radio, as the air sees it. */
export interface TaitAirStation {
  /** The channel that the radio is on. */
  channel(): number;
  /** Whether the radio's carrier is on. */
  transmitting(): boolean;
  /** A carrier has come or gone, on any channel. */
  carriersChanged(): void;
  /** Gives the radio a transmission on its channel. */
  hear(burst: TaitAirBurst): void;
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
  private readonly stations = new Set<TaitAirStation>();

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

  /** Puts a radio on the air, and returns the function that takes it off again. */
  join(station: TaitAirStation): Cancel {
    refuseMissing(station, "station", "a radio");
    this.stations.add(station);
    return () => void this.stations.delete(station);
  }

  /** Whether another radio transmits on this radio's channel. */
  isBusyFor(station: TaitAirStation): boolean {
    refuseMissing(station, "station", "a radio");
    return this.neighboursOf(station).some((other) => other.transmitting());
  }

  /** Tells every radio that a carrier has come or gone. */
  carriersChanged(): void {
    for (const station of this.stations) station.carriersChanged();
  }

  /** Gives a transmission to the other radios on the sender's channel. */
  carry(from: TaitAirStation, burst: TaitAirBurst): void {
    refuseMissing(from, "from", "a radio");
    refuseMissing(burst, "burst", "a transmission");
    for (const other of this.neighboursOf(from)) other.hear(burst);
  }

  private neighboursOf(station: TaitAirStation): TaitAirStation[] {
    const channel = station.channel();
    return [...this.stations].filter((other) => other !== station && other.channel() === channel);
  }
}
