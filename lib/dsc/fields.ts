// Each reader gives null for a field that is empty, marked as unknown, or malformed.

/** Decimal degrees: south and west are negative. */
export interface DscPosition {
  readonly latitude: number;
  readonly longitude: number;
}

/**
 * The frequencies or the channel that the caller proposes for the traffic after the call. Receive
 * and transmit are as the called station sees them.
 */
export interface DscWorkingChannel {
  readonly rxFrequency: number | null;
  readonly txFrequency: number | null;
  readonly band: "mf-hf" | "vhf";
  readonly channel: number | null;
}

/** An MMSI has nine digits. The field adds a tenth as a filler, which some radios leave out. */
export function readMmsi(field: string): string | null {
  return /^\d{9,10}$/.test(field) && !field.startsWith("999999999") ? field.slice(0, 9) : null;
}

export function readTime(field: string): string | null {
  return /^([01]\d|2[0-3])[0-5]\d$/.test(field) ? `${field.slice(0, 2)}:${field.slice(2)}` : null;
}

/**
 * `decimals` comes from an expansion sentence: four decimals of the latitude's minutes, then four
 * of the longitude's.
 */
export function readPosition(field: string, decimals: string = "00000000"): DscPosition | null {
  if (!/^[0-3]\d\d[0-5]\d\d{3}[0-5]\d$/.test(field)) return null;
  const degrees = (from: number, to: number, fraction: string): number =>
    Number(field.slice(from, to)) + Number(`${field.slice(to, to + 2)}.${fraction}`) / 60;
  const latitude = degrees(1, 3, decimals.slice(0, 4));
  const longitude = degrees(5, 8, decimals.slice(4));
  if (latitude > 90 || longitude > 180) return null;
  const quadrant = Number(field.charAt(0));
  // Subtracting from zero keeps the equator and the prime meridian from becoming -0.
  return {
    latitude: quadrant >= 2 ? 0 - latitude : latitude,
    longitude: quadrant % 2 === 1 ? 0 - longitude : longitude,
  };
}

function readFrequency(element: string): number | null {
  return /^[0-2]\d{5}$/.test(element) ? Number(element) * 100 || null : null;
}

/**
 * The field holds one or two elements of six digits. An element's first digit says whether it is a
 * frequency or a channel.
 */
export function readWorkingChannel(field: string): DscWorkingChannel | null {
  if (!/^(\d{6}){1,2}$/.test(field)) return null;
  const first = field.slice(0, 6);
  const rxFrequency = readFrequency(first);
  if (rxFrequency !== null) {
    const txFrequency = readFrequency(field.slice(6));
    return { rxFrequency, txFrequency, band: "mf-hf", channel: null };
  }
  if (!/^(3|90)/.test(first)) return null;
  const band = first.startsWith("3") ? "mf-hf" : "vhf";
  return { rxFrequency: null, txFrequency: null, band, channel: Number(first.slice(1)) };
}
