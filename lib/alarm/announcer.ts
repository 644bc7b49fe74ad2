import { type Cancel, Timer, waitAtMost } from "../core/clock";
import type { Emit } from "../core/emitter";
import type { Setup } from "./options";
import { sounds } from "./report";
import { Siren } from "./siren";
import type { StoredAlarms } from "./store";
import type { AlarmChange, AlarmEvents } from "./types";

const DISK_WAIT_MS = 200;
const MOST_QUEUED = 1000;
/** By this time after the event `alarm`, its listeners have stored or sent their SDM. */
const ACTED_ON_MS = 1000;

export interface AnnouncerParts extends Pick<Setup, "clock" | "repeatMs"> {
  /** Whether an earlier run may have left the siren on. */
  readonly wasSounding: boolean;
  readonly isSounding: () => boolean;
  readonly save: () => Promise<void>;
  readonly emit: Emit<AlarmEvents>;
}

/**
 * Sends the events in order. A change is stored before it is told, so that a kill can neither undo
 * it nor have it told twice, but it does not wait for a disk that is slow.
 */
export class Announcer {
  private readonly siren: Siren;
  private readonly queue: { readonly change: AlarmChange; readonly isNew: boolean }[] = [];
  private justTold: string[] = [];
  private readonly actedOn: Timer;
  private holds = 0;
  private isWaiting = false;
  private isSavePending = false;
  private isClosed = false;

  constructor(private readonly parts: AnnouncerParts) {
    this.actedOn = new Timer(parts.clock);
    this.siren = new Siren(parts.clock, parts.repeatMs, parts.wasSounding, (isOn) => {
      parts.emit("siren", isOn);
      if (!isOn) void parts.save();
    });
  }

  /** Outside a hold a new alarm counts as announced already, since its event is about to follow. */
  get progress(): Pick<StoredAlarms, "unannounced" | "announcing"> {
    const queued = this.queue.flatMap(({ change, isNew }) => (isNew ? [change.alarm.id] : []));
    if (this.holds > 0) return { unannounced: queued, announcing: [...this.justTold] };
    return { unannounced: [], announcing: [...this.justTold, ...queued] };
  }

  get maySirenBeOn(): boolean {
    return this.siren.mayBeOn;
  }

  /** With `isNew`, the event `alarm` goes before the change. */
  add(change: AlarmChange, isNew: boolean): void {
    if (this.queue.push({ change, isNew }) > MOST_QUEUED) this.tell(1);
    this.wake();
  }

  /** Stores the state, and then tells what is queued. */
  wake(): void {
    const saved = this.parts.save();
    if (this.isWaiting || this.holds > 0) return;
    this.isWaiting = true;
    void this.tellWhenSaved(saved);
  }

  hold(): Cancel {
    let isHeld = true;
    this.holds++;
    this.siren.pause();
    if (this.progress.unannounced.length > 0) void this.parts.save();
    return () => {
      if (isHeld && !this.isClosed && --this.holds === 0) this.wake();
      isHeld = false;
    };
  }

  /** During a hold only the changes are told, and new alarms are left to the next owner. */
  close(): void {
    this.isClosed = true;
    if (this.holds === 0) this.tell(this.queue.length);
    for (const { change } of this.queue) this.parts.emit("change", change);
    this.siren.pause();
    if (this.actedOn.running) this.forgetTold();
  }

  private forgetTold(): void {
    this.actedOn.stop();
    this.justTold = [];
    void this.parts.save();
  }

  private async tellWhenSaved(saved: Promise<void>): Promise<void> {
    const last = this.queue.at(-1);
    // A disk that has not finished the write of the last wait is not waited for again.
    const waitMs = this.isSavePending ? 0 : DISK_WAIT_MS;
    this.isSavePending = true;
    await waitAtMost(
      this.parts.clock,
      waitMs,
      saved.then(() => (this.isSavePending = false)),
    );
    this.isWaiting = false;
    if (this.holds > 0 || this.isClosed) return;
    if (last) this.tell(this.queue.indexOf(last) + 1);
    if (this.queue.length > 0) this.wake();
    else if (this.holds === 0 && !this.isClosed) this.siren.set(this.parts.isSounding());
  }

  private tell(count: number): void {
    const { emit } = this.parts;
    for (const { change, isNew } of this.queue.splice(0, count)) {
      if (isNew) {
        this.justTold = [...this.justTold, change.alarm.id].slice(-MOST_QUEUED);
        this.actedOn.start(ACTED_ON_MS, () => this.forgetTold());
        emit("alarm", change.alarm);
      }
      this.siren.set(change.open.some(sounds));
      emit("change", change);
    }
  }
}
