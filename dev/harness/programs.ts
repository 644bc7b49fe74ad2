import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import type { SpawnOptionsWithoutStdio } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

export interface Program {
  readonly child: ChildProcessWithoutNullStreams;
  readonly exited: Promise<unknown>;
  /** Sends the signal, and waits until the process has ended. */
  stop(signal?: NodeJS.Signals): Promise<unknown>;
}

/** Returns the program's path. If it is not installed, the error names the package to install. */
export function requireProgram(name: string, debianPackage: string = name): string {
  // Servers live in sbin, which a user's PATH lacks on Debian.
  const folders = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin", "/sbin"];
  const path = folders.map((folder) => join(folder, name)).find((file) => existsSync(file));
  if (path) return path;
  throw new Error(`This needs ${name}. Install it: sudo apt-get install ${debianPackage}`);
}

const running = new Set<ChildProcessWithoutNullStreams>();
process.once("exit", () => running.forEach((child) => child.kill("SIGKILL")));

/** Starts a child process that does not outlive this one. */
export function startProgram(
  path: string,
  args: readonly string[],
  options?: SpawnOptionsWithoutStdio,
): Program {
  const child = spawn(path, args, options);
  running.add(child);
  const exited = new Promise((resolve) => child.once("exit", resolve).once("error", resolve));
  void exited.then(() => running.delete(child));
  return {
    child,
    exited,
    stop(signal = "SIGTERM") {
      child.kill(signal);
      return exited;
    },
  };
}
