// Finds what a command such as `hold` names: a channel of the list, or any frequency.
import { invalidInput } from "../../core/errors";
import {
  formatFrequency,
  isInBand,
  parseFrequency,
  parseTunable,
  type Tuning,
} from "../../core/frequency";
import { quote } from "../../core/values";
import type { ScanChannel } from "../channel-list/types";
import { nameKey } from "../values";
import type { ScanFrequencies } from "./frequencies";

const MOST_NAMED = 5;

export interface FoundChannel {
  /** In Hz, as it is scanned. */
  readonly frequency: number;
  /** The list's channels that were meant. */
  readonly channels: readonly ScanChannel[];
}

function hzIn(value: unknown): number | undefined {
  try {
    return parseFrequency(value);
  } catch {
    return undefined;
  }
}

function refuseSeveral(name: unknown, channels: readonly ScanChannel[]): void {
  const frequencies = [...new Set(channels.map(({ frequency }) => frequency))];
  if (frequencies.length === 1) return;
  const shown = frequencies.slice(0, MOST_NAMED).map(formatFrequency).join(", ");
  const more = frequencies.length > MOST_NAMED ? " and more" : "";
  throw invalidInput(`${quote(name)} is the name of ${shown}${more}. Give one frequency.`);
}

/** A frequency may be given as the list has it, though it is scanned on the nearest step. */
export function findChannel(
  value: unknown,
  list: ScanFrequencies | undefined,
  tuning: Tuning,
): FoundChannel {
  const where = (matches: (channel: ScanChannel) => boolean): ScanChannel[] => {
    const stops = list?.all.filter(({ channels }) => channels.some(matches)) ?? [];
    return stops.flatMap(({ channels }) => channels.filter(matches));
  };
  const hz = hzIn(value);
  // A name may be a number, such as 16, but hardly one that the receiver could tune.
  if (hz === undefined || !isInBand(hz, tuning)) {
    const key = typeof value === "string" || typeof value === "number" ? nameKey(`${value}`) : "";
    const named = where(({ name }) => name !== "" && nameKey(name) === key);
    if (named[0]) {
      refuseSeveral(value, named);
      return { frequency: named[0].frequency, channels: named };
    }
    if (hz === undefined && typeof value === "string") {
      throw invalidInput(
        `${quote(value)} is neither a name in the list nor a frequency such as "156.8 MHz".`,
      );
    }
  }
  const there = where(({ frequency }) => frequency === hz);
  const [moved] =
    there.length > 0 ? [] : where(({ listedFrequency = -1 }) => listedFrequency === hz);
  if (!moved) return { frequency: parseTunable(value, tuning), channels: there };
  const { frequency } = moved;
  return { frequency, channels: where((channel) => channel.frequency === frequency) };
}
