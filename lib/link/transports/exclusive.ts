import type { OpenTransport } from "./transport";

export interface Claimant {
  /** The port's name as this connection has it. */
  readonly name: string;
  /** Gives the same value for all names of one port. */
  readonly identify: () => Promise<unknown>;
  readonly isKeyed: () => boolean;
}

interface Claim {
  readonly isKeyed: () => boolean;
  /** Makes its connection let go, and waits until it has. */
  readonly evict: () => Promise<void>;
}

const claims = new Map<unknown, Claim>();

/** Makes the connection that has this port let go of it, unless it has something keyed. */
export async function evictUnlessKeyed(identity: unknown): Promise<void> {
  const claim = claims.get(identity);
  if (claim && !claim.isKeyed()) await claim.evict();
}

/** Lets only one connection of this process have the port. One with a keyed transmitter wins. */
export function exclusive(
  open: OpenTransport,
  { name, identify, isKeyed }: Claimant,
): OpenTransport {
  const inUse = `${name} is in use by another connection. Let all nodes of a device share one.`;
  return async (line, listener, signal) => {
    const identity = await identify();
    if (claims.has(identity) && isKeyed()) await evictUnlessKeyed(identity);
    signal.throwIfAborted();
    if (claims.has(identity)) throw new Error(inUse);

    let onFreed: (() => void) | undefined;
    const freed = new Promise<void>((resolve) => (onFreed = resolve));
    const free = (): void => {
      claims.delete(identity);
      onFreed?.();
    };
    const evict = (): Promise<void> => {
      listener.lost(inUse);
      return freed;
    };
    claims.set(identity, { isKeyed, evict });
    try {
      const transport = await open(line, listener, signal);
      return { ...transport, close: (discard) => transport.close(discard).finally(free) };
    } catch (error) {
      free();
      throw error;
    }
  };
}
