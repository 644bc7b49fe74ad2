// What a scan node keeps on disk, so that a restart of Node-RED does not end a night's scanning.
import { join } from "node:path";
import { messageOf, RadioError } from "../../../lib/core/errors";
import { isPlainObject, propertiesOf } from "../../../lib/core/values";
import { StateFile } from "../../../lib/link/state-file";
import type { OptoBank, OptoScanner } from "../../../lib/opto";
import { parseOptoFrequency, SHORTEST_LOCKOUT_SECONDS } from "../../../lib/opto/values";
import { belongsTo, fileNameFor, type NodeContext, type NoFields } from "../../framework";

const VERSION = 1;

type Context = Omit<NodeContext<unknown, NoFields, NoFields>, "readFields">;

/** The values of the fields that a message has filled, among them `channels`. */
export type SentFields = Readonly<Record<string, unknown>>;

function arrayIn(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [];
}

function isBank(value: unknown): value is OptoBank {
  return isPlainObject(value) && typeof value.name === "string" && typeof value.on === "boolean";
}

/** A lockout is its frequency, or `{frequency, until, seconds}` with the time that it has left. */
function lockoutsOf({ lockouts, timedLockouts }: OptoScanner): unknown[] {
  const ends = new Map(timedLockouts.map(({ frequency, until }) => [frequency, until]));
  return lockouts.map((frequency) => {
    const until = ends.get(frequency);
    if (until === undefined) return frequency;
    return { frequency, until, seconds: Math.floor(Date.parse(until) - Date.now()) / 1000 };
  });
}

function restoreLockout(scanner: OptoScanner, stored: unknown): void {
  if (!isPlainObject(stored)) return void scanner.lockout(parseOptoFrequency(stored));
  // A Raspberry Pi may start with its clock far behind, which must not stretch the lockout.
  const byClock = (Date.parse(String(stored.until)) - Date.now()) / 1000;
  const seconds = Math.min(byClock, Number(stored.seconds));
  if (seconds < SHORTEST_LOCKOUT_SECONDS) return;
  scanner.lockout(parseOptoFrequency(stored.frequency), { seconds });
}

function toStored({ channels, ...others }: SentFields): object {
  return channels instanceof Uint8Array
    ? { fields: others, base64: Buffer.from(channels).toString("base64") }
    : { fields: { ...others, channels } };
}

function fromStored({ fields, base64 }: Record<string, unknown>): SentFields | undefined {
  if (!isPlainObject(fields)) return undefined;
  return typeof base64 === "string"
    ? { ...fields, channels: Buffer.from(base64, "base64") }
    : fields;
}

/** The list has a file of its own, since it may be large and changes seldom. */
export class ScanMemory {
  private readonly stateFile: StateFile;
  private readonly listFile: StateFile;
  private isScanning = false;
  private work: Promise<void> = Promise.resolve();
  /** What the disk has refused, to be tried again with the next change and at the close. */
  private readonly unwritten = new Map<StateFile, object>();

  /** Without `isOn`, only the lockouts are kept, and only through a deploy. */
  constructor(
    private readonly context: Context,
    private readonly scanner: OptoScanner,
    private readonly isOn: boolean,
  ) {
    const path = join(context.dataFolder, "scans", fileNameFor(context.id));
    this.stateFile = new StateFile(`${path}.json`, VERSION);
    this.listFile = new StateFile(`${path}.list.json`, VERSION);
  }

  /** Gives the scanner its lockouts and banks, and returns the list that a message had brought. */
  async restore(): Promise<{ sent: SentFields | undefined; wasScanning: boolean }> {
    const { context, scanner } = this;
    const state = this.read(this.stateFile, "lockouts and banks");
    const sent = fromStored(this.read(this.listFile, "list"));
    const handedOver = await context.takeOver().catch(context.report);
    for (const stored of [...arrayIn(state.lockouts), ...arrayIn(handedOver)]) {
      this.guard("lockouts", () => restoreLockout(scanner, stored));
    }
    if (!this.isOn) {
      await this.forget();
      return { sent: undefined, wasScanning: false };
    }
    scanner.restoreBanks(arrayIn(state.banks).filter(isBank));
    this.isScanning = state.isScanning === true;
    if (handedOver !== undefined) await this.save();
    return { sent, wasScanning: this.isScanning };
  }

  /** `sent` is undefined for a list that the form holds. */
  async noteStarted(sent: SentFields | undefined): Promise<void> {
    this.isScanning = sent !== undefined;
    if (this.isOn)
      await Promise.all([this.write(this.listFile, sent ? toStored(sent) : {}), this.save()]);
  }

  noteStopped(): Promise<void> {
    this.isScanning = false;
    return this.save();
  }

  /** Stores the scanner's lockouts and banks. A failure is reported, and never thrown. */
  async save(): Promise<void> {
    if (!this.isOn || this.context.signal.aborted) return;
    const lockouts = lockoutsOf(this.scanner);
    const { banks } = this.scanner;
    await this.write(this.stateFile, {
      ...(lockouts.length > 0 && { lockouts }),
      ...(banks.some(({ on }) => !on) && { banks }),
      ...(this.isScanning && { isScanning: true }),
    });
  }

  async close(): Promise<void> {
    const { id, isRemoved, flowNodes, handOver } = this.context;
    // A node that is only disabled keeps its files.
    if (isRemoved() && !flowNodes().some((node) => belongsTo(id, node.id))) return this.forget();
    const lockouts = lockoutsOf(this.scanner);
    await this.flush();
    const isStored = this.isOn && !this.unwritten.has(this.stateFile);
    if (!isRemoved() && !isStored && lockouts.length > 0) await handOver(lockouts);
  }

  private async forget(): Promise<void> {
    await Promise.all([this.write(this.stateFile, {}), this.write(this.listFile, {})]);
  }

  private read(file: StateFile, what: string): Record<string, unknown> {
    return propertiesOf(this.guard(what, () => file.read()));
  }

  private guard<T>(what: string, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      const { dataFolder, report, whenFlowsRun } = this.context;
      const where = join(dataFolder, "scans");
      const text = `The scan's ${what} cannot be read from ${where}: ${messageOf(error)}`;
      whenFlowsRun(() => report(new RadioError("STORAGE", text)));
      return undefined;
    }
  }

  private write(file: StateFile, state: object): Promise<void> {
    this.unwritten.set(file, state);
    return this.flush();
  }

  private flush(): Promise<void> {
    return (this.work = this.work.then(async () => {
      for (const [file, state] of [...this.unwritten]) {
        try {
          await file.writeInBackground(state);
          if (this.unwritten.get(file) === state) this.unwritten.delete(file);
        } catch (cause) {
          const what = file === this.listFile ? "list" : "lockouts and banks";
          const text = `A restart would forget the scan's ${what}: ${messageOf(cause)}`;
          this.context.report(new RadioError("STORAGE", text, { cause }));
        }
      }
    }));
  }
}
