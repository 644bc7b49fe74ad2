import { readFileSync, renameSync } from "node:fs";
import { mkdir, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { type Clock, systemClock, Timer, waitAtMost } from "../core/clock";
import { messageOf, RadioError, systemCode } from "../core/errors";
import { isPlainObject, propertiesOf } from "../core/values";
import { adviceFor, syncNames } from "../outbox/folder";
import { Leftovers } from "../outbox/leftovers";
import { CAUSES } from "./describe";
import { positionOf } from "./position";
import type { OpenAlarm } from "./report";

const VERSION = 1;
const RETRY_MS = 5000;
const LAST_WRITE_MS = 3000;

export interface StoredAlarms {
  readonly alarms: readonly OpenAlarm[];
  /** The ids of the alarms that were raised during a deploy, and have not been passed on yet. */
  readonly unannounced: readonly string[];
  /** The ids of the alarms that were passed on so lately that a kill may have undone it. */
  readonly announcing: readonly string[];
  /** Whether the siren may have been left on. */
  readonly isSounding: boolean;
}

export interface Found extends StoredAlarms {
  /** What could not be read. */
  readonly damage?: string;
}

type Check = (value: unknown) => boolean;

const isText = (value: unknown): value is string => typeof value === "string";
const isTime: Check = (value) => isText(value) && !Number.isNaN(Date.parse(value));
const isBoolean: Check = (value) => typeof value === "boolean";
const orNull =
  (check: Check): Check =>
  (value) =>
    value === null || check(value);

const CHECKS: Readonly<Record<keyof OpenAlarm, Check>> = {
  id: isText,
  cause: (value) => isText(value) && CAUSES.includes(value),
  casualty: orNull(isText),
  vesselName: orNull(isText),
  nature: orNull(isText),
  personsOnBoard: orNull(Number.isFinite),
  position: orNull((value) => positionOf(value) !== null && "latitude" in propertiesOf(value)),
  positionTime: orNull(isText),
  frequency: orNull(Number.isFinite),
  mode: orNull(isText),
  frequencyAssumed: isBoolean,
  message: orNull(isText),
  relayedBy: orNull(isText),
  answeredBy: orNull(isText),
  count: Number.isInteger,
  raisedAt: isTime,
  updatedAt: isTime,
  acknowledgedAt: orNull(isTime),
  cancelledAt: orNull(isTime),
  calledAt: orNull(isTime),
  forms: (value) => Array.isArray(value) && value.every(isText),
  isPositionFirstHand: isBoolean,
};

function isAlarm(value: unknown): value is OpenAlarm {
  return isPlainObject(value) && Object.entries(CHECKS).every(([key, check]) => check(value[key]));
}

function idsIn(list: unknown): string[] {
  return Array.isArray(list) ? list.filter(isText) : [];
}

/** Gives what can be read of a file's text, and says what is wrong with the rest. */
export function parseStored(text: string): Found {
  // An editor on Windows may have added a byte order mark.
  const { version, alarms, unannounced, announcing, isSounding } = propertiesOf(
    JSON.parse(text.trim()),
  );
  if (typeof version === "number" && version > VERSION) {
    throw new Error(`it has format ${version}, and this release reads format ${VERSION}`);
  }
  if (version !== VERSION || !Array.isArray(alarms)) throw new Error("it is no list of alarms");
  const sound = alarms.filter(isAlarm);
  const damaged = alarms.length - sound.length;
  return {
    alarms: sound,
    unannounced: idsIn(unannounced),
    announcing: idsIn(announcing),
    isSounding: isSounding !== false,
    ...(damaged > 0 && { damage: `${damaged} of its ${alarms.length} alarms are damaged` }),
  };
}

const NOTHING: StoredAlarms = { alarms: [], unannounced: [], announcing: [], isSounding: false };

/** What a failing disk has refused. A deploy must not end an alarm because of that. */
const leftovers = new Leftovers<{ readonly stored: StoredAlarms; readonly isUnread: boolean }>();

function isAbsence(error: unknown): boolean {
  return ["ENOENT", "ENOTDIR"].includes(systemCode(error));
}

/** The open alarms in a file. Writing never blocks and never fails: it is tried until it works. */
export class AlarmStore {
  /** Why the last write has failed, if it has. */
  failure: RadioError | undefined;
  private readonly path: string;
  private readonly retry: Timer;
  private work: Promise<void> = Promise.resolve();
  private isQueued = false;
  private isWritten = true;
  /** The file could not be read, and must be set aside before it is replaced. */
  private isUnread = false;
  private isClosed = false;

  constructor(
    private readonly directory: string,
    private readonly clock: Clock,
    private readonly owner: {
      current(): StoredAlarms;
      /** It is not called again while the failure lasts. */
      onFailure(failure: RadioError): void;
      onRecovery(): void;
    },
  ) {
    this.path = join(directory, "alarms.json");
    this.retry = new Timer(clock);
  }

  /** It blocks, so that the first call after a start already finds the alarm of its casualty. */
  read(): Found {
    const left = leftovers.take(this.path);
    this.isUnread = left?.isUnread ?? false;
    if (left) return left.stored;
    try {
      const { damage, ...stored } = parseStored(readFileSync(this.path, "utf8"));
      return damage ? { ...stored, damage: this.giveUp(damage) } : stored;
    } catch (error) {
      return isAbsence(error) ? NOTHING : { ...NOTHING, damage: this.giveUp(messageOf(error)) };
    }
  }

  /** Resolves once the owner's state of this moment, or a later one, has been written or refused. */
  save(): Promise<void> {
    this.isWritten = false;
    if (this.isQueued) return this.work;
    this.isQueued = true;
    return (this.work = this.work.then(() => this.write()));
  }

  /** Waits for the last write and for `otherWrites`, but not for a disk that hangs. */
  async close(otherWrites: Promise<void>): Promise<void> {
    const writes = Promise.all([this.isWritten ? this.work : this.save(), otherWrites]);
    await waitAtMost(systemClock, LAST_WRITE_MS, writes);
    this.isClosed = true;
    this.retry.stop();
    const left = { stored: this.owner.current(), isUnread: this.isUnread };
    if (!this.isWritten) leftovers.leave(this.path, left, () => undefined);
  }

  private giveUp(reason: string): string {
    const sentence = `Alarms may have been open that cannot be read from ${this.path}: ${reason}.`;
    this.isUnread = true;
    try {
      return `${sentence} The file is kept as ${this.setAside()}.`;
    } catch {
      return sentence;
    }
  }

  private setAside(): string {
    const stamp = this.clock.date().toISOString().replace(/\W/g, "");
    const aside = join(this.directory, `alarms.unreadable-${stamp}.json`);
    try {
      renameSync(this.path, aside);
    } catch (error) {
      if (systemCode(error) !== "ENOENT") throw error;
    }
    this.isUnread = false;
    return aside;
  }

  private async write(): Promise<void> {
    const { path, directory } = this;
    this.isQueued = false;
    if (this.isClosed) return;
    this.retry.stop();
    try {
      const text = JSON.stringify({ version: VERSION, ...this.owner.current() });
      if (this.isUnread) this.setAside();
      await mkdir(directory, { recursive: true, mode: 0o700 });
      await writeFile(`${path}.new`, text, { mode: 0o600, flush: true });
      // After a write that hung beyond the close, the file belongs to the next owner.
      if (this.isClosed) return;
      await rename(`${path}.new`, path);
      await syncNames(directory);
      this.isWritten = !this.isQueued;
      if (!this.failure) return;
      this.failure = undefined;
      this.owner.onRecovery();
    } catch (cause) {
      if (this.isClosed) return;
      this.retry.start(RETRY_MS, () => void this.save());
      if (this.failure) return;
      const message =
        `The alarms cannot be stored, so a restart would forget them. Writing to ${directory} ` +
        `fails (${messageOf(cause)}). ${adviceFor(cause)}.`;
      this.owner.onFailure((this.failure = new RadioError("STORAGE", message, { cause })));
    }
  }
}
