// Lays a call out as the DSC and DSE sentences that a receiver would give for it.
import { nmeaChecksum } from "../../core/nmea";
import type { ComposedCall } from "./compose";

const ACKNOWLEDGEMENT_LETTERS = { requested: "R", given: "B", none: "S" } as const;
/** Any three items fit into the 82 characters that NMEA 0183 allows a sentence. */
const ITEMS_PER_SENTENCE = 3;

/** A symbol is written as its last two digits. */
function sentence(type: string, fields: readonly (string | number | undefined)[]): string {
  const texts = fields.map((field) =>
    typeof field === "number" ? String(field).slice(-2) : (field ?? ""),
  );
  const body = [`CD${type}`, ...texts].join(",");
  return `$${body}*${nmeaChecksum(body)}\r\n`;
}

function expansionSentences({ sender, expansion }: ComposedCall): string[] {
  const total = Math.ceil(expansion.length / ITEMS_PER_SENTENCE);
  return Array.from({ length: total }, (_, index) => {
    const items = expansion.slice(index * ITEMS_PER_SENTENCE, (index + 1) * ITEMS_PER_SENTENCE);
    return sentence("DSE", [String(total), String(index + 1), "A", sender, ...items.flat()]);
  });
}

export function writeSentences(call: ComposedCall): string {
  const isAlert = call.telecommand === undefined;
  const first = sentence("DSC", [
    call.format,
    call.sender,
    call.category,
    isAlert ? call.nature : call.telecommand,
    call.secondTelecommand,
    call.positionOrChannel,
    call.time,
    call.casualty,
    isAlert ? "" : call.nature,
    ACKNOWLEDGEMENT_LETTERS[call.acknowledgement],
    call.expansion.length > 0 ? "E" : "",
  ]);
  return [first, ...expansionSentences(call)].join("");
}
