import { once } from "node:events";
import { createServer, type Socket } from "node:net";
import { messageOf, RadioError } from "../core/errors";
import { parseInteger, refuseMissing } from "../core/values";
import type { Simulator } from "./simulator";

const LOOPBACK = "127.0.0.1";

export interface SimulatorServer {
  /** The port that it listens on, which the system chose if 0 was asked for. */
  readonly port: number;
  /** The server's address, in the form that a connection's `port` option takes. */
  readonly url: string;
  /** Hangs up and stops listening. The simulator runs on. */
  close(): Promise<void>;
}

/**
 * Serves a simulator's raw bytes on a TCP port of 127.0.0.1. With port 0, the default, the system
 * chooses a free one. A serial line has only one host, so a new client replaces the previous one.
 */
export async function serveSimulator(
  simulator: Simulator,
  port: number = 0,
): Promise<SimulatorServer> {
  refuseMissing(simulator, "simulator", "a simulator, such as new TaitSimulator()");
  const wanted = parseInteger(port, "port", 0, 65535);
  let client: Socket | undefined;
  const server = createServer({ noDelay: true }, (socket) => {
    // A reset only means that the client has left. The close event that follows does the cleaning
    // up.
    socket.on("error", () => undefined);
    client?.destroy();
    client = socket;
    if (!simulator.pluggedIn) return void socket.destroy();
    const detach = simulator.attach({
      receive: (bytes) => void socket.write(bytes),
      unplugged: () => void socket.destroy(),
    });
    socket.on("data", (bytes) => simulator.write(bytes));
    socket.on("close", detach);
  });

  await once(server.listen(wanted, LOOPBACK), "listening").catch((error: unknown) => {
    const cause = /EADDRINUSE/.test(messageOf(error)) ? "it is in use" : messageOf(error);
    const advice = "Choose another, or 0 for any free one.";
    throw new RadioError("NOT_CONNECTED", `Cannot listen on port ${wanted}: ${cause}. ${advice}`);
  });
  const address = server.address();
  const chosen = typeof address === "object" && address ? address.port : wanted;
  return {
    port: chosen,
    url: `tcp://${LOOPBACK}:${chosen}`,
    close() {
      client?.destroy();
      return new Promise((resolve) => server.close(() => resolve()));
    },
  };
}
