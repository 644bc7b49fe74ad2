import { SEARCH_AND_RESCUE } from "../../navtex/values";
import { type AlarmPosition, formatPosition, positionIn } from "../position";
import { lineOf, LONGEST, type Properties, type Report } from "../report";

const MINUTES = String.raw`[ -]\d\d(?:[.,]\d{1,4})?'? ?`;
const POSITIONS = new RegExp(
  String.raw`(?<![\d*.,-])\d\d?${MINUTES}[NS][ ,-]{0,3}\d{1,3}${MINUTES}[EW](?![A-Z])`,
  "g",
);

/** Several positions are the corners of an area or the ends of a route, so they give none. */
function onlyPositionIn(text: string): AlarmPosition | null {
  const found = (text.match(POSITIONS) ?? []).map((each) =>
    positionIn(each.replace(/([NS])[ ,-]+/, "$1 ")),
  );
  const different = new Set(found.map((position) => position && formatPosition(position, 3)));
  return different.size === 1 ? (found[0] ?? null) : null;
}

export function isNavtexMessage(payload: Properties): boolean {
  return "station" in payload && "subject" in payload && "number" in payload;
}

export function reportOfNavtex({ station, subject, number, text }: Properties): Report | undefined {
  if (lineOf(subject)?.toUpperCase() !== SEARCH_AND_RESCUE) return undefined;
  const serial = lineOf(typeof number === "number" ? String(number) : number, 2) ?? "**";
  const message = lineOf(text, LONGEST.message);
  return {
    cause: "navtex",
    effect: "raise",
    choice: "navtex",
    form: "message",
    facts: {
      casualty: `${lineOf(station, 1) ?? "*"}${SEARCH_AND_RESCUE}${serial.padStart(2, "0")}`,
      message,
      position: onlyPositionIn(message ?? ""),
    },
  };
}
