// The report of serial-radio-check: JSON with one frame on each line, so that a person can read it.
import { invalidInput, messageOf } from "../core/errors";
import { isPlainObject, keysOf, parseChoice, quote } from "../core/values";
import type { CheckSettings } from "./settings";
import { DEVICE_CHECKS, type DeviceName } from "./devices";
import type { Adapter, Versions } from "./environment";
import type { InferredPoint, Reading } from "./inferred";

export const REPORT_FORMAT = "serial-radio-check";
export const REPORT_VERSION = 1;

const WIDTH = 100;
/** A report that was pasted into a forum may come back inside a block of code. */
const CODE_FENCE = /^\s*```\w*|```\s*$/g;
const HEX = /^[\da-f]{2}( [\da-f]{2})*$/i;

export type CheckOutcome = "complete" | "failed readings" | "no answer" | "stopped" | "interrupted";

/** A frame has its bytes in hex, as either `sent` or `received`. */
export interface ReportFrame {
  readonly ms: number;
  readonly sent?: string;
  readonly received?: string;
  readonly meaning: string;
}

export interface ReportStep {
  readonly step: string;
  readonly frames: readonly ReportFrame[];
}

export interface ReportAttempt {
  readonly settings: CheckSettings;
  readonly connected: boolean;
  readonly reason?: string | undefined;
  readonly framesLeftOut?: number | undefined;
  readonly steps: readonly ReportStep[];
}

export interface Report {
  readonly format: typeof REPORT_FORMAT;
  readonly version: typeof REPORT_VERSION;
  readonly device: DeviceName;
  /** A simulator behind a real port cannot be told from a device. */
  readonly source: "simulator" | "port";
  readonly createdAt: string;
  readonly masked: boolean;
  readonly outcome: CheckOutcome;
  readonly summary: string;
  readonly effects: readonly string[];
  readonly versions: Versions & { readonly firmware: unknown };
  readonly adapter: Adapter;
  /** What the device answered to, if it did. */
  readonly settings: CheckSettings | null;
  readonly timings: {
    readonly searchMs: number;
    readonly greetingMs: number | null;
    readonly readingsMs: number;
    /** From the end of a question to the start of its answer. */
    readonly answerMs: Readonly<Record<"count" | "least" | "median" | "most", number>> | null;
  };
  readonly inferred: readonly InferredPoint[];
  readonly readings: readonly Reading[];
  readonly warnings: readonly string[];
  /** Every attempt to connect. One that has succeeded is the last, and has the readings too. */
  readonly trace: readonly ReportAttempt[];
}

function layOut(value: unknown, indent: string): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  const parts = Object.entries(value).map(([key, part]) => {
    return (Array.isArray(value) ? "" : `${JSON.stringify(key)}: `) + layOut(part, inner);
  });
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  const line = `${open}${parts.join(", ")}${close}`;
  const fits = "meaning" in value || (indent.length + line.length < WIDTH && !line.includes("\n"));
  return fits ? line : `${open}\n${inner}${parts.join(`,\n${inner}`)}\n${indent}${close}`;
}

export function formatReport(report: Report): string {
  return `${layOut(JSON.parse(JSON.stringify(report)), "")}\n`;
}

/** An editor or a mail program may have saved the file as UTF-16, or with a byte order mark. */
function decode(bytes: Buffer): string {
  const isBigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  const isUtf16 = isBigEndian || bytes[0] === 0xff || bytes[1] === 0;
  const encoding = isBigEndian ? "utf-16be" : "utf-16le";
  return new TextDecoder(isUtf16 ? encoding : "utf-8").decode(bytes);
}

function demand(isRight: boolean, where: string, what: string): asserts isRight {
  if (!isRight) throw invalidInput(`The report's ${where} must be ${what}`);
}

function checkEach(
  list: unknown,
  where: string,
  check: (item: Record<string, unknown>, where: string) => void,
): void {
  demand(Array.isArray(list), where, "a list");
  for (const [index, item] of list.entries()) {
    demand(isPlainObject(item), `${where}[${index}]`, "an object");
    check(item, `${where}[${index}]`);
  }
}

function checkFrame({ ms, sent, received }: Record<string, unknown>, where: string): void {
  demand(typeof ms === "number" && ms >= 0, `${where}.ms`, "a number");
  const hex = sent === undefined || received === undefined ? (sent ?? received) : undefined;
  const what = 'a frame with its bytes as either "sent" or "received", such as "71 0D"';
  demand(typeof hex === "string" && HEX.test(hex), where, what);
}

function checkAttempt(attempt: Record<string, unknown>, where: string): void {
  const { settings, connected, steps } = attempt;
  const hasBaud = isPlainObject(settings) && typeof settings.baud === "number";
  demand(hasBaud, `${where}.settings`, "an object with the baud rate");
  demand(typeof connected === "boolean", `${where}.connected`, "true or false");
  checkEach(steps, `${where}.steps`, ({ step, frames }, at) => {
    demand(typeof step === "string", `${at}.step`, "text");
    checkEach(frames, `${at}.frames`, checkFrame);
  });
}

function checkReading(reading: Record<string, unknown>, where: string): void {
  const { name, error } = reading;
  demand(typeof name === "string", `${where}.name`, "text");
  const hasError = isPlainObject(error) && typeof error.code === "string";
  demand(hasError !== "value" in reading, where, "a reading with either a value or an error");
}

/** Reads a report's file, and checks the parts that a replay needs. */
export function parseReport(file: Buffer | string): Report {
  let report: unknown;
  try {
    report = JSON.parse(decode(Buffer.from(file)).replace(CODE_FENCE, ""));
  } catch (error) {
    throw invalidInput(`The report is cut short, or is not JSON: ${messageOf(error)}`);
  }
  if (!isPlainObject(report) || report.format !== REPORT_FORMAT) {
    throw invalidInput(`This is not a report of ${REPORT_FORMAT}`);
  }
  demand(typeof report.version === "number", "version", "a number");
  if (report.version !== REPORT_VERSION) {
    const known = `this package reads version ${REPORT_VERSION}`;
    throw invalidInput(`The report has version ${quote(report.version)}, and ${known}`);
  }
  const device = parseChoice(report.device, "The report's device", keysOf(DEVICE_CHECKS));
  checkEach(report.readings, "readings", checkReading);
  checkEach(report.trace, "trace", checkAttempt);
  // The other parts are only for people, so a sender may have removed them.
  return { ...(report as unknown as Report), device };
}
