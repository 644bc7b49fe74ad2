// What the fields of a call mean. Nothing here knows how they were laid out or carried.
import type { DscCall, DscCallKind } from "./call";
import type { Expansion } from "./expansion";
import { isUnknownIdentity, readArea, readMmsi, readPosition, readTime } from "./fields";
import {
  CATEGORIES,
  COMMUNICATIONS,
  FORMATS,
  NATURES,
  SECOND_TELECOMMANDS,
  TELECOMMANDS,
  wordFor,
} from "./symbols";
import { voiceFrequencyOf } from "./voice-frequency";
import { readWorkingChannel } from "./working-channel";

/** The fields of a call, each as the digits of its symbols. One that the call lacks is empty. */
export interface CallFields {
  readonly format: string;
  readonly sender: string;
  readonly area: string;
  readonly category: string;
  readonly telecommand: string;
  /** The second telecommand or, in distress traffic, the kind of communication that is to follow. */
  readonly secondTelecommand: string;
  readonly positionOrChannel: string;
  readonly time: string;
  /** An alert has no such field, since its casualty is its sender. */
  readonly casualty: string;
  readonly nature: string;
  readonly acknowledgement: DscCall["acknowledgement"];
}

/** The keys of a call that do not depend on how and when it arrived. */
export type CallContent = Omit<DscCall, "verified" | "receivedAt" | "sentences">;

const ABOUT_A_CASUALTY: readonly DscCallKind[] = [
  "alert",
  "relay",
  "acknowledgement",
  "cancellation",
];

function kindOf(
  fields: CallFields,
  { format, category, telecommand }: Pick<DscCall, "format" | "category" | "telecommand">,
): DscCallKind {
  const casualty = readMmsi(fields.casualty);
  const namesItself = casualty !== null && casualty === readMmsi(fields.sender);
  if (format === "distress") {
    if (namesItself) return "cancellation";
    return casualty !== null || isUnknownIdentity(fields.casualty) ? "relay" : "alert";
  }
  if (category === "distress") {
    if (telecommand === "distress-acknowledgement") {
      return namesItself ? "cancellation" : "acknowledgement";
    }
    const isUnnamedRelay = telecommand === null && isUnknownIdentity(fields.casualty);
    if (telecommand === "distress-relay" || casualty !== null || isUnnamedRelay) return "relay";
  }
  if (telecommand !== "position") return telecommand === "test" ? "test" : "call";
  // A station that sends its position unasked may want that acknowledged, and asks for no position.
  const isRequest =
    fields.acknowledgement === "requested" && !readPosition(fields.positionOrChannel.slice(0, 10));
  return isRequest ? "position-request" : "position-report";
}

/** The ten digits of the position, or nothing if the field is free to hold a working channel. */
function positionDigits(
  field: string,
  { kind, category }: Pick<DscCall, "kind" | "category">,
): string | undefined {
  // On MF/HF any call may have the symbol 55 and a position in place of its frequencies.
  if (/^55\d{10}$/.test(field)) return field.slice(2);
  // A position reply fills the field up to the length of two frequencies with "no information".
  const mayBeFilledUp = kind === "position-report" || ABOUT_A_CASUALTY.includes(kind);
  if (mayBeFilledUp && /^\d{10}(1?26)?$/.test(field)) return field.slice(0, 10);
  return category === "distress" && /^\d{10}$/.test(field) ? field : undefined;
}

/** Never fails: a distress call is worth having with whatever of it can be read. */
export function readCall(
  fields: CallFields,
  expansion: Expansion,
  dscFrequency: number | null,
): CallContent {
  const format = wordFor(FORMATS, fields.format);
  const telecommand = wordFor(TELECOMMANDS, fields.telecommand);
  const implied = telecommand?.startsWith("distress") ? "distress" : null;
  const category =
    format === "distress" ? "distress" : (wordFor(CATEGORIES, fields.category) ?? implied);
  const kind = kindOf(fields, { format, category, telecommand });
  const isAboutCasualty = ABOUT_A_CASUALTY.includes(kind);
  const mmsi = readMmsi(fields.sender);
  const casualty = category === "distress" ? readMmsi(fields.casualty) : null;

  const { positionDecimals, areaMinutes, ...details } = expansion;
  const digits = positionDigits(fields.positionOrChannel, { kind, category });
  const precise = digits && positionDecimals ? readPosition(digits, positionDecimals) : null;
  const hasTime = digits !== undefined || category === "distress" || kind === "position-report";

  const call = {
    kind,
    format,
    category,
    mmsi,
    area: readArea(fields.area, areaMinutes ?? undefined) ?? readArea(fields.area),
    vesselInDistress: kind === "alert" ? mmsi : casualty,
    nature: isAboutCasualty ? wordFor(NATURES, fields.nature) : null,
    position: precise ?? readPosition(digits ?? ""),
    time: hasTime ? readTime(fields.time) : null,
    telecommand,
    secondTelecommand: isAboutCasualty
      ? null
      : wordFor(SECOND_TELECOMMANDS, fields.secondTelecommand),
    acknowledgement: fields.acknowledgement,
    communication: wordFor(
      COMMUNICATIONS,
      isAboutCasualty ? fields.secondTelecommand : fields.telecommand,
    ),
    workingChannel: digits === undefined ? readWorkingChannel(fields.positionOrChannel) : null,
    dscFrequency,
  };
  return {
    ...call,
    voiceFrequency: voiceFrequencyOf(call),
    ...details,
    expanded: precise !== null,
  };
}
