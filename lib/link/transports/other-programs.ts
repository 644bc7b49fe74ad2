// serialport sets the line before it takes its lock, and the mere opening raises RTS and DTR. So
// whether another program has the port is found out from files alone, without opening it.
import { type BigIntStats, constants, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { accessSync, realpathSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";

/** Where the system tells of its processes, and where programs leave UUCP lock files. */
export interface SystemFolders {
  readonly processes: string;
  readonly locks: readonly string[];
}

const SYSTEM: SystemFolders = {
  processes: "/proc",
  locks: ["/run/lock", "/var/lock", "/run/lock/lockdev", "/var/spool/lock", "/var/spool/uucp"],
};

/** Processes come and go, and those of other users cannot be read. Neither is a fault. */
function tryTo<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function textOf(file: string): string {
  return tryTo(() => readFileSync(file, "latin1")) ?? "";
}

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return error instanceof Error && "code" in error && error.code === "EPERM";
  }
}

/** A lock file holds its owner's process id as text or, from old programs, as four bytes. */
export function readLockFile(bytes: Buffer): number | undefined {
  const digits = /^\s*(\d+)(?:\s|$)/.exec(bytes.toString("latin1"))?.[1];
  if (digits !== undefined) return Number(digits);
  return bytes.length === 4 ? bytes.readInt32LE() : undefined;
}

/** A file as /proc/locks names it: its file system's major and minor number, and its inode. */
function lockNameOf({ dev, ino }: BigIntStats): string {
  const major = (dev >> 8n) & 0xfffn;
  const minor = (dev & 0xffn) | ((dev >> 12n) & 0xfff00n);
  return `${[major, minor].map((part) => part.toString(16).padStart(2, "0")).join(":")}:${ino}`;
}

/** Looks for another program that has one port. Windows needs none of this, as it refuses us. */
export class OtherPrograms {
  private lastFound: string | undefined;

  constructor(
    private readonly path: string,
    private readonly folders: SystemFolders = SYSTEM,
  ) {}

  /** Says in a few words who has the port. It never fails. */
  async find(): Promise<string | undefined> {
    if (process.platform === "win32") return undefined;
    const device = tryTo(() => realpathSync(this.path));
    const file = tryTo(() => statSync(this.path, { bigint: true }));
    if (device === undefined || !file?.isCharacterDevice()) return undefined;
    return this.byLockFile(device) ?? this.byLock(file) ?? this.byDescriptor(device, file);
  }

  private byLockFile(device: string): string | undefined {
    // Programs name the file after the path as it was given to them, such as LCK..serial0.
    const names = [device, this.path]
      .flatMap((path) => [basename(path), path.replace(/^\/dev\//, "").replaceAll("/", "_")])
      // A link such as /tmp/ttyS0 may have the name of another port.
      .filter((name) => (tryTo(() => realpathSync(join("/dev", name))) ?? device) === device);
    for (const folder of this.folders.locks) {
      for (const name of new Set(names)) {
        const lockFile = join(folder, `LCK..${name}`);
        if (!tryTo(() => statSync(lockFile).isFile())) continue;
        const pid = tryTo(() => readLockFile(readFileSync(lockFile)));
        if (pid !== undefined && isRunning(pid)) return `${this.describe(pid)}, by ${lockFile}`;
      }
    }
    return undefined;
  }

  /** This shows the flock and fcntl locks of every user, also those of this process. */
  private byLock(file: BigIntStats): string | undefined {
    const locks = textOf(join(this.folders.processes, "locks"));
    const pid = new RegExp(` (-?\\d+) ${lockNameOf(file)} `).exec(locks)?.[1];
    if (pid === undefined) return undefined;
    return Number(pid) > 0 ? this.describe(pid) : "it has locked the port";
  }

  /** This also finds who has set TIOCEXCL, which does not keep root out. */
  private async byDescriptor(device: string, file: BigIntStats): Promise<string | undefined> {
    // The search is dear, and is spared at each retry that is bound to fail as the last one did.
    const mayOpen = tryTo(() => accessSync(device, constants.R_OK | constants.W_OK) ?? true);
    if (!mayOpen) return undefined;
    const names = tryTo(() => readdirSync(this.folders.processes)) ?? [];
    const others = names.filter((name) => /^\d+$/.test(name) && Number(name) !== process.pid);
    for (const pid of this.lastFound ? [this.lastFound, ...others] : others) {
      if (this.hasOpen(pid, device, file)) return this.describe((this.lastFound = pid));
      await nextTurn();
    }
    return (this.lastFound = undefined);
  }

  private hasOpen(pid: string, device: string, file: BigIntStats): boolean {
    const folder = join(this.folders.processes, pid);
    const descriptors = (tryTo(() => readdirSync(join(folder, "fd"))) ?? []).map((fd) => {
      const link = join(folder, "fd", fd);
      return { fd, link, target: tryTo(() => readlinkSync(link)) ?? "" };
    });
    const terminal = /^\/dev\/pts\/(\d+)$/.exec(device)?.[1];
    const isPort = ({ link, target }: { link: string; target: string }): boolean => {
      // Only devices are looked at, since a file on a network drive can keep us waiting. One that
      // was unplugged has the same number as its successor.
      if (!target.startsWith("/dev/") || target.endsWith(" (deleted)")) return false;
      const open = tryTo(() => statSync(link, { bigint: true }));
      if (!open?.isCharacterDevice() || open.rdev !== file.rdev) return false;
      // Each container numbers its pseudo-terminals from 0.
      return terminal === undefined || open.dev === file.dev;
    };
    // socat, or a simulator, keeps both sides of its pseudo-terminal open. It is the device.
    const isOtherSide = ({ fd, target }: { fd: string; target: string }): boolean => {
      if (terminal === undefined || basename(target) !== "ptmx") return false;
      const index = /^tty-index:\s*(\d+)/m.exec(textOf(join(folder, "fdinfo", fd)))?.[1];
      // An old kernel does not tell which terminal it is.
      return index === undefined || index === terminal;
    };
    return descriptors.some(isPort) && !descriptors.some(isOtherSide);
  }

  private describe(pid: number | string): string {
    if (Number(pid) === process.pid) return "another part of this process";
    const name = textOf(join(this.folders.processes, String(pid), "comm")).trim();
    return name ? `${name}, process ${pid}` : `process ${pid}`;
  }
}
