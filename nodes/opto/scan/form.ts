import { invalidInput } from "../../../lib/core/errors";
import { isPlainObject, parseText } from "../../../lib/core/values";
import {
  type OptoColumnChoices,
  parseColumnChoices,
} from "../../../lib/opto/channel-list/column-uses";
import * as values from "../../../lib/opto/values";
import { type Fields, type Message, oneOf, someOf, TICK_BOX, TRUE_OR_FALSE } from "../../framework";
import { address } from "../address";
import { startsNoScan } from "./commands";

const SCAN_TIME = { unit: "ms", typeName: "number", unusedWhen: startsNoScan } as const;

const EVENTS = ["loaded", "hit", "tone", "dtmf", "end", "stats", "command"] as const;

/** Another scan's `loaded` can be scanned, but its `columns` and `banks` only report. */
function choosesNothing(earlier: unknown, message: Message): boolean {
  const { payload } = message;
  return startsNoScan(earlier, message) || (isPlainObject(payload) && "skipped" in payload);
}

/** JSON that is typed into the field arrives as text, unless the field's type was changed. */
function parseColumns(value: unknown): OptoColumnChoices {
  const isJson = typeof value === "string" && value.trimStart().startsWith("{");
  try {
    return parseColumnChoices(isJson ? JSON.parse(value) : value);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw invalidInput(`columns is no valid JSON: ${error.message}`);
  }
}

function parseBanks(value: unknown): string | string[] {
  const parse = (name: unknown): string => parseText(name, "a bank's name");
  return Array.isArray(value) ? value.map(parse) : parse(value);
}

export const fields = {
  channels: {
    label: "Channels",
    help:
      "A list file as a Buffer or as text, a range `{from, to, step, mode}`, or an array of " +
      "frequencies, ranges and `{frequency, mode, name, bank, ctcss, dcs, priority}`. Or one of " +
      "the commands below.",
    // The list is not parsed here. It may be long, so the scanner reads it in batches when it
    // starts.
    parse: (value: unknown): unknown => value,
    typeName: "array | object | string | buffer",
    json: true,
    unusedWhen: startsNoScan,
  },
  columns: {
    label: "File's columns",
    help:
      "For a file that comes by message, the columns to take if others are chosen wrongly: " +
      '`{"frequency": "Output", "name": 2, "tone": null}`.',
    parse: parseColumns,
    typeName: "object",
    json: true,
    placeholder: "found by their headers",
    unusedWhen: choosesNothing,
  },
  banks: {
    label: "Banks",
    help: "The only banks to scan, as an array or with commas between them.",
    parse: parseBanks,
    typeName: "string | array",
    json: true,
    placeholder: "all",
    unusedWhen: choosesNothing,
  },
  address,
  hangMs: {
    label: "Hang time",
    help: "How long to wait for a reply after a signal has ended.",
    parse: values.parseHangMs,
    ...SCAN_TIME,
    default: values.SCAN_DEFAULTS.hangMs,
  },
  maxDwellMs: {
    label: "Longest dwell",
    help: "The scan moves on after so long on one hit. Blank or 0 sets no limit.",
    parse: values.parseMaxDwellMs,
    ...SCAN_TIME,
    placeholder: "no limit",
  },
  priorityMs: {
    label: "Priority every",
    help: "How often the priority channels are looked at, also during another channel's hit, but not during a hold.",
    parse: values.parsePriorityMs,
    ...SCAN_TIME,
    default: values.SCAN_DEFAULTS.priorityMs,
  },
  minSignalDbm: {
    label: "Least signal",
    help: "A weaker signal is no hit, and is not heard. From -137 to -20.",
    parse: values.parseMinSignalDbm,
    unit: "dBm",
    typeName: "number",
    placeholder: "any that opens the squelch",
    unusedWhen: startsNoScan,
  },
} as const satisfies Fields;

export const settings = {
  events: {
    label: "Events",
    help: "The events to send. With only `end`, a CSV node and a Write File node log one row for each hit.",
    ...someOf(EVENTS),
    default: [...EVENTS],
  },
  method: {
    label: "Method",
    help: "`auto` tunes with RTS and DCD where they work. `commands` leaves both lines alone.",
    ...oneOf(values.SCAN_METHODS),
    default: "auto",
  },
  startOnDeploy: {
    label: "Start on deploy",
    help: "Scans the channels that are filled in here, or a remembered list that was being scanned, as soon as the receiver answers.",
    ...TRUE_OR_FALSE,
    default: true,
  },
  remember: {
    label: "Remember lockouts, banks and a sent list after a restart",
    help: "Keeps them in `serial-radio/scans` of Node-RED's user directory.",
    ...TICK_BOX,
    default: false,
    initial: true,
  },
  exactSteps: {
    label: "Leave out frequencies that are off the receiver's steps",
    help: "Without this, each is scanned on the nearest step, at most 2.5 kHz away.",
    ...TICK_BOX,
    default: false,
  },
  skipDeadCarriers: {
    label: "Skip dead carriers",
    help: "A signal counts only while it has had audio in the last 1.5 seconds.",
    ...TRUE_OR_FALSE,
    default: false,
  },
  tape: {
    label: "Run the tape during a hit",
    help: "Closes the TAPE PAUSE relay from each `hit` to its `end`.",
    ...TRUE_OR_FALSE,
    default: false,
  },
} as const satisfies Fields;
