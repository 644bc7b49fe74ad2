import type { Alarm } from "../../../lib/alarm";

/** Keeps only what means nothing to HTML, since `worldmap` writes names and popups into its page. */
function escape(text: string, replace: (character: string) => string): string {
  return text.replace(/[^\p{L}\p{N} .,:_°-]/gu, replace);
}

/** Adds the properties by which the `worldmap` node draws, moves and removes a marker. */
export function withMarker(alarm: Alarm, isCleared: boolean = false): object {
  const { id, position, summary, acknowledgedAt } = alarm;
  const name = escape(id, (character) => `_${character.codePointAt(0)}`);
  // Without this, a map would try to draw an alarm that has no position.
  if (!position) return { ...alarm, name, layer: "Alarms", deleted: true };
  return {
    ...alarm,
    name,
    layer: "Alarms",
    lat: position.latitude,
    lon: position.longitude,
    icon: "fa-life-ring",
    iconColor: acknowledgedAt === null ? "red" : "orange",
    popup: escape(summary, (character) => `&#${character.codePointAt(0)};`),
    // A map removes other markers after ten minutes without news.
    ttl: 0,
    ...(isCleared && { deleted: true }),
  };
}
