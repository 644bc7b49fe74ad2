// What `dsc-parse` and `dsc-decode` have in common.
import { formatFrequency } from "../../lib/core/frequency";
import { keysOf } from "../../lib/core/values";
import type { DscCall } from "../../lib/dsc";
import { DSC_VOICE_FREQUENCIES, parseWatchFrequency } from "../../lib/dsc/frequencies";
import { type Field, someOf, words } from "../framework";

/** A call of the kind `call` is listed by its category, since that is what a watchkeeper goes by. */
const LABELS = {
  alert: "Distress alerts",
  relay: "Distress relays",
  acknowledgement: "Distress acknowledgements",
  cancellation: "Distress cancellations",
  distress: "Other distress calls",
  urgency: "Urgency calls (PAN PAN)",
  safety: "Safety calls (SÉCURITÉ)",
  routine: "Routine calls",
  "position-request": "Position requests",
  "position-report": "Position reports",
  test: "Test calls",
} as const;

type ListedKind = keyof typeof LABELS;

/** The tick boxes for the kinds of call that a node passes on. */
export const kindsSetting = {
  label: "Pass on",
  help: "The kinds of call to send on, by default all. Errors are reported whatever is ticked.",
  ...someOf(keysOf(LABELS)),
  choices: Object.entries(LABELS).map(([value, label]) => ({ value, label })),
  default: keysOf(LABELS),
} satisfies Field<ListedKind[]>;

export function isTicked({ kind, category }: DscCall, ticked: readonly ListedKind[]): boolean {
  return ticked.includes(kind === "call" ? (category ?? "routine") : kind);
}

/**
 * Only the editor checks the frequency here. At run time it is parsed in the input handler, which
 * knows how to report a wrong one without losing a call or flooding the log.
 */
export const watchingField = {
  label: "Watching",
  parse: (value: unknown) => value,
  vary: () => ({
    parse: parseWatchFrequency,
    tip: [...DSC_VOICE_FREQUENCIES.keys()].map(formatFrequency).join(", "),
  }),
  typeName: "number | string",
} as const;

export function summaryOf({ kind, category, nature, mmsi, vesselInDistress }: DscCall): string {
  return words(category ?? "", kind, vesselInDistress ?? mmsi ?? "", nature ?? "");
}
