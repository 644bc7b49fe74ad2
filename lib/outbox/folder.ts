import { randomBytes } from "node:crypto";
import { type FileHandle, mkdir, open, readdir, readFile, rename, rm } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { invalidInput, messageOf, RadioError, systemCode } from "../core/errors";
import { quote } from "../core/values";
import type { Span } from "./records";

const OUTBOX_FORMAT = 1;

/**
 * Every version of the format names its files this way, so that a release can recognise files that
 * a newer one has written.
 */
const SEGMENT_NAME = /^(\d{12})\.v(\d+)\.log$/;
const UNDELIVERABLE = "undeliverable.jsonl";
const UNDELIVERABLE_BEFORE = "undeliverable.old.jsonl";
const LARGEST_UNDELIVERABLE_BYTES = 5_000_000;
const PROBE = "probe";
const PROBE_BYTES = 16_384;

const ADVICE: Partial<Record<string, string>> = {
  ENOSPC: "The disk is full: free some space",
  EDQUOT: "The disk quota is used up: free some space",
  EROFS: "The disk is read-only, which on an SD card often means that it is failing",
  EACCES: "Give the user who runs this program write access to the folder",
  EPERM: "Give the user who runs this program write access to the folder",
};

/** What to do about a failure of the disk, as a sentence without its full stop. */
export function adviceFor(cause: unknown): string {
  return ADVICE[systemCode(cause)] ?? "Check the disk and the folder";
}

/** Gives the absolute path. */
export function parseDirectory(value: unknown): string {
  if (typeof value === "string" && value !== "") return resolve(value);
  throw invalidInput(`directory must be a path, not ${quote(value)}`);
}

async function withFile<T>(
  path: string,
  flags: string,
  use: (file: FileHandle) => Promise<T>,
): Promise<T> {
  const file = await open(path, flags, 0o600);
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

async function writeAll(file: FileHandle, { offset, bytes }: Span): Promise<void> {
  for (let done = 0; done < bytes.length;) {
    done += (await file.write(bytes, done, bytes.length - done, offset + done)).bytesWritten;
  }
}

/**
 * Syncs the folder, so that a new file's name survives a power cut. Windows and some network disks
 * cannot do this, and do not need to.
 */
export async function syncNames(folder: string): Promise<void> {
  try {
    await withFile(folder, "r", (handle) => handle.sync());
  } catch (error) {
    if (!["EPERM", "EISDIR", "EINVAL", "ENOTSUP"].includes(systemCode(error))) throw error;
  }
}

/**
 * An outbox's files. No file is kept open between writes, so a write fails, as it should, if the
 * folder has been removed.
 */
export class Folder {
  constructor(readonly path: string) {}

  storageError(doing: string, cause: unknown): RadioError {
    if (cause instanceof RadioError) return cause;
    const advice = adviceFor(cause);
    const message = `The outbox could not ${doing} in ${this.path} (${messageOf(cause)}). ${advice}`;
    return new RadioError("STORAGE", message, { cause });
  }

  pathOf(segment: number): string {
    return join(this.path, `${String(segment).padStart(12, "0")}.v${OUTBOX_FORMAT}.log`);
  }

  /** The segments' numbers, oldest first. */
  async list(): Promise<number[]> {
    const names = await readdir(this.path).catch((error: unknown) => {
      if (systemCode(error) === "ENOENT") return [];
      throw error;
    });
    return names.sort().flatMap((name) => {
      const [, number, format] = SEGMENT_NAME.exec(name) ?? [];
      if (format === undefined) return [];
      if (Number(format) === OUTBOX_FORMAT) return [Number(number)];
      throw new RadioError(
        "UNSUPPORTED",
        `The outbox in ${this.path} has format ${format}, and this release reads format ` +
          `${OUTBOX_FORMAT}. It is left untouched: install the newer release again`,
      );
    });
  }

  read(segment: number): Promise<Buffer> {
    return readFile(this.pathOf(segment));
  }

  async create(segment: number): Promise<void> {
    const firstMade = await mkdir(this.path, { recursive: true, mode: 0o700 });
    await withFile(this.pathOf(segment), "wx", async () => undefined);
    await syncNames(this.path);
    for (let made = this.path; firstMade && made.startsWith(firstMade); made = dirname(made)) {
      await syncNames(dirname(made));
    }
  }

  /**
   * Resolves once the bytes are on the disk. After a failure the file is cut back, so that none of
   * them remain.
   */
  append(segment: number, span: Span): Promise<void> {
    return withFile(this.pathOf(segment), "r+", async (file) => {
      try {
        await writeAll(file, span);
        await file.datasync();
      } catch (error) {
        // If this fails as well, the next start sets a half-written record aside.
        await file.truncate(span.offset).catch(() => undefined);
        throw error;
      }
    });
  }

  /**
   * Writes over existing bytes, which needs no free space. It syncs only when asked: leaving the
   * moment to the system spares an SD card.
   */
  overwrite(segment: number, spans: readonly Span[], isSynced: boolean = false): Promise<void> {
    return withFile(this.pathOf(segment), "r+", async (file) => {
      for (const span of spans) await writeAll(file, span);
      if (isSynced) await file.datasync();
    });
  }

  /** Fails unless a new file can be written. */
  async probe(): Promise<void> {
    const path = join(this.path, PROBE);
    await mkdir(this.path, { recursive: true, mode: 0o700 });
    try {
      await withFile(path, "w", (file) => file.writeFile(Buffer.alloc(PROBE_BYTES, "\n")));
    } finally {
      await rm(path, { force: true });
    }
  }

  remove(segment: number): Promise<void> {
    return rm(this.pathOf(segment), { force: true });
  }

  /**
   * Saves the damaged bytes in a file of their own, or moves the whole segment there if no bytes
   * are given. Returns that file's path.
   */
  async keepDamaged(segment: number, bytes?: Buffer): Promise<string> {
    const path = join(this.path, `damaged-${segment}-${randomBytes(4).toString("hex")}.bin`);
    if (bytes) await this.addTo(path, bytes);
    else await rename(this.pathOf(segment), path);
    return path;
  }

  /**
   * Adds a line to the file of undeliverable messages, and returns the path that now holds it. A
   * full file is renamed, and replaces the previous full one.
   */
  async keepUndeliverable(line: string): Promise<string> {
    const path = join(this.path, UNDELIVERABLE);
    if ((await this.addTo(path, `${line}\n`)) < LARGEST_UNDELIVERABLE_BYTES) return path;
    await rename(path, join(this.path, UNDELIVERABLE_BEFORE));
    return join(this.path, UNDELIVERABLE_BEFORE);
  }

  /** Returns the file's new size. */
  private async addTo(path: string, data: Buffer | string): Promise<number> {
    const { size } = await withFile(path, "a", async (file) => {
      await file.appendFile(data);
      await file.datasync();
      return file.stat();
    });
    await syncNames(this.path);
    return size;
  }
}
