/**
 * Whether the reason of an outage is one that a wrong baud rate gives: the port is open, and what
 * comes back is nothing or rubbish. A connection's state has its reason only as a sentence.
 */
export function mayBeWrongRate(reason: string): boolean {
  return /does not answer (in time )?on|makes? no sense/.test(reason);
}
