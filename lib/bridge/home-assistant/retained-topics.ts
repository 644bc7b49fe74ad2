import type { HomeAssistantParts } from "./parts";
import { type Handover, SavedState } from "./saved-state";

type Retain = HomeAssistantParts["retain"];

/** Keeps the broker's retained topics as they are wanted, and removes all that were set earlier. */
export class RetainedTopics {
  private values: ReadonlyMap<string, string> = new Map();
  private readonly removalsAsked = new Set<string>();
  private isClosed = false;

  constructor(
    private readonly saved: SavedState,
    private readonly retain: Retain,
  ) {}

  /**
   * Publishes what differs from the last call. The topics are saved first, in one write with
   * `change`, so that a kill leaves none on the broker that the next start does not know of.
   */
  set(wanted: ReadonlyMap<string, string>, change: Partial<Handover>): void {
    const { saved, values, removalsAsked } = this;
    const earlier = new Set([...saved.current.removing, ...saved.current.retained]);
    const removing = [...earlier].filter((topic) => !wanted.has(topic));
    saved.save({ ...change, retained: [...wanted.keys()], removing });
    this.values = wanted;
    void this.remove(removing.filter((topic) => !removalsAsked.has(topic)));
    for (const [topic, payload] of wanted) {
      removalsAsked.delete(topic);
      if (values.get(topic) !== payload) void this.retain(topic, payload);
    }
  }

  publishAgain(): void {
    for (const [topic, payload] of this.values) void this.retain(topic, payload);
  }

  /** The file may belong to the next bridge from now on. */
  close(): void {
    this.isClosed = true;
  }

  private async remove(topics: readonly string[]): Promise<void> {
    if (topics.length === 0) return;
    for (const topic of topics) this.removalsAsked.add(topic);
    await Promise.all(topics.map((topic) => this.retain(topic, "")));
    if (this.isClosed) return;
    for (const topic of topics) this.removalsAsked.delete(topic);
    const { saved } = this;
    saved.save({ removing: saved.current.removing.filter((topic) => !topics.includes(topic)) });
  }
}

/** For a bridge without Home Assistant: removes what an earlier one announced, if anything. */
export function withdraw(parts: Pick<HomeAssistantParts, "stateFile" | "retain" | "warn">): void {
  const saved = new SavedState(parts);
  const removing = [...saved.current.removing, ...saved.current.retained];
  if (removing.length === 0) return;
  saved.save({ retained: [], removing, units: [], emergencies: [] });
  void Promise.all(removing.map((topic) => parts.retain(topic, ""))).then(() => {
    // The file is read again, since a later bridge may have announced itself in the meantime.
    const latest = new SavedState(parts);
    if (latest.current.retained.length === 0) latest.save({ removing: [] });
  });
}
