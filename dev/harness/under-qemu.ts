// Loaded with --require, this has each Node.js that the process starts run under qemu as well.
// `process.execPath` itself must stay, since koffi reads the processor's kind from that file.
import childProcess from "node:child_process";

function launcherFor(file: unknown): unknown {
  return file === process.execPath ? process.env.NODE_LAUNCHER : file;
}

for (const name of ["spawnSync", "execFileSync"] as const) {
  const start = childProcess[name] as (...values: unknown[]) => unknown;
  Object.assign(childProcess, {
    [name]: (file: unknown, ...rest: unknown[]) => start(launcherFor(file), ...rest),
  });
}

// `spawn`, `fork` and `execFile` all end up here.
const processes = childProcess.ChildProcess.prototype as unknown as {
  spawn: (this: unknown, options: { file: unknown }) => unknown;
};
const { spawn } = processes;
processes.spawn = function (options) {
  return spawn.call(this, { ...options, file: launcherFor(options.file) });
};
