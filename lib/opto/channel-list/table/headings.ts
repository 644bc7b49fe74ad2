// Says what a header claims that its column holds. Whether the cells agree is decided later.
import { cleanCell } from "../cells";
import { modeNamedIn } from "../modes";
import { keyOf, wordsOf } from "../words";
import { VOCABULARY, type Word } from "./vocabulary";

/** In the order in which they are preferred. */
const NAMES = ["name", "label", "station", "callsign", "description"] as const;
const BANKS = ["bank", "zone", "group", "tag", "category", "agency"] as const;
const TONES = ["tone", "ctcss", "dcs", "toneSquelch", "sentTone"] as const;
/** These count only where the header says nothing else: "Scan List" is no "Scan". */
const SINGLE_ROLES = ["skip", "scan", "priority", "status", "unit", "crossMode"] as const;

/** Of several columns with one role, the one of the lowest rank is preferred. */
export const NAME_RANK = { qualified: 5, comment: 6, unknown: 7, channel: 8, place: 9 } as const;
export const FREQUENCY_RANK = { receive: 0, named: 1, side: 2, qualified: 3, unit: 4 } as const;

export type Role =
  | (typeof SINGLE_ROLES)[number]
  | "frequency"
  | "name"
  | "bank"
  | "mode"
  | "type"
  | "oneMode"
  | "tone"
  | "toneMode"
  | "polarity"
  | "unwanted"
  | "unknown";

/** One cell of a header row. */
export interface Heading {
  readonly text: string;
  /** `oneMode` says yes or no for the mode that the header names. */
  readonly role: Role;
  readonly rank: number;
  /** Whether every word of it is known. */
  readonly isExact: boolean;
  readonly words: ReadonlySet<Word | undefined>;
  readonly unit: string | undefined;
}

const UNIT = /(?:(?<![a-z])(?:in|en) )?([kmg]hz|(?<![a-z])hz|(?<=freq|frequency)hz)(?![a-z])/i;
const CYRILLIC_UNITS: Readonly<Record<string, string>> = { м: "MHz", к: "kHz", "": "Hz" };
const LONGEST_HEADER = 80;
const LONGEST_COMPOUND = 28;
/** A shorter word would too often be the end of another by chance. */
const SHORTEST_ENDING = 4;

/** Takes apart what is written as one word, such as "RxFreq" and "Empfangsfrequenz". */
function partsOf(word: string): Word[] | undefined {
  const whole = VOCABULARY.get(word);
  if (whole) return [whole];
  for (let length = word.length - 2; length >= 2; length--) {
    const first = VOCABULARY.get(word.slice(0, length));
    if (!first) continue;
    const rest = word.slice(length);
    const others = partsOf(rest) ?? (rest.startsWith("s") ? partsOf(rest.slice(1)) : undefined);
    if (others) return [first, ...others];
  }
  return undefined;
}

function meaningsOf(word: string): (Word | undefined)[] {
  if (word.length > LONGEST_COMPOUND) return [undefined];
  const letters = word.replace(/\d/g, "");
  const parts = partsOf(letters);
  if (parts) return letters === word ? parts : [...parts, undefined];
  for (let start = 3; start <= letters.length - SHORTEST_ENDING; start++) {
    const ending = VOCABULARY.get(letters.slice(start));
    if (ending === "frequency" || ending === "name") return [undefined, ending];
  }
  return [undefined];
}

type Claim = readonly [role: Role, rank?: number];

function toneClaim(words: Heading["words"]): Claim | undefined {
  const isMode = words.has("mode") || words.has("type");
  if (words.has("polarity")) return ["polarity"];
  if (words.has("toneMode")) return ["toneMode"];
  // Beside another word, "Dec" is more likely to stand for decimal.
  const isDecode = words.has("decode") && words.size === (words.has("receive") ? 2 : 1);
  if (isDecode || TONES.some((word) => words.has(word))) return [isMode ? "toneMode" : "tone"];
  return words.has("squelch") ? [isMode ? "toneMode" : "unwanted"] : undefined;
}

function frequencyClaim(words: Heading["words"], unit: string | undefined): Claim | undefined {
  const { receive, named, side, qualified } = FREQUENCY_RANK;
  const isQualified = words.has(undefined) || words.has("alternate");
  if (words.has("frequency")) {
    return ["frequency", isQualified ? qualified : words.has("receive") ? receive : named];
  }
  if (words.has("receive") && (words.size === 1 || unit)) return ["frequency", side];
  if (words.has("alternate") && words.size === 1) return ["frequency", qualified];
  return unit && words.size === 0 ? ["frequency", FREQUENCY_RANK.unit] : undefined;
}

function labelClaim(words: Heading["words"]): Claim | undefined {
  const isExact = !words.has(undefined);
  const isChannel = words.has("channel") || words.has("channelWord");
  const bank = BANKS.findIndex((word) => words.has(word));
  if (bank >= 0 && words.has("tag") && isChannel) return ["name", NAMES.indexOf("label")];
  if (bank >= 0) {
    const isOther = !isExact || words.has("receive") || (isChannel && words.has("number"));
    return isOther ? ["unwanted"] : ["bank", bank + (words.has("number") ? BANKS.length : 0)];
  }
  const name = NAMES.findIndex((word) => words.has(word));
  if (words.has("number")) return ["unwanted"];
  if (name >= 0) return ["name", isExact && !words.has("place") ? name : NAME_RANK.qualified];
  if (!isExact) return undefined;
  if (words.has("comment")) return ["name", NAME_RANK.comment];
  if (words.has("channel")) return ["name", NAME_RANK.channel];
  return isChannel || words.has("place") ? ["name", NAME_RANK.place] : undefined;
}

function claimOf(text: string, words: Heading["words"], unit: string | undefined): Claim {
  const isLabel = words.has("name") || words.has("description");
  const isSent = words.has("transmit") && !words.has("receive") && !words.has("decode");
  if ((isSent && !isLabel) || (words.has("unwanted") && !(isLabel && words.has("channel"))))
    return ["unwanted"];
  const single = SINGLE_ROLES.find((word) => words.has(word));
  const isAlone = [...words].every((word) => word === single || word?.startsWith("channel"));
  if (single && isAlone) return [single];
  const tone = toneClaim(words);
  if (tone) return tone;
  const isMode = words.has("mode") || words.has("type");
  const frequency = isMode || isLabel ? undefined : frequencyClaim(words, unit);
  if (frequency) return frequency;
  if (single) return ["unwanted"];
  if (isMode && !words.has(undefined)) return [words.has("mode") ? "mode" : "type"];
  const mode = modeNamedIn(text.replace(/phase|capable|enabled|mode/gi, "")) ?? "open";
  if (mode !== "open" && !isLabel && !words.has("number")) return ["oneMode"];
  return isMode ? ["unknown"] : (labelClaim(words) ?? ["unknown"]);
}

export function readHeading(cell: string): Heading {
  const text = cleanCell(cell);
  // Some programs explain their values in the header: "scan(0=OFF/1=ON)".
  const bare = (text.length > LONGEST_HEADER ? "?" : text)
    .replace(/\([^()=]*=[^()]*\)/, "")
    .replace(/([мк]?)гц/i, (_, prefix: string) => ` ${CYRILLIC_UNITS[prefix.toLowerCase()]}`);
  const unit = UNIT.exec(bare)?.[1];
  const rest = bare.replace(UNIT, " ");
  const whole = VOCABULARY.get(keyOf(rest));
  const words = new Set(whole ? [whole] : wordsOf(rest, VOCABULARY).flatMap(meaningsOf));
  words.delete("filler");
  const [role, rank = 0] = claimOf(rest, words, unit);
  return { text, role, rank, isExact: !words.has(undefined), words, unit };
}
