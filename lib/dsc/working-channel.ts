import { isNoInformation } from "./fields";

/**
 * The frequencies or the channel that a call proposes for the traffic after it. Receive and
 * transmit are as the called station sees them. An acknowledgement comes from that station, so
 * there they are the sender's.
 */
export interface DscWorkingChannel {
  readonly rxFrequency: number | null;
  readonly txFrequency: number | null;
  readonly band: "mf-hf" | "vhf";
  /**
   * On VHF, 1000 is added for simplex on a channel's ship frequency, and 2000 for simplex on its
   * coast frequency.
   */
  readonly channel: number | null;
}

/** An element has three symbols, or four if it is a frequency in steps of 10 Hz. */
const ELEMENT = String.raw`(?:126){3,4}|(?:26){3,4}|4\d{7}|[0-35-9]\d{5}`;
const ONE_OR_TWO_ELEMENTS = new RegExp(`^(${ELEMENT})(${ELEMENT})?$`);

function readFrequency(element: string): number | null {
  if (isNoInformation(element)) return null;
  if (element.startsWith("4")) return Number(element.slice(1)) * 10 || null;
  return /^[0-2]/.test(element) ? Number(element) * 100 || null : null;
}

/** An element's first digit says whether it is a frequency or a channel (ITU-R M.493). */
export function readWorkingChannel(field: string): DscWorkingChannel | null {
  const [, first = "", second = ""] = ONE_OR_TWO_ELEMENTS.exec(field) ?? [];
  const rxFrequency = readFrequency(first);
  const txFrequency = readFrequency(second);
  const numbered = [first, second].find((element) => /^(3|90)/.test(element));
  if (rxFrequency !== null || (txFrequency !== null && numbered === undefined)) {
    return { rxFrequency, txFrequency, band: "mf-hf", channel: null };
  }
  if (numbered === undefined) return null;
  const band = numbered.startsWith("3") ? "mf-hf" : "vhf";
  return { rxFrequency: null, txFrequency: null, band, channel: Number(numbered.slice(1)) };
}
