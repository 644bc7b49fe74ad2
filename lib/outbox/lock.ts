// Keeps a second process off a folder. The lock is a listening local socket that is named after the
// folder. The system frees it when its process dies, and it needs no room on a full disk.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { realpath, rm, stat } from "node:fs/promises";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { RadioError, systemCode } from "../core/errors";

export type Unlock = () => Promise<void>;

/** Versions of Node.js pad a shorter name on Linux in different ways, and would not meet. */
const LINUX_NAME_LENGTH = 107;
const ANSWER_MS = 1000;

/** Follows symbolic links as far as the path exists. */
async function realPathOf(path: string): Promise<string> {
  const parent = dirname(path);
  if (parent === path) return path;
  return realpath(path).catch(async () => join(await realPathOf(parent), basename(path)));
}

/** Two containers can have different folders at one path. The top of its volume tells them apart. */
async function volumeOf(path: string): Promise<string> {
  let top: { dev: number; ino: number } | undefined;
  for (let at = path, below = ""; at !== below; below = at, at = dirname(at)) {
    const found = await stat(at).catch(() => undefined);
    if (top && found?.dev !== top.dev) break;
    top = found;
  }
  return `${top?.dev} ${top?.ino}`;
}

async function socketFor(directory: string): Promise<{ path: string; isFile: boolean }> {
  const path = await realPathOf(directory);
  const hash = createHash("sha256").update(`${await volumeOf(path)} ${path}`);
  const name = `serial-radio-${hash.digest("hex").slice(0, 24)}`;
  if (process.platform === "win32") return { path: `\\\\.\\pipe\\${name}`, isFile: false };
  if (process.platform !== "linux") return { path: join(tmpdir(), name), isFile: true };
  return { path: `\0${name.padEnd(LINUX_NAME_LENGTH, "-")}`, isFile: false };
}

/** Gives nothing if the socket is taken. */
async function listenOn(path: string): Promise<Unlock | undefined> {
  const server = createServer((socket) => {
    socket.on("error", () => undefined).end(String(process.pid), () => socket.destroy());
  });
  try {
    await once(server.listen({ path, exclusive: true }).unref(), "listening");
  } catch (error) {
    // A system that forbids local sockets must not stop the messages.
    return systemCode(error) === "EADDRINUSE" ? undefined : async () => undefined;
  }
  server.on("error", () => undefined);
  return () => new Promise((resolve) => server.close(() => resolve()));
}

/** Names the process that listens, or gives nothing if none does. */
function holderOf(path: string): Promise<string | undefined> {
  return new Promise((resolve) => {
    const socket = connect({ path, timeout: ANSWER_MS });
    const answer = (holder?: string): void => {
      socket.destroy();
      resolve(holder);
    };
    socket.on("data", (pid) => answer(`Process ${parseInt(String(pid))}`));
    socket.on("timeout", () => answer("Another process"));
    socket.on("error", () => answer()).on("close", () => answer());
  });
}

/** Fails with `STORAGE` while another process has the folder, which need not exist yet. */
export async function lockFolder(directory: string): Promise<Unlock> {
  const { path, isFile } = await socketFor(directory);
  let unlock = await listenOn(path);
  const holder = unlock ? undefined : await holderOf(path);
  if (!unlock && !holder) {
    // Where the socket is a file, a killed process has left that behind.
    if (isFile) await rm(path, { force: true }).catch(() => undefined);
    unlock = await listenOn(path);
  }
  if (unlock) return unlock;
  throw new RadioError(
    "STORAGE",
    `${holder ?? "Another process"} already uses ${directory}. Stop it, or give each its own folder`,
  );
}
