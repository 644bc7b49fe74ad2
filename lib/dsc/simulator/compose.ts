// Codes a call's fields as ITU-R M.493 and M.821 give them, without laying them out.
import { invalidInput } from "../../core/errors";
import { type CheckedRequest, NATURE_SYMBOLS, type Position } from "./request";

/** A number is one symbol. Text is a run of digits, in which 26 fills what is unknown. */
export interface ComposedCall {
  /** The frequency on which the call is heard, in Hz. */
  readonly frequency: number;
  readonly format: number;
  readonly sender: string;
  readonly category: number;
  /** An alert has none. */
  readonly telecommand?: number;
  /** In distress traffic, this is the kind of communication that is to follow. */
  readonly secondTelecommand: number;
  readonly positionOrChannel?: string;
  readonly time?: string;
  readonly casualty?: string;
  readonly nature?: number;
  readonly acknowledgement: "requested" | "given" | "none";
  /** The specifier and the digits of each item of the expansion. */
  readonly expansion: readonly (readonly [number, string])[];
}

type Message = Omit<ComposedCall, "frequency" | "sender" | "expansion">;

const VESSEL = "999123456";
const RELAYING_STATION = "999000001";
const USUAL_POSITION: Position = { latitude: 50.2, longitude: -4.5 };
const MF_DISTRESS_HZ = 2_187_500;
const CHANNEL_70_HZ = 156_525_000;
export const LOWEST_VHF_HZ = 30_000_000;
export const UNKNOWN_CASUALTY = "2626262626";

export const FORMAT = { distress: 112, allShips: 116, individual: 120 } as const;
const CATEGORY = { routine: 100, safety: 108, urgency: 110, distress: 112 } as const;
const TELECOMMAND = {
  fm: 100,
  ssb: 109,
  acknowledgement: 110,
  relay: 112,
  test: 118,
  position: 121,
  none: 126,
} as const;
const SPECIFIER = { position: 100, speed: 102, course: 103, name: 104, persons: 106 } as const;
/** A character's index is its symbol. The underscore only keeps the place of the unused 10. */
const NAME_ALPHABET = "0123456789_ABCDEFGHIJKLMNOPQRSTUVWXYZ.,-/ ";

function digits(value: number, length: number): string {
  return String(Math.floor(value)).padStart(length, "0");
}

/** The angle's size in ten-thousandths of a minute, which is the finest that a call can carry. */
function stepsOf(degrees: number): number {
  return Math.round(Math.abs(degrees) * 600_000);
}

function codePosition(position: Position | "unknown"): string {
  if (position === "unknown") return "9999999999";
  const { latitude, longitude } = position;
  const whole = (degrees: number, length: number): string =>
    digits(stepsOf(degrees) / 600_000, length) + digits((stepsOf(degrees) / 10_000) % 60, 2);
  const quadrant = (latitude < 0 ? 2 : 0) + (longitude < 0 ? 1 : 0);
  return `${quadrant}${whole(latitude, 2)}${whole(longitude, 3)}`;
}

function codeProposal({ position, channel, workingFrequency }: CheckedRequest): string {
  if (position !== undefined) return `55${codePosition(position)}`;
  if (channel !== undefined) return `90${digits(channel, 4)}`;
  if (workingFrequency === undefined) return "";
  const isCoarse = workingFrequency % 100 === 0;
  return (
    isCoarse ? digits(workingFrequency / 100, 6) : `4${digits(workingFrequency / 10, 7)}`
  ).repeat(2);
}

function codeExpansion(request: CheckedRequest): ComposedCall["expansion"] {
  const { position, speedKnots, course, name, personsOnBoard } = request;
  const items: [number, string][] = [];
  if (typeof position === "object") {
    const decimals = [position.latitude, position.longitude].map((each) => stepsOf(each) % 10_000);
    const data = decimals.map((each) => digits(each, 4)).join("");
    if (decimals.some((each) => each > 0)) items.push([SPECIFIER.position, data]);
  }
  if (speedKnots !== undefined) {
    items.push([SPECIFIER.speed, digits(Math.round(speedKnots * 10), 4)]);
  }
  if (course !== undefined) {
    items.push([SPECIFIER.course, digits(Math.round(course * 10) % 3600, 4)]);
  }
  if (name !== undefined) {
    const symbols = [...name].map((character) => digits(NAME_ALPHABET.indexOf(character), 2));
    items.push([SPECIFIER.name, symbols.join("")]);
  }
  if (personsOnBoard !== undefined) items.push([SPECIFIER.persons, digits(personsOnBoard, 4)]);
  return items;
}

function messageOf(request: CheckedRequest, sender: string, speech: number, now: Date): Message {
  const { kind, position = USUAL_POSITION, nature = "sinking", casualty = VESSEL } = request;
  const usualTime = position === "unknown" ? "88:88" : now.toISOString().slice(11, 16);
  const fix = {
    positionOrChannel: codePosition(position),
    time: (request.time ?? usualTime).replace(":", ""),
  };
  const distress = {
    ...fix,
    category: CATEGORY.distress,
    secondTelecommand: speech,
    nature: NATURE_SYMBOLS[nature],
    acknowledgement: "none",
  } as const;
  const about = (mmsi: string, telecommand: number): Message => ({
    ...distress,
    format: FORMAT.allShips,
    telecommand,
    casualty: mmsi === "unknown" ? UNKNOWN_CASUALTY : `${mmsi}0`,
  });
  const individual = {
    format: FORMAT.individual,
    category: CATEGORY.safety,
    secondTelecommand: TELECOMMAND.none,
    acknowledgement: "requested",
  } as const;

  switch (kind) {
    case "alert":
      return { ...distress, format: FORMAT.distress };
    case "relay":
      return about(casualty, TELECOMMAND.relay);
    case "acknowledgement":
      if (casualty !== sender) return about(casualty, TELECOMMAND.acknowledgement);
      throw invalidInput(
        `An acknowledgement from the casualty itself, ${sender}, is a cancellation. Give another mmsi or casualty.`,
      );
    case "cancellation":
      return about(sender, TELECOMMAND.acknowledgement);
    case "position-request":
      return { ...individual, telecommand: TELECOMMAND.position };
    case "position-report":
      return { ...individual, ...fix, telecommand: TELECOMMAND.position, acknowledgement: "given" };
    case "test":
      return { ...individual, telecommand: TELECOMMAND.test };
    default:
      return {
        ...individual,
        // Only a call with a priority may be addressed to all ships.
        ...(kind !== "routine" && { format: FORMAT.allShips, acknowledgement: "none" }),
        category: CATEGORY[kind],
        telecommand: speech,
        positionOrChannel: codeProposal(request),
      };
  }
}

/** Fills in what the request leaves open, and codes each field. */
export function composeCall(request: CheckedRequest, now: Date): ComposedCall {
  const { kind, channel, workingFrequency } = request;
  const frequency = request.frequency ?? (channel === undefined ? MF_DISTRESS_HZ : CHANNEL_70_HZ);
  const isAboutAnother = kind === "relay" || kind === "acknowledgement";
  const sender = request.mmsi ?? (isAboutAnother ? RELAYING_STATION : VESSEL);
  const isVhf = frequency >= LOWEST_VHF_HZ;
  if ((isVhf ? workingFrequency : channel) !== undefined) {
    throw invalidInput(
      "A call on VHF proposes a channel, and one on MF or HF a workingFrequency. Give the other, or change the frequency.",
    );
  }
  const speech = isVhf ? TELECOMMAND.fm : TELECOMMAND.ssb;
  return {
    ...messageOf(request, sender, speech, now),
    frequency,
    sender: `${sender}0`,
    expansion: codeExpansion(request),
  };
}

/** A request that implies no band gives the call for VHF, which is short, and then that for MF. */
export function composeOnEachBand(request: CheckedRequest, now: Date): ComposedCall[] {
  const hasBand = (request.frequency ?? request.channel ?? request.workingFrequency) !== undefined;
  if (hasBand) return [composeCall(request, now)];
  return [CHANNEL_70_HZ, MF_DISTRESS_HZ].map((frequency) =>
    composeCall({ ...request, frequency }, now),
  );
}
