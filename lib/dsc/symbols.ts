// The symbols of ITU-R M.493. Each key is the symbol's number minus 100.

export const FORMATS = {
  2: "area",
  12: "distress",
  14: "group",
  16: "all-ships",
  20: "individual",
  23: "automatic",
} as const;

export const CATEGORIES = { 0: "routine", 8: "safety", 10: "urgency", 12: "distress" } as const;

export const NATURES = {
  0: "fire",
  1: "flooding",
  2: "collision",
  3: "grounding",
  4: "listing",
  5: "sinking",
  6: "adrift",
  7: "undesignated",
  8: "abandoning",
  9: "piracy",
  10: "man-overboard",
  12: "epirb",
} as const;

export const COMMUNICATIONS = {
  0: "fm-telephony",
  1: "fm-duplex-telephony",
  6: "data",
  9: "ssb-telephony",
  13: "telex-fec",
  15: "telex-arq",
} as const;

export const TELECOMMANDS = {
  ...COMMUNICATIONS,
  3: "polling",
  4: "unable-to-comply",
  5: "end-of-call",
  10: "distress-acknowledgement",
  12: "distress-relay",
  18: "test",
  21: "position",
} as const;

export const SECOND_TELECOMMANDS = {
  0: "no-reason",
  1: "congestion",
  2: "busy",
  3: "queue",
  4: "station-barred",
  5: "no-operator",
  6: "operator-unavailable",
  7: "equipment-disabled",
  8: "channel-unusable",
  9: "mode-unusable",
  10: "neutral-craft",
  11: "medical-transport",
  12: "pay-phone",
  13: "facsimile",
} as const;

/** Whom a call addresses: its format specifier. */
export type DscFormat = (typeof FORMATS)[keyof typeof FORMATS];

/** A call's priority. */
export type DscCategory = (typeof CATEGORIES)[keyof typeof CATEGORIES];

/** The nature of a distress. */
export type DscNature = (typeof NATURES)[keyof typeof NATURES];

/** The kind of communication that is to follow a call. */
export type DscCommunication = (typeof COMMUNICATIONS)[keyof typeof COMMUNICATIONS];

/** What a call asks for or announces: its first telecommand. */
export type DscTelecommand = (typeof TELECOMMANDS)[keyof typeof TELECOMMANDS];

/** What a call adds to its first telecommand, such as why a station cannot comply. */
export type DscSecondTelecommand = (typeof SECOND_TELECOMMANDS)[keyof typeof SECOND_TELECOMMANDS];

/** Radios send a symbol's last two digits, or all three. */
export function wordFor<Word extends string>(
  table: Readonly<Record<number, Word>>,
  field: string,
): Word | null {
  return /^1?\d\d$/.test(field) ? (table[Number(field) % 100] ?? null) : null;
}
