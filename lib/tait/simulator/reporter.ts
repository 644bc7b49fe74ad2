import type { Board, TaitSettings } from "./board";
import { frame } from "./frames";

/**
 * Each PROGRESS message's PTYPE, with PARA1 where there is one (manual 4.5.4). `1E1` and `1F` are
 * known from real radios.
 */
const PROGRESS = {
  "selcall-answered": "00",
  "call-deferred": "01",
  "tx-inhibited": "02",
  "emergency-started": "03",
  "emergency-ended": "04",
  busy: "05",
  clear: "06",
  "ptt-pressed": "07",
  "ptt-released": "08",
  "selcall-retry": "16",
  stunned: "17",
  revived: "18",
  "ffsk-data": "19",
  "selcall-unacknowledged": "1C0",
  "selcall-acknowledged": "1C1",
  "sdm-unacknowledged": "1D0",
  "sdm-acknowledged": "1D1",
  position: "1E1",
} as const;

/** The index of each call type is its TYPE1 digit in a RING message. */
export const CALL_TYPES = [
  "voice",
  "trunked-data",
  "status",
  "interrogation",
  "sdm",
  "data",
  "remote-monitor",
] as const;

/** What the RING message says about an incoming call or SDM. */
export interface TaitRingDetails {
  /** Whether it has emergency priority. Default: false. */
  readonly emergency?: boolean | undefined;
  /** Whether it is addressed to a group. Default: false. */
  readonly group?: boolean | undefined;
  /** The caller's identity, as 1 to 32 printable characters. Default: none. */
  readonly caller?: string | undefined;
  /** Whether it is addressed to a super group. Default: false. */
  readonly superGroup?: boolean | undefined;
  /** The destination, where that is not the radio's own identity. Default: none. */
  readonly to?: string | undefined;
}

export interface TaitIncomingCall extends TaitRingDetails {
  /** The type of call. Default: `voice`, or `status` when there is a status. */
  readonly type?: (typeof CALL_TYPES)[number] | undefined;
  /** The status number that the call carries, from 0 to 99. Default: none. */
  readonly status?: number | undefined;
}

/** Sends the unsolicited messages, none of which exist in Transparent mode. */
export class Reporter {
  constructor(
    private readonly board: Board,
    private readonly settings: TaitSettings,
    private readonly inCommandMode: () => boolean,
  ) {}

  message(ident: string, parameters: string): void {
    if (!this.inCommandMode()) return;
    const prompt = this.board.programming.promptFirst ? "." : "";
    this.board.send(`${prompt}${frame(ident, parameters)}.`);
  }

  progress(event: keyof typeof PROGRESS): void {
    if (this.settings.progress) this.message("p", PROGRESS[event]);
  }

  ring(category: string, call: TaitIncomingCall): void {
    const { status, type = status === undefined ? "voice" : "status", caller = "" } = call;
    const audience = call.superGroup ? 2 : call.group ? 1 : 0;
    const kind = `${CALL_TYPES.indexOf(type)}${call.emergency ? 1 : 0}${audience}0`;
    const identities = call.to ? `${call.to}-${caller}` : caller;
    this.message("r", category + kind + String(status ?? "FF").padStart(2, "0") + identities);
  }
}
