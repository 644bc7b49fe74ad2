// `npm run test:arm [arm64|armv7] [FILE...]`: runs tests on Debian's Node.js for ARM, under qemu.
// It shows that the code and the native modules work there, and says nothing of their speed.
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { keysOf } from "../lib/core/values";
import { requireProgram } from "./harness/programs";
import { CACHE, ROOT } from "./paths";
import { installIn, MOCHA, run } from "./run";

const PROCESSORS = {
  arm64: { debian: "arm64", qemu: "qemu-aarch64-static", node: "arm64" },
  armv7: { debian: "armhf", qemu: "qemu-arm-static", node: "arm" },
} as const;
type Processor = (typeof PROCESSORS)[keyof typeof PROCESSORS];

/** The first Debian with Node.js 20. */
const DEBIAN = "trixie";
/** The long seeded runs, and the tests that compile TypeScript, would take hours under qemu. */
const TESTS = [
  "--ignore=**/{noise,delay,faults,concurrency,scan-methods}.test.js",
  "test/lib/*/**/*.test.js",
  "test/system/idle-serial.test.js",
  "test/system/other-programs.test.js",
  "test/system/serial-in-place.test.js",
  "test/system/serial-ports.test.js",
];
const TEST_LIMIT_MS = 900_000;

/** Unpacks Node.js and its libraries. None of them is run or installed on this computer. */
function unpackSystem(system: string, { debian }: Processor): void {
  if (existsSync(join(system, "lib"))) return;
  rmSync(system, { recursive: true, force: true });
  const choice = ["--variant=extract", `--architectures=${debian}`, "--include=nodejs"];
  run(requireProgram("mmdebstrap"), ["--quiet", "--mode=chrootless", ...choice, DEBIAN, system]);
  // qemu looks for every path in here first, and would find these in place of the real ones.
  for (const name of ["dev", "tmp", "var"])
    rmSync(join(system, name), { recursive: true, force: true });
  symlinkSync("usr/lib", join(system, "lib"));
}

/** Writes a `node` that runs under qemu, also where a test starts another Node.js. */
function writeLauncher(folder: string, { qemu }: Processor): string {
  const launcher = join(folder, "node");
  requireProgram(qemu, "qemu-user-static");
  const script = `#!/bin/sh
here=$(dirname "$0")
export NODE_LAUNCHER="$0" NODE_PATH="$here/node_modules"
export NODE_OPTIONS="--require \\"$here/../../../dist/dev/harness/under-qemu.js\\""
exec ${qemu} -L "$here/system" "$here/system/usr/bin/node" "$@"
`;
  writeFileSync(launcher, script, { mode: 0o755 });
  return launcher;
}

/** serialport ships with its code for every processor, but koffi has a package for each. */
function installKoffi(folder: string, { node }: Processor): void {
  const manifest = readFileSync(join(ROOT, "node_modules", "koffi", "package.json"), "utf8");
  const { version } = JSON.parse(manifest) as { version: string };
  installIn(folder, [`--cpu=${node}`, "--ignore-scripts", `koffi@${version}`]);
}

const words = process.argv.slice(2);
const named = keysOf(PROCESSORS).filter((name) => words.includes(name));
const files = words.filter((word) => !Object.hasOwn(PROCESSORS, word));

for (const name of named.length > 0 ? named : keysOf(PROCESSORS)) {
  const [folder, processor] = [join(CACHE, "arm", name), PROCESSORS[name]];
  mkdirSync(folder, { recursive: true });
  const node = writeLauncher(folder, processor);
  unpackSystem(join(folder, "system"), processor);
  installKoffi(folder, processor);
  run(node, ["--print", "`Node.js ${process.version} on ${os.machine()}`"]);
  const tests = files.length > 0 ? files : TESTS;
  run(node, [MOCHA, "--timeout", String(TEST_LIMIT_MS), ...tests]);
}
