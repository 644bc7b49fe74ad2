/** The two hex digits that end an NMEA 0183 sentence, for the text between its `$` and its `*`. */
export function nmeaChecksum(body: string): string {
  let sum = 0;
  for (let index = 0; index < body.length; index++) sum ^= body.charCodeAt(index);
  return sum.toString(16).toUpperCase().padStart(2, "0");
}
