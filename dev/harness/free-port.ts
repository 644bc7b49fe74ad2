import { randomInt } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, createServer, type Server } from "node:net";

const PORTS = { from: 10_000, below: 32_768 };
const MOST_TRIES = 20;

/** Listens on loopback, and returns the port. Port 0 lets the system choose. */
export async function listenOnLoopback(server: Server, port: number): Promise<number> {
  await once(server.listen(port, "127.0.0.1"), "listening");
  return (server.address() as AddressInfo).port;
}

/**
 * A loopback port that nothing listens on. It fails if a wanted one is taken. The system would give
 * a port of its own choice to an outgoing connection too, before the caller listens or while it
 * restarts, so this chooses below the range that systems use for those.
 */
export async function freePort(wanted: number = 0): Promise<number> {
  for (let tries = 1; ; tries++) {
    const server = createServer();
    try {
      const port = await listenOnLoopback(server, wanted || randomInt(PORTS.from, PORTS.below));
      await once(server.close(), "close");
      return port;
    } catch (error) {
      if (wanted || tries === MOST_TRIES) throw error;
    }
  }
}
