import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Simulator } from "../../lib/simulation/simulator";
import { ROOT } from "../paths";
import { requireProgram } from "./programs";

/**
 * The environment for a process without koffi, which must then drive RTS and DCD from its event
 * loop.
 */
export const WITHOUT_KOFFI = { NODE_OPTIONS: `--require "${require.resolve("./without-koffi")}"` };

export interface ModemLineServer {
  /** The environment that gives a process the simulator's RTS and DCD on its pseudo-terminals. */
  readonly env: NodeJS.ProcessEnv;
  /** Makes the next access to a modem line fail, as a faulty adapter would. */
  failOnce(): void;
  close(): void;
}

/** Compiles `modem-lines.c`, and answers its requests from a simulator's modem lines. */
export async function serveModemLines(simulator: Simulator): Promise<ModemLineServer> {
  const folder = mkdtempSync(join(tmpdir(), "serial-radio-"));
  const [library, socket] = [join(folder, "modem-lines.so"), join(folder, "socket")];
  const source = join(ROOT, "dev", "harness", "modem-lines.c");
  execFileSync(requireProgram("gcc"), ["-O2", "-shared", "-fPIC", "-o", library, source]);

  let mustFail = false;
  const answer = (order: string): string => {
    const { lines } = simulator;
    const fails = mustFail;
    mustFail = false;
    if (fails || !lines) return "!";
    if (order === "?") return lines.readDcd() ? "1" : "0";
    lines.setRts(order === "+");
    return "0";
  };
  const server = createServer((client) => {
    client.on("data", (order) => client.write(answer(order.toString())));
    client.on("error", () => client.destroy());
  });
  await once(server.listen(socket), "listening");
  return {
    env: { LD_PRELOAD: library, MODEM_LINES_SOCKET: socket },
    failOnce: () => void (mustFail = true),
    close() {
      server.close();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
