import * as values from "../../lib/opto/values";
import { type Fields, oneOf, TRUE_OR_FALSE } from "../framework";
import { address } from "./address";
import { startsNoScan } from "./scan-commands";

const SCAN_TIME = { unit: "ms", typeName: "number", unusedWhen: startsNoScan } as const;

export const fields = {
  channels: {
    label: "Channels",
    help:
      "An array of frequencies or of `{frequency, mode, name, ctcss, dcs, priority}`, a range " +
      "`{from, to, step, mode}`, or a list file as text or a Buffer. Or one of the commands below.",
    // The list is not parsed here. It may be long, so the scanner reads it in batches when it
    // starts.
    parse: (value: unknown): unknown => value,
    typeName: "array | object | string | buffer",
    json: true,
    unusedWhen: startsNoScan,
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
    help: "How often the priority channels are looked at, also during another channel's hit.",
    parse: values.parsePriorityMs,
    ...SCAN_TIME,
    default: values.SCAN_DEFAULTS.priorityMs,
  },
} as const satisfies Fields;

export const settings = {
  method: {
    label: "Method",
    help: "`auto` tunes with RTS and DCD where they work. `commands` leaves both lines alone.",
    ...oneOf(values.SCAN_METHODS),
    default: "auto",
  },
  startOnDeploy: {
    label: "Start on deploy",
    help: "Scans the channels that are filled in here as soon as the receiver answers.",
    ...TRUE_OR_FALSE,
    default: true,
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
