import { appendFile, mkdir, readFile, rename } from "node:fs/promises";
import { join } from "node:path";
import { Leftovers } from "./leftovers";

export interface RecordKind<Item> {
  /** The files are `<name>.v<version>.jsonl` and, once that has been full, `<name>.old.v…`. */
  readonly name: string;
  readonly version: number;
  /** How many are remembered. The files hold a few times as many at most. */
  readonly most: number;
  readonly isRecord: (value: unknown) => value is Item;
}

const leftovers = new Leftovers<unknown[]>();

/** A line that a loss of power has cut short is left out. */
export function parseRecords<Item>(text: string, isRecord: RecordKind<Item>["isRecord"]): Item[] {
  return text.split("\n").flatMap((line) => {
    try {
      return [JSON.parse(line || "null") as unknown].filter(isRecord);
    } catch {
      return [];
    }
  });
}

/** The latest records of a kind: in memory, and on the disk as lines of JSON while it allows. */
export class RecentRecords<Item> {
  private readonly paths: { readonly old: string; readonly current: string };
  private all: Item[] = [];
  private unwritten: Item[] = [];
  private linesInFile = 0;
  private work: Promise<void> = Promise.resolve();
  private isFlushQueued = false;

  constructor(
    private readonly directory: string,
    private readonly kind: RecordKind<Item>,
  ) {
    const pathOf = (name: string): string => join(directory, `${name}.v${kind.version}.jsonl`);
    this.paths = { old: pathOf(`${kind.name}.old`), current: pathOf(kind.name) };
  }

  /** The oldest comes first. */
  get recent(): readonly Item[] {
    return this.all;
  }

  /** Reads what is stored. Records may be added before this has finished. */
  open(): Promise<void> {
    const { most, isRecord } = this.kind;
    const left = leftovers.take(this.paths.current)?.filter(isRecord) ?? [];
    this.all = [...left];
    this.unwritten = left;
    const read = async (path: string): Promise<Item[]> =>
      parseRecords(await readFile(path, "utf8").catch(() => ""), isRecord);
    return (this.work = this.work.then(async () => {
      const [old, current] = [await read(this.paths.old), await read(this.paths.current)];
      this.linesInFile = current.length;
      this.all = [...old, ...current, ...this.all].slice(-most);
    }));
  }

  /** If the disk fails, which the owner learns from its other files, the record is written later. */
  add(record: Item): Promise<void> {
    for (const list of [this.all, this.unwritten]) {
      if (list.push(record) > this.kind.most) list.shift();
    }
    return this.flush();
  }

  flush(): Promise<void> {
    if (this.isFlushQueued) return this.work;
    this.isFlushQueued = true;
    return (this.work = this.work.then(() => this.write()));
  }

  async close(): Promise<void> {
    await this.flush();
    if (this.unwritten.length === 0) return;
    leftovers.leave(this.paths.current, this.unwritten, () => undefined);
  }

  private async write(): Promise<void> {
    this.isFlushQueued = false;
    let batch = this.unwritten.splice(0);
    if (batch.length === 0) return;
    const { old, current } = this.paths;
    try {
      await mkdir(this.directory, { recursive: true, mode: 0o700 });
      // Each line begins with its line end, so that it cannot run on from one that was cut short.
      const lines = batch.map((record) => `\n${JSON.stringify(record)}`);
      await appendFile(current, lines.join(""), { mode: 0o600, flush: true });
      this.linesInFile += batch.length;
      batch = [];
      if (this.linesInFile < this.kind.most) return;
      await rename(current, old);
      this.linesInFile = 0;
    } catch {
      this.unwritten = [...batch, ...this.unwritten].slice(-this.kind.most);
    }
  }
}
