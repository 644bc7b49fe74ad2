import { readSync, writeSync } from "node:fs";
import { createRequire } from "node:module";
import type { SerialPort } from "serialport";
import { systemClock, Timer } from "../../core/clock";
import { isPlainObject } from "../../core/values";
import type { Transport } from "./transport";
import { wakeUp } from "./wake-up";

/**
 * The code below replaces methods of serialport's Linux binding and uses its poller, none of which
 * is a public interface. Read them again before you add a version here and in package.json.
 */
export const CHECKED_VERSIONS = { serialport: "13.0.0", "@serialport/bindings-cpp": "13.0.0" };

type LinuxBinding = Extract<NonNullable<SerialPort["port"]>, { poller: unknown }>;

/** A user's `overrides` can install another version than package.json asks for. */
function installedVersion(name: string): unknown {
  try {
    const besideSerialport = createRequire(require.resolve("serialport"));
    const manifest: unknown = besideSerialport(`${name}/package.json`);
    return isPlainObject(manifest) ? manifest.version : undefined;
  } catch {
    return undefined;
  }
}

function isAsChecked(binding: SerialPort["port"]): binding is LinuxBinding {
  if (process.platform !== "linux" || !binding || !("poller" in binding)) return false;
  return (
    Object.entries(CHECKED_VERSIONS).every(
      ([name, version]) => installedVersion(name) === version,
    ) &&
    typeof binding.fd === "number" &&
    typeof binding.poller?.once === "function"
  );
}

function isBusy(error: unknown): boolean {
  const code = typeof error === "object" && error !== null && "code" in error && error.code;
  return code === "EAGAIN" || code === "EINTR";
}

/** How many bytes a call that cannot block has moved, or undefined if it has to be tried again. */
function attempt(move: () => number): number | undefined {
  try {
    return move();
  } catch (error) {
    if (isBusy(error)) return undefined;
    throw error;
  }
}

/**
 * serialport sends each read and write through the thread pool, though on Linux neither can block.
 * Made in place, they wake the process once for an answer instead of three times, and do not queue
 * behind a flow's file work. Any binding that is not as expected is left as it is, which is only
 * slower.
 */
export function readAndWriteInPlace({ port: binding }: SerialPort): Transport["gatherReads"] {
  if (!isAsChecked(binding)) return undefined;
  const [read, write] = [binding.read.bind(binding), binding.write.bind(binding)];
  const readable = (): Promise<void> =>
    new Promise((resolve, reject) =>
      binding.poller.once("readable", (error) => (error ? reject(error) : resolve())),
    );
  // Unlike the poller's `once`, its `on` only listens. A full port's write waits for "writable".
  binding.poller.on("readable", wakeUp).on("writable", wakeUp);

  let gapMs = 0;
  let endGap: (() => void) | undefined;
  const gapTimer = new Timer(systemClock);

  binding.read = async (buffer, offset, length) => {
    if (gapMs > 0) await new Promise<void>((resolve) => gapTimer.start(gapMs, (endGap = resolve)));
    while (binding.isOpen) {
      await readable();
      const { fd } = binding;
      if (fd === null) break;
      const bytesRead = attempt(() => readSync(fd, buffer, offset, length, null));
      // serialport itself would read a hung-up port as empty for ever.
      if (bytesRead === 0) throw new Error("hung up");
      if (bytesRead !== undefined) return { buffer, bytesRead };
    }
    // The original read fails in the way that the stream expects of a closed port.
    return read(buffer, offset, length);
  };

  binding.write = async (buffer) => {
    const { fd } = binding;
    const written = fd === null ? 0 : (attempt(() => writeSync(fd, buffer)) ?? 0);
    if (written < buffer.length) await write(buffer.subarray(written));
  };

  return (ms) => {
    gapMs = ms;
    return () => {
      gapMs = 0;
      gapTimer.stop();
      endGap?.();
    };
  };
}
