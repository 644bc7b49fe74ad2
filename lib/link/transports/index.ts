import { realpath } from "node:fs/promises";
import { Simulator } from "../../simulation/simulator";
import type { ConnectionOptions } from "../options";
import { parsePortAddress } from "../port-address";
import { exclusive } from "./exclusive";
import { memoryTransport } from "./memory";
import { rfc2217Transport } from "./rfc2217";
import { serialTransport } from "./serial";
import { tcpTransport } from "./tcp";
import type { OpenTransport } from "./transport";

/** A place where a device may be. */
export interface Port {
  readonly name: string;
  readonly isNetwork: boolean;
  readonly simulator?: Simulator;
  readonly open: OpenTransport;
}

/** Makes the simulator for `sim`, or for `sim:NAME`. */
export type Simulate = (name: string | undefined) => Simulator;

interface SharedPort extends Port {
  readonly identify: () => Promise<unknown>;
}

function simulated(simulator: Simulator, name: string, identity: string | Simulator): SharedPort {
  const open = memoryTransport(simulator);
  return { name, isNetwork: false, simulator, open, identify: async () => identity };
}

function locate(port: string | Simulator, device: string, simulate: Simulate): SharedPort {
  if (port instanceof Simulator) return simulated(port, "sim", port);
  const address = parsePortAddress(port);
  const name = port.trim();
  switch (address.kind) {
    case "sim": {
      const simulator = simulate(address.name);
      return simulated(simulator, name, address.name ? `${device} ${address.name}` : simulator);
    }
    case "serial": {
      // A by-id path and /dev/ttyUSB0 are one port.
      const identify = (): Promise<string> => realpath(address.path).catch(() => address.path);
      return { name, isNetwork: false, open: serialTransport(address.path), identify };
    }
    case "tcp":
    case "rfc2217": {
      const server = `${address.host}:${address.port}`;
      const socket = tcpTransport(address);
      const open = address.kind === "tcp" ? socket : rfc2217Transport(socket, server);
      return { name, isNetwork: true, open, identify: async () => server.toLowerCase() };
    }
  }
}

export function resolvePort(
  { port }: ConnectionOptions,
  device: string,
  simulate: Simulate,
  isKeyed: () => boolean,
): Port {
  const { identify, ...located } = locate(port, device, simulate);
  return { ...located, open: exclusive(located.open, { name: located.name, identify, isKeyed }) };
}
