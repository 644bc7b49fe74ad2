import type { ScanChannel } from "../channel-list/types";
import type { BankSwitches } from "./bank-switches";
import type { ScanFrequencies, ScanFrequency } from "./frequencies";
import type { Lockouts } from "./lockouts";

interface Place {
  /** The index of the last frequency that the pass has come to. */
  readonly index: number;
  /** The steps through the list since the priority channels were last checked. */
  readonly sincePriority: number;
  /** How many of them have been checked in the present round. */
  readonly priorityIndex: number;
}

/** What is left of the list after its lockouts and its banks. */
interface Scanned {
  readonly revision: number;
  readonly frequencies: readonly ScanFrequency[];
  readonly priorities: readonly ScanFrequency[];
}

/** How many of the frequencies have an index up to this one. */
function countUpTo(frequencies: readonly ScanFrequency[], index: number): number {
  let [low, high] = [0, frequencies.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((frequencies[middle]?.index ?? Infinity) <= index) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The order of a scan: round and round the list, with the priority channels in between. */
export class ChannelOrder {
  private place: Place = { index: -1, sincePriority: 0, priorityIndex: 0 };
  /** The place after each frequency that `upcoming` last gave. */
  private ahead: Place[] = [];
  private known: Scanned | undefined;

  constructor(
    readonly list: ScanFrequencies,
    private readonly lockouts: Lockouts,
    private readonly banks: BankSwitches,
  ) {}

  /** The frequencies of one pass. */
  get frequencies(): readonly ScanFrequency[] {
    return this.scanned.frequencies;
  }

  get isEmpty(): boolean {
    return this.frequencies.length === 0;
  }

  get priorities(): readonly ScanFrequency[] {
    return this.scanned.priorities;
  }

  isLockedOut({ frequency }: ScanFrequency): boolean {
    return this.lockouts.has(frequency);
  }

  /** The channels that are scanned there, unless the frequency is locked out. */
  channelsOn({ channels }: Pick<ScanFrequency, "channels">): ScanChannel[] {
    return channels.filter((channel) => this.isOn(channel));
  }

  /** The frequency after or before that one in the pass, or after the pass's own place. */
  neighbour(of: ScanFrequency | undefined, by: 1 | -1): ScanFrequency | undefined {
    const { frequencies } = this;
    const index = of && of.index >= 0 ? of.index : this.place.index + 0.5;
    if (by === 1) return frequencies[countUpTo(frequencies, index) % frequencies.length];
    return frequencies.at(countUpTo(frequencies, Math.ceil(index) - 1) - 1);
  }

  continueAfter({ index }: ScanFrequency): void {
    if (index >= 0) this.place = { ...this.place, index };
  }

  /** The next frequencies, with the priority ones after every so many others. */
  upcoming(count: number, priorityEvery: number): ScanFrequency[] {
    const { frequencies, priorities } = this.scanned;
    // A short list comes round soon enough, and many priority channels must not starve the rest.
    const every = Math.max(priorityEvery, priorities.length);
    const steps: ScanFrequency[] = [];
    let { index, sincePriority, priorityIndex } = this.place;
    let next = countUpTo(frequencies, index);
    this.ahead = [];
    while (steps.length < count) {
      const isDue = every < frequencies.length && sincePriority >= every;
      const priority = isDue ? priorities[priorityIndex++] : undefined;
      const step = priority ?? frequencies[next++ % frequencies.length];
      if (!step) break;
      if (!priority) {
        if (isDue) sincePriority = priorityIndex = 0;
        index = step.index;
        sincePriority++;
      }
      steps.push(step);
      this.ahead.push({ index, sincePriority, priorityIndex });
    }
    return steps;
  }

  /** Moves past so many of the frequencies that `upcoming` gave. */
  advance(count: number): void {
    this.place = this.ahead[count - 1] ?? this.place;
  }

  private isOn(channel: ScanChannel): boolean {
    return !channel.skip && this.banks.isOn(channel);
  }

  private get scanned(): Scanned {
    const revision = this.lockouts.revision + this.banks.revision;
    if (this.known?.revision === revision) return this.known;
    const isOn = (channel: ScanChannel): boolean => this.isOn(channel);
    const isPriority = (channel: ScanChannel): boolean => channel.priority && this.isOn(channel);
    const frequencies = this.list.all.filter(
      (each) => each.channels.some(isOn) && !this.isLockedOut(each),
    );
    const priorities = frequencies.filter(({ channels }) => channels.some(isPriority));
    return (this.known = { revision, frequencies, priorities });
  }
}
