import { allFit, angleOf, type Reading, type Report, signed, UNKNOWN_POSITION } from "./position";

/** One line of the report, such as `N  50°12'30.0"`, with the byte B0h for the degree sign. */
const LINE = /^([NSEW]) *(\d{1,3})\xb0 ?([0-5]?\d)' ?([0-5]?\d(?:\.\d+)?)" *$/;

function readLine(line: string, sides: "NS" | "EW"): Reading {
  const [, side = "", degrees, minutes, seconds] = LINE.exec(line) ?? [];
  if (![...sides].includes(side)) return NaN;
  const limit = sides === "NS" ? 90 : 180;
  const angle = angleOf(Number(degrees), Number(minutes) + Number(seconds) / 60, limit);
  return signed(angle, sides.endsWith(side));
}

/** CCDI cannot send the CR between the two lines, so that sets a report apart from typed text. */
export function decodeText(text: string): Report | undefined {
  const [, first = "", second = ""] = /^(.+)\r\n?(.+)[\r\n]*$/.exec(text) ?? [];
  const [latitude, longitude] = [readLine(first, "NS"), readLine(second, "EW")];
  if (!allFit(latitude, longitude)) return undefined;
  return { form: "text", position: { ...UNKNOWN_POSITION, latitude, longitude }, emergency: false };
}
