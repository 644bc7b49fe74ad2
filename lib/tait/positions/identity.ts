import type { Report } from "./position";

export function withoutZeros(identity: string): string {
  return identity.toUpperCase().replace(/^0+/, "");
}

/**
 * Whether a report comes from this identity, by the caller in its RING or else by its own four
 * digits. It gives nothing if neither names anybody.
 */
export function isFrom(identity: string, report: Report, from: string | null): boolean | undefined {
  const { unit } = report.position;
  if (from !== null) return withoutZeros(from) === withoutZeros(identity);
  return unit === null ? undefined : identity.padStart(unit.length, "0").endsWith(unit);
}
