import { trueFrequency } from "../channel-list/steps";
import type { ScanChannel } from "../channel-list/types";
import type { OptoTones } from "../events";
import type { ScanFrequencies } from "./frequencies";
import type { OptoActivity, OptoHitEnd } from "./types";

interface Tally extends OptoTones {
  readonly channel: ScanChannel;
  readonly hits: number;
  readonly airTimeMs: number;
  readonly strongestDbm: number;
  readonly lastHeard: string;
}

/** A hit as it ended, or as it stands now. */
export interface HeardOn {
  readonly channel: ScanChannel;
  readonly hit: Omit<OptoHitEnd, "reason">;
}

function keyOf({ frequency, mode, name, bank = "", ctcss, dcs }: ScanChannel): string {
  return JSON.stringify([frequency, mode, name, bank, ctcss ?? dcs]);
}

function add(tallies: Map<string, Tally>, { channel, hit }: HeardOn): void {
  const before = tallies.get(keyOf(channel));
  const tones = before && (hit.ctcss ?? hit.dcs) === null ? before : hit;
  tallies.set(keyOf(channel), {
    channel,
    hits: (before?.hits ?? 0) + 1,
    airTimeMs: (before?.airTimeMs ?? 0) + hit.durationMs,
    strongestDbm: Math.max(before?.strongestDbm ?? -Infinity, hit.signalDbm),
    lastHeard: hit.time,
    ctcss: tones.ctcss,
    dcs: tones.dcs,
  });
}

/** Every row has every key, so that the rows line up in a table. */
function rowOf(channel: ScanChannel, tally: Tally | undefined, found: boolean): OptoActivity {
  const { frequency } = channel;
  // Without `listedFrequency`, a find on 118.005 MHz would be loaded again as an airband name.
  const looksLikeName = trueFrequency(frequency) !== frequency;
  return {
    frequency,
    mode: channel.mode,
    name: channel.name,
    bank: channel.bank ?? "",
    hits: tally?.hits ?? 0,
    airTimeMs: tally?.airTimeMs ?? 0,
    lastHeard: tally?.lastHeard ?? null,
    strongestDbm: tally?.strongestDbm ?? null,
    heardCtcss: tally?.ctcss ?? null,
    heardDcs: tally?.dcs ?? null,
    found,
    ctcss: channel.ctcss ?? null,
    dcs: channel.dcs ?? null,
    priority: channel.priority,
    skip: channel.skip ?? false,
    listedFrequency: channel.listedFrequency ?? (looksLikeName ? frequency : null),
  };
}

/** The hits and the air time of each channel. */
export class Activity {
  private readonly tallies = new Map<string, Tally>();

  count(heard: HeardOn): void {
    add(this.tallies, heard);
  }

  clear(): void {
    this.tallies.clear();
  }

  /** Forgets the channels that a new list lacks. */
  keepOnly(list: ScanFrequencies): void {
    for (const [key, { channel }] of this.tallies) {
      const isKept = list.at(channel)?.channels.some((each) => keyOf(each) === key);
      if (!isKept) this.tallies.delete(key);
    }
  }

  /** The listed channels and whatever else was heard, the busiest first. */
  report(listed: readonly ScanChannel[], ongoing: HeardOn | undefined): OptoActivity[] {
    const left = new Map(this.tallies);
    if (ongoing) add(left, ongoing);
    const heardOn = new Set(Array.from(left.values(), ({ channel }) => channel.frequency));
    const rows = listed.map((channel) => {
      const key = heardOn.has(channel.frequency) ? keyOf(channel) : "";
      const tally = left.get(key);
      left.delete(key);
      return rowOf(channel, tally, false);
    });
    for (const tally of left.values()) rows.push(rowOf(tally.channel, tally, true));
    return rows.sort((a, b) => b.airTimeMs - a.airTimeMs || b.hits - a.hits);
  }
}
