// Readers for what users type or send. The editor runs them too, so they use nothing of Node.js.
import { invalidInput } from "../core/errors";
import { parseChoice, parseInteger, parseNumber, parseText, quote } from "../core/values";

export const TAIT_BAUD_RATES = [
  1200, 2400, 4800, 9600, 14400, 19200, 28800, 38400, 57600, 115200,
] as const;
export const TAIT_MODES = ["command", "transparent"] as const;
export const TAIT_FLOW_CONTROLS = ["software", "none"] as const;
export const TAIT_DIAL_SYSTEMS = ["selcall", "dtmf"] as const;
export const TAIT_USER_CONTROLS = ["disabled", "display-only", "enabled"] as const;
export const TAIT_CALLER_IDS = ["on", "receive-only", "off"] as const;
export const TAIT_LOCATE_METHODS = ["avl", "nmea"] as const;

export type TaitCallerId = (typeof TAIT_CALLER_IDS)[number];
export type TaitLocateMethod = (typeof TAIT_LOCATE_METHODS)[number];
export type TaitMode = (typeof TAIT_MODES)[number];
export type TaitFlowControl = (typeof TAIT_FLOW_CONTROLS)[number];
export type TaitDialSystem = (typeof TAIT_DIAL_SYSTEMS)[number];
export type TaitUserControls = (typeof TAIT_USER_CONTROLS)[number];

export const TAIT_DEFAULTS = {
  baud: 19200,
  powerUpMode: "command",
  flowControl: "software",
  xon: 0x11,
  xoff: 0x13,
  escapeCharacter: "+",
  dataLeadInMs: 500,
  receiptTimeoutMs: 8000,
  leadInMs: 100,
  clearTimeoutMs: 30_000,
  maxSeconds: 60,
  locateMethod: "avl",
  locateTimeoutMs: 10_000,
} as const;

/** The name of the one transmitter that a Tait has. */
export const PTT = "ptt";

export const LEAD_IN_STEP_MS = 20;
export const MOST_SDM_BYTES = { plain: 32, extended: 128 };
/** About a minute on the air: the time limit of one piece of data. */
export const MOST_DATA_BYTES = 8192;

const UNCARRIABLE = new Map([
  [0x0a, "a line feed"],
  [0x0d, "a carriage return"],
  [0x11, "XON"],
  [0x13, "XOFF"],
]);

const DIAL_DIGITS = {
  selcall: { pattern: /^[0-9A-FV-]{1,32}$/, words: "0-9, A-F, V and -" },
  dtmf: { pattern: /^[0-9A-D*#-]{1,32}$/, words: "0-9, A-D, *, # and -" },
};

/**
 * Any query except that of the SDM buffer, a channel, two cancels, or a function that sets a value.
 */
const HARMLESS_COMMAND =
  /^(q(?!1)\w{0,8}|g(\d{1,4}|\d{6})|c[02]?|f(0[1-5]\d{1,2}|1[0-2]\d|[4578]\d))$/;

export function parseBaud(value: unknown, name: string = "baud"): number {
  return parseChoice(value, name, TAIT_BAUD_RATES);
}

/** Of a destination, a hyphen and a caller, as a RING has them, this gives the caller. */
export function parseCaller(value: unknown, name: string = "to"): string {
  return parseText(value, name).trim().toUpperCase().replace(/^\S+-/, "");
}

/**
 * Radios leave out an identity's leading zeros, so those are put back. A short one that begins with
 * a letter is more likely mistyped, and is taken only if a radio has called with it.
 */
export function parseIdentity(
  value: unknown,
  name: string = "to",
  hasCalled: boolean = false,
): string {
  const given = parseCaller(value, name);
  const mayLackZeros = (hasCalled ? /^[A-Z0-9]+$/ : /^\d[A-Z0-9]*$/).test(given);
  const identity = mayLackZeros ? given.replace(/^0+/, "").padStart(8, "0") : given;
  if (/^[A-Z0-9*]{8}$/.test(identity)) return identity;
  throw invalidInput(
    `${name} must be a data identity of 8 letters, digits or * wildcards, ` +
      `not ${quote(value)}. Only its leading zeros may be left out.`,
  );
}

/** The identity of one radio. A whole group would answer a poll at the same moment. */
export function parseUnitIdentity(
  value: unknown,
  name: string = "to",
  hasCalled: boolean = false,
): string {
  if (!parseCaller(value, name).includes("*")) return parseIdentity(value, name, hasCalled);
  throw invalidInput(`${name} must name one radio, with no * wildcard, not ${quote(value)}`);
}

export function parseLocateMethod(value: unknown): TaitLocateMethod {
  return parseChoice(value, "method", TAIT_LOCATE_METHODS);
}

export function parseLeadIn(value: unknown): number {
  return parseNumber(value, "leadInMs", { min: 100, max: 5100, step: LEAD_IN_STEP_MS, unit: "ms" });
}

/** Text stands for one byte a character (Latin-1), which is also how received SDMs are read. */
function parseBytes(value: unknown, name: string): Uint8Array {
  if (value instanceof Uint8Array) return Uint8Array.from(value);
  if (typeof value !== "string" && !Number.isFinite(value)) {
    throw invalidInput(`${name} must be text or a Buffer, not ${quote(value)}`);
  }
  const text = String(value);
  const [wide] = /[^\0-\xff]/u.exec(text) ?? [];
  if (wide !== undefined) {
    throw invalidInput(
      `${name} holds ${quote(wide)}, which is not a Latin-1 character. ` +
        `Send a Buffer for another encoding.`,
    );
  }
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

export function parseSdmText(value: unknown): Uint8Array {
  const bytes = parseBytes(value, "text");
  if (bytes.length > MOST_SDM_BYTES.extended) {
    throw invalidInput(
      `text is ${bytes.length} bytes long, and an SDM carries ${MOST_SDM_BYTES.plain} ` +
        `(${MOST_SDM_BYTES.extended} on CCDI 3). Split it.`,
    );
  }
  for (const [index, byte] of bytes.entries()) {
    const name = UNCARRIABLE.get(byte);
    if (name) throw invalidInput(`text holds ${name} at byte ${index + 1}, which no SDM can carry`);
  }
  return bytes;
}

export function parseData(value: unknown): Uint8Array {
  const bytes = parseBytes(value, "data");
  if (bytes.length <= MOST_DATA_BYTES) return bytes;
  throw invalidInput(
    `data is ${bytes.length} bytes long. Send at most ${MOST_DATA_BYTES} at a time, ` +
      `which keeps the transmitter on for about a minute.`,
  );
}

export function parseChannel(value: unknown): number {
  return parseInteger(value, "channel", 0, 9999);
}

export function parseZone(value: unknown): number {
  return parseInteger(value, "zone", 1, 99);
}

export function parseCallerId(value: unknown): TaitCallerId {
  const word = typeof value === "boolean" ? (value ? "on" : "off") : value;
  return parseChoice(word, "sdmCallerId", TAIT_CALLER_IDS);
}

export function parseDialSystem(value: unknown): TaitDialSystem {
  return parseChoice(value, "system", TAIT_DIAL_SYSTEMS);
}

export function parseDialNumber(value: unknown, system: TaitDialSystem): string {
  const number = parseText(value, "number").trim().toUpperCase();
  const { pattern, words } = DIAL_DIGITS[system];
  if (pattern.test(number)) return number;
  throw invalidInput(`a ${system} number must be 1 to 32 of ${words}, not ${quote(value)}`);
}

export function parseVolume(value: unknown): number {
  return parseInteger(value, "volume", 0, 25);
}

export function parseUserControls(value: unknown): TaitUserControls {
  return parseChoice(value, "user controls", TAIT_USER_CONTROLS);
}

export function parseEscapeCharacter(value: unknown): string {
  const character = parseText(value, "escapeCharacter");
  if (/^[!-~]$/.test(character)) return character;
  throw invalidInput(`escapeCharacter must be one printable ASCII character, not ${quote(value)}`);
}

export function parseFlowCharacter(value: unknown, name: string): number {
  return parseInteger(value, name, 0, 255);
}

export function parseDataLeadIn(value: unknown): number {
  return parseNumber(value, "dataLeadInMs", { min: 0, max: 5100, unit: "ms" });
}

export function parseWaitMs(value: unknown, name: string): number {
  return parseNumber(value, name, { min: 100, max: 600_000, unit: "ms" });
}

/** An identifier and its parameters, such as `q5064`, without size and checksum. */
export function parseRawCommand(value: unknown): string {
  const command = parseText(value, "a raw command").trim();
  if (HARMLESS_COMMAND.test(command)) return command;
  throw invalidInput(
    `a raw command must be a query, a channel change or a setting without size and checksum, ` +
      `such as "q5064", not ${quote(value)}. Whatever transmits, changes the mode or touches ` +
      `the SDM buffer has a node or a command of its own.`,
  );
}
