import { decodeAvl } from "./avl";
import { decodeNmea } from "./nmea";
import type { Report } from "./position";
import { decodeText } from "./text";

/** Reads an SDM as a position report. It gives nothing for one that fits none of the forms. */
export function decodeReport(text: string, receivedAt: Date): Report | undefined {
  return decodeAvl(text, receivedAt) ?? decodeNmea(text, receivedAt) ?? decodeText(text);
}
