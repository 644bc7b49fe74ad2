import { messageOf } from "../../core/errors";
import { StateFile } from "../../link/state-file";
import { isOpenEmergency, type OpenEmergency } from "./emergencies";
import { isTrackable } from "./entities";
import type { HomeAssistantParts } from "./parts";

/** What one bridge leaves for the next. */
export interface Handover {
  /** The retained topics that have a value. */
  readonly retained: readonly string[];
  /** The retained topics whose removal the broker has not confirmed. */
  readonly removing: readonly string[];
  /** The identities that have a tracker, in the order in which they were first heard. */
  readonly units: readonly string[];
  readonly emergencies: readonly OpenEmergency[];
}

const VERSION = 1;

/** What a failing disk has refused, by path. A deploy must not end an emergency because of that. */
const unwritten = new Map<string, Handover>();

/** A broker drops a client that publishes to anything else. */
function isTopic(value: unknown): value is string {
  return typeof value === "string" && /^[^+#\p{Cc}]+$/u.test(value);
}

function itemsOf<Item>(list: unknown, isItem: (value: unknown) => value is Item): Item[] {
  return Array.isArray(list) ? [...new Set(list.filter(isItem))] : [];
}

/** The handover in a file. A disk that fails gives one warning, and stops nothing. */
export class SavedState {
  private readonly file: StateFile;
  private handover: Handover;

  constructor(private readonly parts: Pick<HomeAssistantParts, "stateFile" | "warn">) {
    this.file = new StateFile(parts.stateFile, VERSION);
    const stored = this.read();
    this.handover = unwritten.get(parts.stateFile) ?? {
      retained: itemsOf(stored.retained, isTopic),
      removing: itemsOf(stored.removing, isTopic),
      units: itemsOf(stored.units, isTrackable),
      emergencies: itemsOf(stored.emergencies, isOpenEmergency),
    };
  }

  get current(): Handover {
    return this.handover;
  }

  /** Without a change, this only writes what the disk has refused before. */
  save(change: Partial<Handover> = {}): void {
    const { stateFile, warn } = this.parts;
    const handover = (this.handover = { ...this.handover, ...change });
    const isEmpty = handover.retained.length + handover.removing.length === 0;
    try {
      this.file.write(isEmpty ? {} : handover);
      unwritten.delete(stateFile);
    } catch (error) {
      const hasWarned = unwritten.has(stateFile);
      unwritten.set(stateFile, handover);
      if (hasWarned) return;
      warn(
        `Cannot write ${stateFile}, so a restart would forget what Home Assistant has been ` +
          `told since: ${messageOf(error)}`,
      );
    }
  }

  private read(): Record<string, unknown> {
    const { stateFile, warn } = this.parts;
    try {
      return this.file.read();
    } catch (error) {
      warn(
        `Cannot read ${stateFile}, so what Home Assistant was told earlier is ` +
          `not known: ${messageOf(error)}`,
      );
      return {};
    }
  }
}
