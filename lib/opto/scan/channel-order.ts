import type { ScanChannel } from "../channel-list/types";

interface Place {
  index: number;
  /** The steps through the list since the priority channels were last checked. */
  sincePriority: number;
  /** How many of them have been checked in the present round. */
  priorityIndex: number;
}

/** The order of a scan: round and round the list, with the priority channels in between. */
export class ChannelOrder {
  readonly channels: readonly ScanChannel[];

  private readonly priorities: readonly ScanChannel[];
  private readonly place: Place = { index: 0, sincePriority: 0, priorityIndex: 0 };
  /** What held at the last call of `upcoming`, so that `advance` walks the same channels. */
  private terms = { locked: new Set<number>(), priorityEvery: Infinity };

  constructor(
    list: readonly ScanChannel[],
    private readonly lockouts: ReadonlySet<number>,
  ) {
    this.channels = list.filter((channel) => !channel.skip);
    this.priorities = this.channels.filter((channel) => channel.priority);
  }

  get isEmpty(): boolean {
    return this.channels.every((channel) => this.isLockedOut(channel));
  }

  get priorityChannels(): ScanChannel[] {
    return this.priorities.filter((channel) => !this.isLockedOut(channel));
  }

  isLockedOut({ frequency }: ScanChannel): boolean {
    return this.lockouts.has(frequency);
  }

  /** The next channels, with the priority ones after every so many others. */
  upcoming(count: number, priorityEvery: number): ScanChannel[] {
    // A short list comes round soon enough, and many priority channels must not starve the rest.
    const every = Math.max(priorityEvery, this.priorities.length);
    this.terms = {
      locked: new Set(this.lockouts),
      priorityEvery: every < this.channels.length ? every : Infinity,
    };
    return this.isEmpty ? [] : this.walk({ ...this.place }, count);
  }

  /** Moves past so many of the channels that `upcoming` gave. */
  advance(count: number): void {
    this.walk(this.place, count);
  }

  private walk(place: Place, count: number): ScanChannel[] {
    const steps: ScanChannel[] = [];
    while (steps.length < count) {
      const channel = this.step(place);
      if (channel && !this.terms.locked.has(channel.frequency)) steps.push(channel);
    }
    return steps;
  }

  private step(place: Place): ScanChannel | undefined {
    if (place.sincePriority >= this.terms.priorityEvery) {
      const channel = this.priorities[place.priorityIndex++];
      if (channel) return channel;
      place.sincePriority = place.priorityIndex = 0;
    }
    const channel = this.channels[place.index];
    place.index = (place.index + 1) % this.channels.length;
    place.sincePriority++;
    return channel;
  }
}
