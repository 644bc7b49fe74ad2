import type { HalChannels } from "../../lib/hal";

/** Both channels in a few words, for a node's status. */
export function describeChannels({ demodulator, modulator }: HalChannels): string {
  const [received, sent] = [demodulator, modulator].map(
    ({ mark, space, baud }) => `${mark ?? "?"}/${space ?? "?"} Hz ${baud ?? "?"} Bd`,
  );
  return received === sent ? `${received}` : `rx ${received}, tx ${sent}`;
}
