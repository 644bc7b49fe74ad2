import { words } from "../framework";

/** A channel as a node's status shows it. */
export function describeChannel({
  channel,
  zone,
}: {
  channel: number;
  zone?: number | undefined;
}): string {
  return words(zone !== undefined && `zone ${zone},`, `channel ${channel}`);
}
