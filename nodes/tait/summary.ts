import type { TaitPosition } from "../../lib/tait";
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

/** A position as a node's status shows it. */
export function describePosition({ latitude, longitude, fresh }: TaitPosition): string {
  if (latitude === null || longitude === null) return "no GPS fix";
  return words(`${latitude.toFixed(4)}, ${longitude.toFixed(4)}`, fresh === false && "(old)");
}
