import { createRequire } from "node:module";
import { machine } from "node:os";

/**
 * On these processors Linux has the numbers below, and passes variadic arguments like fixed ones.
 */
const ARCHITECTURES = ["arm", "arm64", "ia32", "riscv64", "x64"];
/**
 * koffi's 32-bit build needs ARMv7. On a Raspberry Pi 1 or Zero it would end the process with an
 * illegal instruction, which cannot be caught.
 */
const TOO_OLD = /^armv[1-6](?!\d)/;
const TIOCMGET = 0x5415;
const TIOCMBIS = 0x5416;
const TIOCMBIC = 0x5417;
const TIOCM_RTS = 0x004;
const TIOCM_CD = 0x040;
const F_DUPFD_CLOEXEC = 1030;

/** Each call blocks until it is done, and throws if it fails. */
export interface SystemCalls {
  duplicate(fd: number): number;
  setRts(fd: number, on: boolean): void;
  readDcd(fd: number): boolean;
}

type NativeCall = (fd: number, request: number, argument: number | Int32Array) => number;

/** The part of koffi that is used. It is optional, so the build cannot count on its types. */
interface Koffi {
  load(path: null): { func(declaration: string): NativeCall };
  errno(): number;
}

function isKoffi(loaded: unknown): loaded is Koffi {
  return typeof loaded === "object" && loaded !== null && "load" in loaded && "errno" in loaded;
}

function bind(koffi: Koffi): SystemCalls {
  // Symbols are looked up in the whole process, since the C library's name varies and a preloaded
  // library must take precedence.
  const library = koffi.load(null);
  const checked = (name: string, parameters: string): NativeCall => {
    const call = library.func(`int ${name}(${parameters})`);
    return (fd, request, argument) => {
      const result = call(fd, request, argument);
      if (result < 0) throw new Error(`${name} failed with errno ${koffi.errno()}`);
      return result;
    };
  };
  const fcntl = checked("fcntl", "int, int, int");
  const ioctl = checked("ioctl", "int, unsigned long, void *");
  const bits = new Int32Array(new ArrayBuffer(4));
  return {
    duplicate: (fd) => fcntl(fd, F_DUPFD_CLOEXEC, 0),
    setRts(fd, on) {
      bits[0] = TIOCM_RTS;
      ioctl(fd, on ? TIOCMBIS : TIOCMBIC, bits);
    },
    readDcd(fd) {
      ioctl(fd, TIOCMGET, bits);
      return ((bits[0] ?? 0) & TIOCM_CD) !== 0;
    },
  };
}

let loaded: SystemCalls | undefined;

/** Returns undefined where the system is not Linux, or koffi is not installed or cannot run. */
export function loadSystemCalls(): SystemCalls | undefined {
  if (process.platform !== "linux" || !ARCHITECTURES.includes(process.arch)) return undefined;
  if (TOO_OLD.test(machine())) return undefined;
  try {
    const koffi: unknown = createRequire(__filename)("koffi");
    return isKoffi(koffi) ? (loaded ??= bind(koffi)) : undefined;
  } catch {
    return undefined;
  }
}
