import { once } from "node:events";
import { createServer } from "node:net";
import { listenOnLoopback } from "./free-port";

export interface Broker {
  readonly port: number;
  close(): Promise<void>;
}

export interface Login {
  readonly user: string;
  readonly password: string;
}

/** An MQTT broker in this process, on loopback. Without `login` it lets anyone in. */
export async function startBroker(port: number = 0, login?: Login): Promise<Broker> {
  const { Aedes } = await import("aedes");
  const broker = await Aedes.createBroker();
  if (login) {
    broker.authenticate = (_client, user, password, done) =>
      done(null, user === login.user && password?.toString() === login.password);
  }
  const server = createServer({ noDelay: true }, (socket) => broker.handle(socket));
  const closeBroker = (): Promise<void> => new Promise((resolve) => broker.close(resolve));
  try {
    return {
      port: await listenOnLoopback(server, port),
      async close() {
        await Promise.all([once(server.close(), "close"), closeBroker()]);
      },
    };
  } catch (error) {
    await closeBroker();
    throw error;
  }
}
