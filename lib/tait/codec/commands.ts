// The commands to the radio (manual 4.4), each as its identifier and its parameters.
import {
  LEAD_IN_STEP_MS,
  MOST_SDM_BYTES,
  type TaitDialSystem,
  type TaitLocateMethod,
  type TaitUserControls,
} from "../values";
import { hexByte } from "./frames";

export const COMMANDS = {
  cancelCall: "c0",
  deleteSdm: "c1",
  resetMenu: "c2",
  key: "f91",
  unkey: "f90",
  queryModel: "q",
  querySdm: "q1",
  queryVersions: "q3",
  querySerialNumber: "q4",
  queryChannel: "f052",
  leaveCcr: "E",
} as const;

/** The functions that are on or off. */
export const SWITCHES = {
  // The manual's example calls qualifier 0 "mute", but its table says the opposite.
  mute: { prefix: "f5", needsCcdi3: false },
  "subaudible-validation": { prefix: "f7", needsCcdi3: false },
  monitor: { prefix: "f8", needsCcdi3: false },
  "volume-control": { prefix: "f01", needsCcdi3: true },
  "selcall-reports": { prefix: "f03", needsCcdi3: true },
  "progress-reports": { prefix: "f04", needsCcdi3: true },
  "channel-reports": { prefix: "f05", needsCcdi3: true },
  "sdm-push": { prefix: "f10", needsCcdi3: true },
  "send-caller-id": { prefix: "f11", needsCcdi3: true },
  "report-caller-id": { prefix: "f12", needsCcdi3: true },
} as const;

export type TaitSwitch = keyof typeof SWITCHES;

/** The items of CCDI 3's `q5` query. */
export const READINGS = {
  paTemperature: "047",
  averagedRssi: "063",
  rawRssi: "064",
  forwardDetector: "318",
  reverseDetector: "319",
} as const;

const USER_CONTROLS = { disabled: "f40", "display-only": "f41", enabled: "f42" };

export function switchCommand(name: TaitSwitch, on: boolean): string {
  return SWITCHES[name].prefix + (on ? "1" : "0");
}

export function userControlsCommand(controls: TaitUserControls): string {
  return USER_CONTROLS[controls];
}

/** The volume has no leading zero, since firmware before 2.06 takes only one digit. */
export function volumeCommand(volume: number): string {
  return `f02${volume}`;
}

export function channelCommand(channel: number, zone?: number): string {
  if (zone === undefined) return `g${channel}`;
  return `g${String(zone).padStart(2, "0")}${String(channel).padStart(4, "0")}`;
}

export function dialCommand(system: TaitDialSystem, number: string): string {
  return `d${system === "selcall" ? "0" : "1"}${number}`;
}

export function readingCommand(item: string): string {
  return `q5${item}`;
}

/** CCDI 3 takes the modem as well: `0` is FFSK. */
export function transparentCommand(escapeCharacter: string, ccdi3: boolean): string {
  return `t${escapeCharacter}${ccdi3 ? "0" : ""}`;
}

export interface OutgoingSdm {
  readonly to: string;
  readonly bytes: Uint8Array;
  readonly leadInMs: number;
  /** Present if the SDM is a poll for a position. */
  readonly method?: TaitLocateMethod;
}

/** The text of each poll. */
export const POLLS = { avl: "\0", nmea: "GPRMC" } as const;

export function sdmCommand({ to, bytes, leadInMs, method }: OutgoingSdm, ccdi3: boolean): string {
  const leadIn = hexByte(leadInMs / LEAD_IN_STEP_MS);
  const text = Buffer.from(bytes).toString("latin1");
  // An AVL modem knows only the plain SDM, so its poll is one on CCDI 3 too.
  if (!ccdi3 || method === "avl") return `s${leadIn}${to}${text}`;
  if (method === "nmea") return `a${leadIn}206${to}${text}`;
  const format = /^[ -~]*$/.test(text) ? "2" : "1";
  const length = bytes.length > MOST_SDM_BYTES.plain ? "04" : "00";
  return `a${leadIn}${format}${length}${to}${text}`;
}

/** An SDM or a dialled call. */
export function startsTransmission(command: string): boolean {
  return /^[sad]/.test(command);
}

/** Whether the radio answers with a message, and not with a prompt alone. */
export function isQuery(command: string): boolean {
  return command.startsWith("q") || command === COMMANDS.queryChannel;
}
