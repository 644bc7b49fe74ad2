import { messageOf } from "../core/errors";
import { isPlainObject } from "../core/values";
import { StateFile } from "../link/state-file";
import type { TaitSdm } from "./events";

/**
 * The position is read from the text on delivery. `emergency` is true once the event has been
 * raised, so a report with the emergency bit that has false here is still to raise it.
 */
export type StoredSdm = Omit<TaitSdm, "data" | "position">;

/** What one driver hands to the next on the same radio. Usually there is nothing. */
export interface Handover {
  /** The SDMs that were read from the radio, and not yet given to a listener. */
  readonly waiting?: readonly StoredSdm[] | undefined;
  /** The text of an SDM that was taken, and may still be in the buffer. */
  readonly uncleared?: string | undefined;
  /** The escape character, while the radio is not in the mode that it powers up in. */
  readonly switchedWith?: string | undefined;
  /** The radio has reported a restart into Transparent mode that was not expected. */
  readonly restartedIntoData?: true | undefined;
}

const VERSION = 1;

function isStoredSdm(value: unknown): value is StoredSdm {
  return isPlainObject(value) && typeof value.id === "string" && typeof value.text === "string";
}

function textOf(value: unknown): string | undefined {
  return typeof value === "string" ? value : undefined;
}

function handoverOf(saved: Record<string, unknown>): Handover {
  return {
    waiting: Array.isArray(saved.waiting) ? saved.waiting.filter(isStoredSdm) : undefined,
    uncleared: textOf(saved.uncleared),
    switchedWith: textOf(saved.switchedWith),
    restartedIntoData: saved.restartedIntoData === true || undefined,
  };
}

/** The handover in a file, which exists only while there is something in it. */
export class SavedState {
  private handover: Handover = {};
  private readonly file: StateFile | undefined;

  constructor(
    private readonly path: string | undefined,
    private readonly warn: (message: string) => void,
  ) {
    if (path === undefined) return;
    this.file = new StateFile(path, VERSION);
    try {
      this.handover = handoverOf(this.file.read());
    } catch (error) {
      // The warning waits a turn, since nothing listens yet while the driver is being built.
      queueMicrotask(() =>
        warn(`Cannot read ${path}, which may hold received SDMs: ${messageOf(error)}`),
      );
    }
  }

  get current(): Handover {
    return this.handover;
  }

  /** Returns whether the state is safe on disk. */
  save(change: Handover): boolean {
    const { file } = this;
    if (file === undefined) return false;
    this.handover = { ...this.handover, ...change };
    try {
      file.write(this.handover);
      return true;
    } catch (error) {
      this.warn(`Cannot keep the Tait's state in ${this.path}: ${messageOf(error)}`);
      return false;
    }
  }
}
