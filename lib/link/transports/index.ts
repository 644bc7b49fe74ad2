import { realpath } from "node:fs/promises";
import { systemClock } from "../../core/clock";
import { invalidInput } from "../../core/errors";
import { Simulator } from "../../simulation/simulator";
import type { ConnectionOptions } from "../options";
import { parsePortAddress } from "../port-address";
import { evictUnlessKeyed, exclusive } from "./exclusive";
import { memoryTransport } from "./memory";
import { guardRts, namesOfLinesOff, readModemLevels } from "./modem-levels";
import { rfc2217Transport } from "./rfc2217";
import { serialTransport } from "./serial";
import { tcpTransport } from "./tcp";
import type { OpenTransport } from "./transport";

/** A place where a device may be. */
export interface Port {
  readonly name: string;
  readonly isNetwork: boolean;
  readonly simulator?: Simulator;
  /** The modem lines that are kept off, by name. An interface may need their power. */
  readonly linesOff?: string;
  readonly open: OpenTransport;
}

/** Makes the simulator for `sim`, or for `sim:NAME`. */
export type Simulate = (name: string | undefined) => Simulator;

interface SharedPort extends Port {
  readonly identify: () => Promise<unknown>;
}

function locate(options: ConnectionOptions, device: string, simulate: Simulate): SharedPort {
  const { port } = options;
  const levels = readModemLevels(options);
  const simulated = (simulator: Simulator, name: string, identity: unknown): SharedPort => {
    const open = guardRts(memoryTransport(simulator), levels);
    return { name, isNetwork: false, simulator, open, identify: async () => identity };
  };
  const linesOff = namesOfLinesOff(levels);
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
      const open = guardRts(serialTransport(address.path, levels), levels);
      return { name, isNetwork: false, linesOff, open, identify };
    }
    case "tcp":
    case "rfc2217": {
      const server = `${address.host}:${address.port}`;
      const socket = tcpTransport(address);
      const identify = async (): Promise<string> => server.toLowerCase();
      if (address.kind === "tcp") return { name, isNetwork: true, open: socket, identify };
      const open = guardRts(rfc2217Transport(socket, server, systemClock, levels), levels);
      return { name, isNetwork: true, linesOff, open, identify };
    }
  }
}

export function resolvePort(
  options: ConnectionOptions,
  device: string,
  simulate: Simulate,
  isKeyed: () => boolean,
): Port {
  const { identify, ...located } = locate(options, device, simulate);
  return { ...located, open: exclusive(located.open, { name: located.name, identify, isKeyed }) };
}

function noSimulator(): never {
  throw invalidInput("A simulator has no other rates");
}

/**
 * Makes the connection of this process that has the port let go of it, unless it has something
 * keyed. That connection goes on trying, and has the port again as soon as it is free.
 */
export async function freePort(port: string): Promise<void> {
  await evictUnlessKeyed(await locate({ port }, "", noSimulator).identify());
}
