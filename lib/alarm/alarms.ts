import type { Cancel } from "../core/clock";
import { Emitter } from "../core/emitter";
import { RadioError } from "../core/errors";
import { propertiesOf, refuseMissing } from "../core/values";
import type { RecentRecords } from "../outbox/recent-records";
import { Announcer } from "./announcer";
import { describe } from "./describe";
import { type AlarmLogEntry, csvOf, entryOf, newLog } from "./log";
import { OpenAlarms, type Outcome } from "./open-alarms";
import { type AlarmsOptions, parseSetup, type Setup } from "./options";
import { lineOf, LONGEST, msSince, type OpenAlarm, type Report } from "./report";
import { readInput } from "./sources";
import { Watches } from "./sources/watches";
import { AlarmStore, type Found } from "./store";
import { UpdateThrottle } from "./throttle";
import type { Alarm, AlarmEvents } from "./types";
import { parseAlarmId } from "./values";

/** Announcing an alarm may transmit, which nobody expects of a start long after the call. */
const ANNOUNCE_WITHIN_MS = 900_000;

/** Keeps one alarm for each casualty, which sounds until a person acknowledges it. */
export class Alarms extends Emitter<AlarmEvents> {
  private readonly setup: Setup;
  private readonly alarms: OpenAlarms;
  private readonly store: AlarmStore;
  private readonly records: RecentRecords<AlarmLogEntry>;
  private readonly recordsOpened: Promise<void>;
  private readonly announcer: Announcer;
  private readonly watches: Watches;
  private readonly throttle: UpdateThrottle;
  private readonly described = new WeakMap<OpenAlarm, Alarm>();
  private closed: Promise<void> | undefined;

  /**
   * Reads the stored alarms, whose events follow shortly. It throws `INVALID_INPUT` for an option
   * that it cannot use, and never because of the disk.
   */
  constructor(options: AlarmsOptions) {
    super();
    const { directory, clock, raiseOn } = (this.setup = parseSetup(options));
    this.store = new AlarmStore(directory, clock, {
      current: () => ({
        alarms: this.alarms.all,
        ...this.announcer.progress,
        isSounding: this.alarms.isSounding || this.announcer.maySirenBeOn,
      }),
      onFailure: (failure) => this.emit("fault", failure),
      onRecovery: () => {
        void this.records.flush();
        this.emit("recovered", undefined);
      },
    });
    const found = this.store.read();
    this.alarms = new OpenAlarms(found.alarms, raiseOn);
    this.records = newLog(directory);
    this.recordsOpened = this.records.open();
    this.announcer = new Announcer({
      ...this.setup,
      wasSounding: found.isSounding,
      isSounding: () => this.isSounding,
      save: () => this.store.save(),
      emit: (name, payload) => this.emit(name, payload),
    });
    this.watches = new Watches(clock, (report) => this.report(report));
    this.throttle = new UpdateThrottle(clock, (outcome) => this.record(outcome));
    this.restore(found);
  }

  /** The absolute path of its folder. */
  get directory(): string {
    return this.setup.directory;
  }

  /** The alarms that have not been cleared, the oldest first. */
  get open(): Alarm[] {
    return this.alarms.all.map((alarm) => this.describe(alarm));
  }

  /** Whether any alarm is unacknowledged. */
  get isSounding(): boolean {
    return this.alarms.isSounding;
  }

  /** Present while the alarms cannot be stored. */
  get problem(): RadioError | undefined {
    return this.store.failure;
  }

  /**
   * Takes a message as the node does, and ignores one that is no alarm. Its `payload` may be a DSC
   * call, a Tait's emergency, call or SDM, a NAVTEX message, `{id, text}`, or a command.
   */
  take(message: object): void {
    refuseMissing(message, "message", "an object such as {payload: call}");
    this.refuseIfClosed();
    const properties = propertiesOf(message);
    const { id, raisedAt } = propertiesOf(properties.payload);
    // An alarm that has come back along a wire would otherwise raise another.
    if (typeof id === "string" && raisedAt && this.alarms.get(id)?.raisedAt === raisedAt) return;
    const { report, command, watch } = readInput(properties);
    if (report) this.report(report);
    if (watch) this.watches.take(watch);
    if (command) this[command.command](command.id, "message");
  }

  /** Silences one alarm, or all, and returns how many were sounding. `by` goes into the log. */
  acknowledge(id?: string, by?: string): number {
    const now = this.setup.clock.date();
    return this.command(id, (one) => this.alarms.acknowledge(one, lineOf(by) ?? "program", now));
  }

  /** Removes one alarm, or all, and returns how many. A casualty that calls again sounds again. */
  clear(id?: string, by?: string): number {
    return this.command(id, (one) => this.alarms.clear(one, lineOf(by) ?? "program"));
  }

  /** The latest 5000 changes, the oldest first. */
  async log(): Promise<AlarmLogEntry[]> {
    await this.recordsOpened;
    return [...this.records.recent];
  }

  /** The log as CSV for a spreadsheet, in which text cannot become a formula. */
  async csv(): Promise<string> {
    return csvOf(await this.log());
  }

  /**
   * Holds the events back until the returned function is called, as while listeners are replaced.
   * An alarm that is still held at `close` is announced by the next to open the folder.
   */
  hold(): Cancel {
    return this.announcer.hold();
  }

  /** Stops the events, and frees the folder. The open alarms stay in it. */
  close(): Promise<void> {
    return (this.closed ??= this.shutDown());
  }

  private restore({ alarms, unannounced, announcing, damage }: Found): void {
    const now = this.setup.clock.date();
    for (const alarm of alarms) {
      const isFresh = msSince(alarm.raisedAt, now) < ANNOUNCE_WITHIN_MS;
      const isDue = unannounced.includes(alarm.id);
      this.record({ change: "restored", alarm }, isDue && isFresh);
      if (!announcing.includes(alarm.id) && (!isDue || isFresh)) continue;
      const text =
        `The crew may not have been told of "${this.describe(alarm).text}", which came just as ` +
        "the program ended. It is not passed on now, so tell them yourself if need be.";
      queueMicrotask(() => this.emit("fault", new RadioError("CLOSED", text)));
    }
    if (damage !== undefined) {
      const facts = { message: lineOf(damage, LONGEST.message) };
      const report: Report = { cause: "storage", effect: "raise", form: "file", facts };
      // It sounds, but calls nobody out, since nothing may transmit merely because of a start.
      for (const outcome of this.alarms.take(report, now)) this.record(outcome, false);
      queueMicrotask(() => this.emit("fault", new RadioError("STORAGE", damage)));
    }
    // Writing even when there is nothing to store shows a failing disk before an alarm needs it.
    this.announcer.wake();
  }

  private refuseIfClosed(): void {
    if (this.closed) throw new RadioError("CLOSED", "The alarms are closed");
  }

  private command(id: string | undefined, run: (id: string | undefined) => Outcome[]): number {
    this.refuseIfClosed();
    const outcomes = run(id === undefined ? undefined : parseAlarmId(id));
    for (const outcome of outcomes) this.throttle.take(outcome);
    return outcomes.length;
  }

  private report(report: Report): void {
    for (const outcome of this.alarms.take(report, this.setup.clock.date())) {
      this.throttle.take(outcome);
    }
    for (const warning of report.warnings ?? []) this.emit("warning", warning);
  }

  private describe(alarm: OpenAlarm): Alarm {
    const described = this.described.get(alarm) ?? describe(alarm, this.setup.position);
    this.described.set(alarm, described);
    return described;
  }

  private record(outcome: Outcome, isNew: boolean = outcome.change === "raised"): void {
    const { change, by = null } = outcome;
    const alarm = this.describe(outcome.alarm);
    const time = this.setup.clock.date().toISOString();
    void this.records.add(entryOf({ time, change, by }, alarm));
    if (change !== "noted") this.announcer.add({ change, time, by, alarm, open: this.open }, isNew);
  }

  private async shutDown(): Promise<void> {
    this.watches.close();
    this.throttle.flush();
    this.announcer.close();
    await this.store.close(this.records.close());
  }
}
