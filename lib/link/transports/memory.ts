import type { Simulator } from "../../simulation/simulator";
import type { OpenTransport } from "./transport";

/** A cable to a simulator in this process. */
export function memoryTransport(simulator: Simulator): OpenTransport {
  return async (line, listener) => {
    if (!simulator.pluggedIn) throw new Error("The simulator is unplugged.");
    const host = {
      baud: line.baud,
      receive: (bytes: Buffer): void => listener.receive(bytes),
      unplugged: (): void => listener.lost("The simulator is unplugged."),
    };
    const detach = simulator.attach(host);
    const { lines } = simulator;
    return {
      write: (bytes) => simulator.write(bytes),
      close: async () => detach(),
      setBaud: async (baud) => void (host.baud = baud),
      modemLines: lines && {
        setRts: async (on) => lines.setRts(on),
        readDcd: async () => lines.readDcd(),
      },
    };
  };
}
