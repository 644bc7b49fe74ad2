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
  /** The levels that the process has set, in order. DTR is missing where RTS was set alone. */
  readonly levels: { readonly rts: boolean; readonly dtr?: boolean }[];
  /** While this is true the lines can be read, but setting them fails. */
  areStuck: boolean;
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
    if (modemLines.areStuck) return "!";
    // A digit sets both lines: RTS is its bit 0, and DTR its bit 1.
    const rts = "+13".includes(order);
    modemLines.levels.push("+-".includes(order) ? { rts } : { rts, dtr: "23".includes(order) });
    lines.setRts(rts);
    return "0";
  };
  const server = createServer((client) => {
    client.on("data", (order) => client.write(answer(order.toString())));
    client.on("error", () => client.destroy());
  });
  await once(server.listen(socket), "listening");
  const modemLines: ModemLineServer = {
    env: { LD_PRELOAD: library, MODEM_LINES_SOCKET: socket },
    levels: [],
    areStuck: false,
    failOnce: () => void (mustFail = true),
    close() {
      server.close();
      rmSync(folder, { recursive: true, force: true });
    },
  };
  return modemLines;
}
