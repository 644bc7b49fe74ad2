// A list as a scan sees it: each frequency once, with all the channels that share it.
import { type Clock, sleep } from "../../core/clock";
import { hasTone } from "../channel-list/channel";
import type { ChannelList, OptoSearchRange, ScanChannel } from "../channel-list/types";
import type { Tuned } from "../codec/fields";
import type { Switches } from "../state";
import { OPTO_MODES } from "../tuning";

/** The manual wants the narrow search window for steps finer than this. */
const WIDE_STEP_HZ = 12_500;
const CHANNELS_PER_BATCH = 5000;

/** Frequencies that need the same switches have the same object, so that they compare quickly. */
const SWITCHES = {
  untouched: {},
  listed: { searchMode: false },
  wide: { searchMode: true, searchWindow: false },
  narrow: { searchMode: true, searchWindow: true },
} as const;

/** One stop of a pass. A frequency that is listed in two modes makes two. */
export interface ScanFrequency extends Tuned {
  /** Its place in the pass, or -1 for a frequency that the list lacks. */
  readonly index: number;
  /** Listed channels come before the steps of ranges. */
  readonly channels: readonly ScanChannel[];
  /** How the search switches must stand. */
  readonly switches: Switches;
}

interface Growing extends ScanFrequency {
  index: number;
  readonly channels: ScanChannel[];
}

function keyOf({ frequency, mode }: Tuned): number {
  return frequency + OPTO_MODES.indexOf(mode);
}

export function isSameTuning(a: Partial<Tuned> | undefined, b: Tuned): boolean {
  return a?.frequency === b.frequency && a.mode === b.mode;
}

function* withRanges({
  channels,
  ranges = [],
}: ChannelList): Generator<[ScanChannel, OptoSearchRange | undefined]> {
  let next = 0;
  for (const [index, channel] of channels.entries()) {
    const range = ranges[next];
    const isStep = range !== undefined && index >= range.first;
    if (isStep && index === range.first + range.count - 1) next++;
    yield [channel, isStep ? range : undefined];
  }
}

export class ScanFrequencies {
  /** In the order of the pass. */
  readonly all: ScanFrequency[] = [];
  /** The channels that are no steps of a range. */
  readonly listed: ScanChannel[] = [];
  /** The value of `bank` of every channel that is not marked to skip, each once. */
  readonly bankTexts = new Set<string>();

  private readonly byTuning = new Map<number, Growing>();
  private isAnyToned = false;
  private nameless: ScanChannel | undefined;

  private constructor(readonly hasRanges: boolean) {}

  /**
   * The caller has the list too and may change it, so its channels are copied. This pauses now and
   * then, or a long list would stall the process.
   */
  static async of(list: ChannelList, clock: Clock): Promise<ScanFrequencies> {
    const made = new ScanFrequencies(list.ranges !== undefined);
    let count = 0;
    const isPauseDue = (): boolean => ++count % CHANNELS_PER_BATCH === 0;
    for (const [channel, range] of withRanges(list)) {
      if (!range) made.add({ ...channel }, undefined);
      if (isPauseDue()) await sleep(clock, 0);
    }
    for (const [channel, range] of withRanges(list)) {
      if (range) made.add({ ...channel }, range);
      made.giveItsPlace(channel, range);
      if (isPauseDue()) await sleep(clock, 0);
    }
    return made;
  }

  get hasTones(): boolean {
    return this.isAnyToned;
  }

  at(tuned: Tuned): ScanFrequency | undefined {
    return this.byTuning.get(keyOf(tuned));
  }

  /** A stop for a hold, which also has a channel without a tone and does not search. */
  openAt({ frequency, mode }: Tuned, channels: readonly ScanChannel[]): ScanFrequency {
    // The same channel is given again, so that a repeated tuning does not end its hit.
    const nameless = isSameTuning(this.nameless, { frequency, mode }) && this.nameless;
    this.nameless = nameless || { frequency, mode, name: "", priority: false };
    return {
      frequency,
      mode,
      index: this.at({ frequency, mode })?.index ?? -1,
      channels: channels.every(hasTone) ? [...channels, this.nameless] : channels,
      switches: this.switchesFor(undefined),
    };
  }

  private switchesFor(range: OptoSearchRange | undefined): Switches {
    if (range) return range.step < WIDE_STEP_HZ ? SWITCHES.narrow : SWITCHES.wide;
    return this.hasRanges ? SWITCHES.listed : SWITCHES.untouched;
  }

  private add(channel: ScanChannel, range: OptoSearchRange | undefined): void {
    const { frequency, mode } = channel;
    const known = this.byTuning.get(keyOf(channel));
    if (known) known.channels.push(channel);
    else {
      const switches = this.switchesFor(range);
      const added = { frequency, mode, index: -1, channels: [channel], switches };
      this.byTuning.set(keyOf(channel), added);
    }
    if (!range) this.listed.push(channel);
    if (channel.skip) return;
    this.bankTexts.add(channel.bank ?? "");
    this.isAnyToned ||= hasTone(channel);
  }

  /** A listed frequency inside a range stays among the channels, where search mode is off. */
  private giveItsPlace(channel: ScanChannel, range: OptoSearchRange | undefined): void {
    const stop = this.byTuning.get(keyOf(channel));
    if (stop?.index !== -1 || (range && stop.switches === SWITCHES.listed)) return;
    stop.index = this.all.push(stop) - 1;
  }
}
