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

const CALL_CATEGORIES = { 0: "selcall", 1: "undefined", 2: "type-99", 5: "dmr" } as const;

const CHANNEL_KINDS = {
  0: "single",
  1: "scan-group",
  2: "captured",
  3: "temporary",
  9: "not-available",
} as const;

const RESTART_MODES = { 0: "command", 1: "transparent", 2: "thsd", 3: "p25" } as const;

const CALL_TYPES = {
  0: "voice",
  1: "trunked-data",
  2: "status",
  3: "interrogation",
  4: "sdm",
  5: "data",
  6: "remote-monitor",
} as const;

const RADIO_TYPES = {
  1: "conventional",
  2: "trunked",
  3: "north-american",
  4: "dual-mode",
} as const;
const MODELS = { 1: "Orca portable", 2: "Orca mobile", 3: "TM8100" } as const;
/** CCDI 3 gives the Orca's model digits to other radios, and names those by model and tier. */
const CCDI_3_MODELS = { 11: "TM9100", 21: "TM8200", 22: "TP9100" } as const;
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
  readonly model:
    | (typeof MODELS)[keyof typeof MODELS]
    | (typeof CCDI_3_MODELS)[keyof typeof CCDI_3_MODELS]
    | "unknown";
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
  /** What CCDI 3 calls `type-99` is `trunked` on CCDI 2. */
  readonly category: (typeof CALL_CATEGORIES)[keyof typeof CALL_CATEGORIES] | "trunked" | "unknown";
  readonly emergency: boolean;
  readonly group: boolean;
  /** Present for a call to a super group, which also counts as a group. */
  readonly superGroup?: true;
  /** The two digits of a status call. */
  readonly status: string | null;
  readonly from: string | null;
  /** The destination. The radio names it only if it is not the radio's own identity. */
  readonly to?: string;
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
  /** In the channel report of a radio that has zones. */
  readonly zone?: number;
  /** In a channel report. Only a `single` channel or a `scan-group` is the operator's choice. */
  readonly channelKind?: (typeof CHANNEL_KINDS)[keyof typeof CHANNEL_KINDS] | "unknown";
  /** In the report of a restart. All but `command` put what they are sent on the air. */
  readonly restartMode?: (typeof RESTART_MODES)[keyof typeof RESTART_MODES] | "unknown";
}

export interface TaitChannel {
  readonly channel: number;
  /** Present on a radio that has zones, such as a TM8200. */
  readonly zone?: number;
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
  /** The answer of a radio in CCR mode, which does not take CCDI commands. */
  | { readonly kind: "ccr"; readonly accepted: boolean }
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
  const ccdiVersion = parameters.slice(3);
  const isOrca = !isCcdi3({ ccdiVersion }) && (unit === "1" || unit === "2");
  const isAsOnCcdi2 = isOrca || unit === "3";
  return {
    kind: "model",
    model: {
      model: isAsOnCcdi2 ? nameIn(MODELS, unit) : nameIn(CCDI_3_MODELS, unit + tier),
      type: nameIn(RADIO_TYPES, type),
      tier: isAsOnCcdi2 ? nameIn(isOrca ? ORCA_TIERS : TM8100_TIERS, tier) : "unknown",
      ccdiVersion,
      code: parameters.slice(0, 3),
    },
  };
}

function decodeRing(parameters: string): TaitMessage {
  const [category = "", type = "", priority, audience] = parameters;
  const status = parameters.slice(5, 7);
  // The destination and a hyphen come before the caller, if the call is not to the radio itself.
  const identities = parameters.slice(7);
  const hyphen = identities.lastIndexOf("-");
  const to = identities.slice(0, Math.max(hyphen, 0)).trim();
  return {
    kind: "ring",
    call: {
      type: nameIn(CALL_TYPES, type),
      category: nameIn(CALL_CATEGORIES, category),
      emergency: priority === "1",
      group: audience === "1" || audience === "2",
      ...(audience === "2" && { superGroup: true }),
      status: status.toUpperCase() === "FF" ? null : status,
      from: identities.slice(hyphen + 1).trim() || null,
      ...(to !== "" && { to }),
      code: parameters.slice(0, 5),
    },
  };
}

/** A digit for the kind is followed by the channel, or by the zone (2) and the channel (4). */
function decodeChannel(parameters: string): Partial<TaitProgress> {
  const channelKind = nameIn(CHANNEL_KINDS, parameters.charAt(0));
  const [, zone, channel] = /^\d(?:(\d\d)(?=\d{4}))?(\d{1,4})$/.exec(parameters) ?? [];
  if (channel === undefined || channelKind === "not-available") return { channelKind };
  return { channelKind, channel: Number(channel), ...(Number(zone) > 0 && { zone: Number(zone) }) };
}

function decodeProgress(text: string): TaitMessage {
  const [code, parameters] = [text.slice(0, 2).toUpperCase(), text.slice(2)];
  const type = nameIn(PROGRESS, code);
  const isReceipt = type === "sdm-receipt" || type === "selcall-receipt";
  const hasMode = type === "restarted" && parameters !== "";
  return {
    kind: "progress",
    progress: {
      type,
      code,
      parameters,
      ...(isReceipt && { acknowledged: parameters === "1" }),
      ...(type === "channel-changed" && decodeChannel(parameters)),
      ...(hasMode && { restartMode: nameIn(RESTART_MODES, parameters.charAt(0)) }),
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
  "+": [/^/, () => ({ kind: "ccr", accepted: true })],
  "-": [/^/, () => ({ kind: "ccr", accepted: false })],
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

export function isCcdi3({ ccdiVersion }: Pick<TaitModel, "ccdiVersion">): boolean {
  return parseInt(ccdiVersion, 10) >= 3;
}

export function channelIn({ channel, zone }: TaitProgress): TaitChannel | undefined {
  return channel === undefined ? undefined : { channel, ...(zone !== undefined && { zone }) };
}

/** Whether the radio reports a restart into a mode in which every byte goes on the air. */
export function restartsIntoData({ restartMode = "command" }: TaitProgress): boolean {
  return restartMode !== "command";
}
