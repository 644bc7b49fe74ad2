import { invalidInput } from "../core/errors";
import { resolvePort } from "../link/transports";

const ANY_LINE = { baud: 9600, dataBits: 8, parity: "none", stopBits: 1 } as const;
const NO_LISTENER = { receive: (): void => undefined, lost: (): void => undefined };

function noSimulator(): never {
  throw invalidInput("A simulator has no other rates");
}

/**
 * Makes the connection of this process that has the port let go of it, unless it has something
 * keyed. That connection goes on trying, and has the port again as soon as it is free.
 */
export async function freePort(port: string): Promise<void> {
  // A claim with a keyed transmitter wins over one without. As its signal has already been aborted,
  // this claim ends before the port is opened.
  const claim = resolvePort({ port }, "", noSimulator, () => true);
  await claim.open(ANY_LINE, NO_LISTENER, AbortSignal.abort()).catch(() => undefined);
}
