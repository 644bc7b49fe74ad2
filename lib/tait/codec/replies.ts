// The messages from the radio (manual 4.5), and those that CCDI 3 adds.

const ERRORS = {
  "01": "unsupported-command",
  "02": "checksum-error",
  "03": "parameter-error",
  "04": "invalid-terminator",
  "05": "not-ready",
  "06": "command-error",
  "0A": "communication-failure",
} as const;

const PROGRESS = {
  "00": "selcall-answered",
  "01": "deferred-calling",
  "02": "tx-inhibited",
  "03": "emergency-started",
  "04": "emergency-ended",
  "05": "receiver-busy",
  "06": "receiver-clear",
  "07": "ptt-pressed",
  "08": "ptt-released",
  "16": "selcall-retry",
  "17": "stunned",
  "18": "revived",
  "19": "data-received",
  "1C": "selcall-receipt",
  "1D": "sdm-receipt",
  "1E": "position-sdm",
  "1F": "restarted",
  "21": "channel-changed",
} as const;

const CALL_CATEGORIES = { 0: "selcall", 1: "undefined", 2: "trunked" } as const;

const CALL_TYPES = {
  0: "voice",
  1: "trunked-data",
  2: "status",
  3: "interrogation",
  4: "sdm",
  5: "data",
  6: "remote-monitor",
} as const;

const RADIO_TYPES = { 1: "conventional", 2: "trunked", 3: "north-american" } as const;
const MODELS = { 1: "Orca portable", 2: "Orca mobile", 3: "TM8100" } as const;
const TM8100_TIERS = { 1: "small display", 2: "large display" } as const;
const ORCA_TIERS = {
  1: "Elan",
  2: "Excel",
  3: "Eclipse",
  4: "5010/5011",
  6: "5020/5021",
  7: "radio modem",
  8: "5015",
} as const;

/** In each of these, `code` is as the radio sent it, for values that no table names. */
export interface TaitErrorReport {
  readonly type: (typeof ERRORS)[keyof typeof ERRORS] | "unknown" | "system-error";
  readonly code: string;
}

export interface TaitModel {
  readonly model: (typeof MODELS)[keyof typeof MODELS] | "unknown";
  readonly type: (typeof RADIO_TYPES)[keyof typeof RADIO_TYPES] | "unknown";
  readonly tier:
    | (typeof TM8100_TIERS)[keyof typeof TM8100_TIERS]
    | (typeof ORCA_TIERS)[keyof typeof ORCA_TIERS]
    | "unknown";
  /** Such as `03.02`. */
  readonly ccdiVersion: string;
  readonly code: string;
}

export interface TaitCall {
  readonly type: (typeof CALL_TYPES)[keyof typeof CALL_TYPES] | "unknown";
  readonly category: (typeof CALL_CATEGORIES)[keyof typeof CALL_CATEGORIES] | "unknown";
  readonly emergency: boolean;
  readonly group: boolean;
  /** The two digits of a status call. */
  readonly status: string | null;
  readonly from: string | null;
  readonly code: string;
}

export interface TaitProgress {
  readonly type: (typeof PROGRESS)[keyof typeof PROGRESS] | "unknown";
  readonly code: string;
  /** What follows the code. */
  readonly parameters: string;
  /** In a receipt. */
  readonly acknowledged?: boolean;
  /** In a channel report. */
  readonly channel?: number;
}

export interface TaitUnknownMessage {
  readonly identifier: string;
  readonly parameters: string;
}

export type TaitMessage =
  | { readonly kind: "error"; readonly error: TaitErrorReport }
  | { readonly kind: "model"; readonly model: TaitModel }
  | { readonly kind: "ring"; readonly call: TaitCall }
  | { readonly kind: "progress"; readonly progress: TaitProgress }
  /** The text has one character for each byte, and is empty when the buffer is. */
  | { readonly kind: "sdm"; readonly text: string }
  | { readonly kind: "serial-number"; readonly serialNumber: string }
  | { readonly kind: "version"; readonly record: string; readonly text: string }
  | { readonly kind: "reading"; readonly item: string; readonly value: number }
  | { readonly kind: "unknown"; readonly message: TaitUnknownMessage };

function nameIn<Name>(table: Readonly<Record<string, Name>>, code: string): Name | "unknown" {
  return table[code] ?? "unknown";
}

function decodeError(code: string): TaitMessage {
  const type = code.startsWith("0") ? nameIn(ERRORS, code.slice(1).toUpperCase()) : "system-error";
  return { kind: "error", error: { type, code } };
}

function decodeModel(parameters: string): TaitMessage {
  const [type = "", unit = "", tier = ""] = parameters;
  const model = nameIn(MODELS, unit);
  return {
    kind: "model",
    model: {
      model,
      type: nameIn(RADIO_TYPES, type),
      tier: unit === "1" || unit === "2" ? nameIn(ORCA_TIERS, tier) : nameIn(TM8100_TIERS, tier),
      ccdiVersion: parameters.slice(3),
      code: parameters.slice(0, 3),
    },
  };
}

function decodeRing(parameters: string): TaitMessage {
  const [category = "", type = "", priority, audience] = parameters;
  const status = parameters.slice(5, 7);
  return {
    kind: "ring",
    call: {
      type: nameIn(CALL_TYPES, type),
      category: nameIn(CALL_CATEGORIES, category),
      emergency: priority === "1",
      group: audience === "1",
      status: status.toUpperCase() === "FF" ? null : status,
      from: parameters.slice(7) || null,
      code: parameters.slice(0, 5),
    },
  };
}

function decodeProgress(text: string): TaitMessage {
  const [code, parameters] = [text.slice(0, 2).toUpperCase(), text.slice(2)];
  const type = nameIn(PROGRESS, code);
  const isReceipt = type === "sdm-receipt" || type === "selcall-receipt";
  // A digit for the kind of channel comes before its number.
  const hasChannel = type === "channel-changed" && /^\d{2,7}$/.test(parameters);
  return {
    kind: "progress",
    progress: {
      type,
      code,
      parameters,
      ...(isReceipt && { acknowledged: parameters === "1" }),
      ...(hasChannel && { channel: Number(parameters.slice(1)) }),
    },
  };
}

const DECODERS: Record<string, readonly [form: RegExp, decode: (text: string) => TaitMessage]> = {
  e: [/^\w+$/, decodeError],
  m: [/^\w{3}\d\d\.\w+$/, decodeModel],
  r: [/^.{7}/, decodeRing],
  p: [/^[0-9A-F]{2}/i, decodeProgress],
  s: [/^/, (text) => ({ kind: "sdm", text })],
  n: [/^/, (text) => ({ kind: "serial-number", serialNumber: text.trim() })],
  v: [/^\d\d/, (text) => ({ kind: "version", record: text.slice(0, 2), text: text.slice(2) })],
  j: [
    /^\d{3} *[+-]?\d+(\.\d+)? *$/,
    (text) => ({ kind: "reading", item: text.slice(0, 3), value: Number(text.slice(3)) }),
  ],
};

export function decodeMessage(identifier: string, parameters: string): TaitMessage {
  const [form, decode] = DECODERS[identifier] ?? [];
  if (decode && form?.test(parameters)) return decode(parameters);
  return { kind: "unknown", message: { identifier, parameters } };
}

export function isCcdi3({ ccdiVersion }: TaitModel): boolean {
  return parseInt(ccdiVersion, 10) >= 3;
}
