// Where the fields of a call stand in the DSC and DSE sentences of NMEA 0183.
import type { DscCall } from "./call";
import { type ExpansionItem, readExpansion } from "./expansion";
import { isUnknownIdentity, readMmsi } from "./fields";
import type { Sentence } from "./nmea";
import { type CallFields, readCall } from "./read-call";
import { FORMATS, NATURES, wordFor } from "./symbols";

export interface Reception {
  readonly sentence: Sentence;
  readonly expansions: readonly Sentence[];
  readonly dscFrequency: number | null;
  readonly receivedAt: Date;
}

const ACKNOWLEDGEMENTS = new Map<string, DscCall["acknowledgement"]>([
  ["R", "requested"],
  ["B", "given"],
  ["S", "none"],
]);

export function announcesExpansion({ fields }: Sentence): boolean {
  return fields.slice(9).includes("E");
}

export function fieldsOf(sentence: Sentence): CallFields {
  const field = (number: number): string => sentence.fields[number - 1] ?? "";
  const format = wordFor(FORMATS, field(1));
  // In the distress format, field 4 holds the nature in place of a telecommand. Radios also use
  // that format for a call about the casualty of field 8, whose nature may then be in field 9.
  const hasCasualty = readMmsi(field(8)) !== null || isUnknownIdentity(field(8));
  const hasNatureLast =
    format !== "distress" || (hasCasualty && wordFor(NATURES, field(9)) !== null);
  return {
    format: field(1),
    sender: format === "area" ? "" : field(2),
    area: format === "area" ? field(2) : "",
    category: field(3),
    telecommand: format === "distress" ? "" : field(4),
    secondTelecommand: field(5),
    positionOrChannel: field(6),
    time: field(7),
    casualty: field(8),
    nature: field(hasNatureLast ? 9 : 4),
    acknowledgement: ACKNOWLEDGEMENTS.get(field(10)) ?? null,
  };
}

function itemsOf({ fields }: Sentence): ExpansionItem[] {
  const items: ExpansionItem[] = [];
  for (let index = 4; index < fields.length; index += 2) {
    const [code = "", data = ""] = fields.slice(index);
    // A sentence writes the symbol for "no data" as C26.
    if (data !== "C26") items.push({ code, data });
  }
  return items;
}

/** Whether a DSE sentence belongs to the call that was received before it. */
export function expands(expansion: Sentence, { sentence, expansions }: Reception): boolean {
  const address = expansion.fields[3] ?? "";
  const { sender, area, casualty } = fieldsOf(sentence);
  // The expansion of an area call may name its sender, whom the call's own sentence does not name.
  if (area !== "" && address !== "") return true;
  // The expansion of a relay may carry the MMSI of the sender or of the casualty.
  const named = readMmsi(address);
  if (named !== null) return [sender, casualty].map(readMmsi).includes(named);
  // Of several expansion sentences, only the first carries an address at all.
  return expansions.length > 0 || (address !== "" && [sender, casualty].includes(address));
}

export function callOf({ sentence, expansions, dscFrequency, receivedAt }: Reception): DscCall {
  const expansion = readExpansion(expansions.flatMap(itemsOf));
  // An expansion that was cut short before it said anything casts no doubt on the call.
  const isExpansionUsed = Object.values(expansion).some((value) => value !== null);
  const used = isExpansionUsed ? [sentence, ...expansions] : [sentence];
  return {
    ...readCall(fieldsOf(sentence), expansion, dscFrequency),
    verified: used.every(({ checksum }) => checksum === "good"),
    receivedAt: receivedAt.toISOString(),
    sentences: [sentence, ...expansions].map(({ text }) => text),
  };
}
