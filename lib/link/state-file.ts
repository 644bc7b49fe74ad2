import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { isPlainObject } from "../core/values";

/** A JSON file that a driver leaves for the next one. It exists only while it holds something. */
export class StateFile {
  /**
   * What the file holds, without its version. One that cannot be read counts as empty, so that it
   * is left for its owner to look at until there is something new to store.
   */
  private written = "{}";

  constructor(
    private readonly path: string,
    private readonly version: number,
  ) {}

  /** Returns what is stored. It throws for a file that is damaged or has another version. */
  read(): Record<string, unknown> {
    const stored: unknown = existsSync(this.path)
      ? JSON.parse(readFileSync(this.path, "utf8"))
      : { version: this.version };
    if (!isPlainObject(stored)) throw new Error("unknown format");
    const { version, ...state } = stored;
    if (version !== this.version) throw new Error("unknown format");
    this.written = JSON.stringify(state);
    return state;
  }

  /** The state is safe on disk when this returns. */
  write(state: object): void {
    const { path, version } = this;
    const text = JSON.stringify(state);
    if (text === this.written) return;
    if (text === "{}") rmSync(path, { force: true });
    else {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(`${path}.new`, JSON.stringify({ version, ...state }), { flush: true });
      renameSync(`${path}.new`, path);
    }
    this.written = text;
  }

  /** Like `write`, for a state that may be large. The caller starts no other write meanwhile. */
  async writeInBackground(state: object): Promise<void> {
    const { path, version } = this;
    const text = JSON.stringify(state);
    if (text === this.written) return;
    if (text === "{}") await rm(path, { force: true });
    else {
      await mkdir(dirname(path), { recursive: true });
      await writeFile(`${path}.new`, `{"version":${version},${text.slice(1)}`, { flush: true });
      await rename(`${path}.new`, path);
    }
    this.written = text;
  }
}
