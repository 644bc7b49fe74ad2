import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { messageOf } from "../core/errors";
import { isPlainObject } from "../core/values";
import type { TaitSdm } from "./events";

export type StoredSdm = Omit<TaitSdm, "data">;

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

function read(file: string): Handover {
  const saved: unknown = JSON.parse(readFileSync(file, "utf8"));
  if (!isPlainObject(saved) || saved.version !== VERSION) throw new Error("unknown format");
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
  private written = "{}";

  constructor(
    private readonly file: string | undefined,
    private readonly warn: (message: string) => void,
  ) {
    if (file === undefined || !existsSync(file)) return;
    try {
      this.handover = read(file);
      this.written = JSON.stringify(this.handover);
    } catch (error) {
      // The warning waits a turn, since nothing listens yet while the driver is being built.
      queueMicrotask(() =>
        warn(`Cannot read ${file}, which may hold received SDMs: ${messageOf(error)}`),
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
    const text = JSON.stringify(this.handover);
    try {
      if (text !== this.written) this.write(file, text === "{}");
      this.written = text;
      return true;
    } catch (error) {
      this.warn(`Cannot keep the Tait's state in ${file}: ${messageOf(error)}`);
      return false;
    }
  }

  private write(file: string, isEmpty: boolean): void {
    if (isEmpty) return rmSync(file, { force: true });
    mkdirSync(dirname(file), { recursive: true });
    const text = JSON.stringify({ version: VERSION, ...this.handover });
    writeFileSync(`${file}.new`, text, { flush: true });
    renameSync(`${file}.new`, file);
  }
}
