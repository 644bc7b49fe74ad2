// Readers for users' values. The editor runs them too, so they use nothing of Node.js.
import { invalidInput } from "../core/errors";
import { parseTunable } from "../core/frequency";
import { parseChoice, parseNumber, quote } from "../core/values";
import { ANY_TUNING, OPTO_MODELS, type OptoKnownModel } from "./tuning";

export const OPTO_BAUD_RATES = [
  75, 110, 150, 300, 600, 1200, 2400, 4800, 9600, 19200, 38400,
] as const;

export const OPTO_DEFAULT_BAUD = 9600;

/** What switch S1 can select. The first is the factory setting. */
export const RECEIVER_ADDRESSES = Array.from({ length: 16 }, (_, index) => 0x80 + index);
export const DEFAULT_ADDRESS = 0x80;
export const BROADCAST = 0x00;

/** `"80"` to `"8F"`, or `0x80` to `0x8f`. Where nothing is read, also `"broadcast"`. */
export type OptoAddress = string | number;

export const OPTO_SWITCHES = ["tape", "speaker", "searchWindow", "searchMode"] as const;

export type OptoSwitch = (typeof OPTO_SWITCHES)[number];

export const SCAN_METHODS = ["auto", "commands"] as const;

export const SCAN_DEFAULTS = { hangMs: 1000, maxDwellMs: 0, priorityMs: 2000 } as const;

export function parseBaud(value: unknown): number {
  return parseChoice(value, "baud", OPTO_BAUD_RATES);
}

export function formatAddress(address: number): string {
  return address.toString(16).toUpperCase().padStart(2, "0");
}

/** Reads a receiver's address or the broadcast address. 80 is hex, and 128 is decimal. */
export function parseAddress(value: unknown, name: string = "address"): number {
  const text = typeof value === "string" || typeof value === "number" ? String(value).trim() : "";
  if (/^(broadcast|(0x)?00?h?)$/i.test(text)) return BROADCAST;
  const [, hex] = /^(?:0x)?(8[\da-f])h?$/i.exec(text) ?? [];
  if (hex !== undefined) return parseInt(hex, 16);
  if (/^\d{3}$/.test(text) && RECEIVER_ADDRESSES.includes(Number(text))) return Number(text);
  throw invalidInput(`${name} must be 80 to 8F, as set on switch S1, not ${quote(value)}`);
}

/** Reads the address of one receiver, for whatever needs an answer. */
export function parseReceiverAddress(value: unknown, name: string = "address"): number {
  const address = parseAddress(value, name);
  if (address !== BROADCAST) return address;
  throw invalidInput(`No receiver answers a broadcast, so ${name} must be 80 to 8F for this.`);
}

export function parseModel(value: unknown): OptoKnownModel {
  return parseChoice(value, "model", OPTO_MODELS);
}

/** Reads a frequency that some model can tune. */
export function parseOptoFrequency(value: unknown): number {
  return parseTunable(value, ANY_TUNING);
}

export function parseHangMs(value: unknown): number {
  return parseNumber(value, "hangMs", { min: 0, max: 3_600_000, unit: "ms" });
}

/** 0 stands for no limit. */
export function parseMaxDwellMs(value: unknown): number {
  return parseNumber(value, "maxDwellMs", { min: 0, max: 86_400_000, unit: "ms" });
}

export function parsePriorityMs(value: unknown): number {
  return parseNumber(value, "priorityMs", { min: 200, max: 600_000, unit: "ms" });
}

export function parseMinSignalDbm(value: unknown): number {
  return parseNumber(value, "minSignalDbm", { min: -137, max: -20, unit: "dBm" });
}

export const SHORTEST_LOCKOUT_SECONDS = 0.1;

/** A lockout can last a year, or else for good. */
export function parseLockoutSeconds(value: unknown): number {
  return parseNumber(value, "seconds", {
    min: SHORTEST_LOCKOUT_SECONDS,
    max: 31_536_000,
    unit: "s",
  });
}

/** The form in which the names of channels and banks are compared. */
export function nameKey(name: string): string {
  return name.trim().normalize().toLowerCase();
}
