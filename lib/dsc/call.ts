import {
  type DscPosition,
  type DscWorkingChannel,
  readMmsi,
  readPosition,
  readTime,
  readWorkingChannel,
} from "./fields";
import { DSC_VOICE_FREQUENCIES } from "./frequencies";
import type { Sentence } from "./nmea";
import {
  CATEGORIES,
  COMMUNICATIONS,
  type DscCategory,
  type DscCommunication,
  type DscFormat,
  type DscNature,
  type DscSecondTelecommand,
  type DscTelecommand,
  FORMATS,
  NATURES,
  SECOND_TELECOMMANDS,
  TELECOMMANDS,
  wordFor,
} from "./symbols";

export type DscCallKind =
  "alert" | "relay" | "acknowledgement" | "cancellation" | "position-report" | "test" | "call";

/** A received call. What is unknown, or does not apply, is null. */
export interface DscCall {
  /** `alert`, `relay`, `acknowledgement` and `cancellation` are distress traffic. */
  readonly kind: DscCallKind;
  readonly format: DscFormat | null;
  readonly category: DscCategory | null;
  /** The sender, who in a relay or an acknowledgement is not the casualty. */
  readonly mmsi: string | null;
  /** The casualty, who in an alert is the sender. Nature, position and time are the casualty's. */
  readonly vesselInDistress: string | null;
  readonly nature: DscNature | null;
  readonly position: DscPosition | null;
  /** When the position was taken: HH:MM in UTC. */
  readonly time: string | null;
  readonly telecommand: DscTelecommand | null;
  readonly secondTelecommand: DscSecondTelecommand | null;
  /** The kind of communication that the caller proposes for the traffic after the call. */
  readonly communication: DscCommunication | null;
  readonly acknowledgement: "requested" | "given" | "none" | null;
  readonly workingChannel: DscWorkingChannel | null;
  /**
   * The frequency that the receiver watches, in Hz. NMEA sentences do not carry it, so it is null
   * unless it was passed to `write`.
   */
  readonly dscFrequency: number | null;
  readonly voiceFrequency: number | null;
  /** True if an expansion (a DSE sentence) has refined the position to decimals of a minute. */
  readonly expanded: boolean;
  /** False for a sentence that came without its checksum, and may have been cut short. */
  readonly verified: boolean;
  readonly receivedAt: string;
  readonly sentences: readonly string[];
}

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
const VHF_CHANNEL_16_HZ = 156_800_000;

export function announcesExpansion({ fields }: Sentence): boolean {
  return fields.slice(9).includes("E");
}

function positionDecimals(expansions: readonly Sentence[]): string | undefined {
  for (const { fields } of expansions) {
    for (let code = 4; code < fields.length; code += 2) {
      const data = fields[code + 1] ?? "";
      if (/^1?00$/.test(fields[code] ?? "") && /^\d{8}$/.test(data)) return data;
    }
  }
  return undefined;
}

function kindOf(
  { format, category, telecommand }: Pick<DscCall, "format" | "category" | "telecommand">,
  sender: string | null,
  casualty: string | null,
): DscCallKind {
  const namesItself = casualty !== null && casualty === sender;
  if (format === "distress") return namesItself ? "cancellation" : casualty ? "relay" : "alert";
  if (category === "distress") {
    if (telecommand === "distress-acknowledgement") {
      return namesItself ? "cancellation" : "acknowledgement";
    }
    if (telecommand === "distress-relay" || casualty) return "relay";
  }
  return telecommand === "position" ? "position-report" : telecommand === "test" ? "test" : "call";
}

function voiceFrequencyOf(
  { workingChannel, communication }: Pick<DscCall, "workingChannel" | "communication">,
  dscFrequency: number | null,
): number | null {
  if (!workingChannel) return DSC_VOICE_FREQUENCIES.get(dscFrequency ?? 0) ?? null;
  const { rxFrequency, band, channel } = workingChannel;
  if (rxFrequency === null) return band === "vhf" && channel === 16 ? VHF_CHANNEL_16_HZ : null;
  const isVoice = communication?.endsWith("telephony") ?? false;
  return DSC_VOICE_FREQUENCIES.get(rxFrequency) ?? (isVoice ? rxFrequency : null);
}

/** Never fails: a distress call is worth having with whatever of it can be read. */
export function readCall({ sentence, expansions, dscFrequency, receivedAt }: Reception): DscCall {
  const field = (number: number): string => sentence.fields[number - 1] ?? "";
  const format = wordFor(FORMATS, field(1));
  const isAlertFormat = format === "distress";
  const telecommand = isAlertFormat ? null : wordFor(TELECOMMANDS, field(4));
  const implied = telecommand?.startsWith("distress") ? "distress" : null;
  const category = isAlertFormat ? "distress" : (wordFor(CATEGORIES, field(3)) ?? implied);
  // The address of an area call may be the area, which need not end in an MMSI's filler.
  const mmsi = format === "area" && /^\d{9}[1-9]$/.test(field(2)) ? null : readMmsi(field(2));
  const casualty = category === "distress" ? readMmsi(field(8)) : null;
  const kind = kindOf({ format, category, telecommand }, mmsi, casualty);

  const ofCasualty = ["alert", "relay", "acknowledgement", "cancellation"].includes(kind);
  const hasPosition = category === "distress" || kind === "position-report";
  const decimals = positionDecimals(expansions);
  const precise = hasPosition && decimals ? readPosition(field(6), decimals) : null;
  const proposal = {
    communication: wordFor(COMMUNICATIONS, field(ofCasualty ? 5 : 4)),
    workingChannel: readWorkingChannel(field(6)),
  };
  const ownNature = isAlertFormat ? wordFor(NATURES, field(4)) : null;

  return {
    kind,
    format,
    category,
    mmsi,
    vesselInDistress: kind === "alert" ? mmsi : casualty,
    nature: ofCasualty
      ? ((kind === "alert" ? null : wordFor(NATURES, field(9))) ?? ownNature)
      : null,
    position: precise ?? (hasPosition ? readPosition(field(6)) : null),
    time: hasPosition ? readTime(field(7)) : null,
    telecommand,
    secondTelecommand: ofCasualty ? null : wordFor(SECOND_TELECOMMANDS, field(5)),
    acknowledgement: ACKNOWLEDGEMENTS.get(field(10)) ?? null,
    ...proposal,
    dscFrequency,
    voiceFrequency: voiceFrequencyOf(proposal, dscFrequency),
    expanded: precise !== null,
    verified: [sentence, ...(precise ? expansions : [])].every(
      ({ checksum }) => checksum === "good",
    ),
    receivedAt: receivedAt.toISOString(),
    sentences: [sentence, ...expansions].map(({ text }) => text),
  };
}
