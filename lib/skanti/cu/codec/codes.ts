// The characters of the control unit's protocol, by the manual's sections.
import type { FrameParser } from "../../../link/frame";
import { CR, type SkantiFrame } from "../../dialect";
import type { SkantiFilter, SkantiMode, SkantiPower } from "../../values";

/** 4.1 */
export const SOH = "\x01";
export const STX = "\x02";
export const EOT = "\x04";
export const ACK = "\x06";
export const DLE = "\x10";
export const NAK = "\x15";
export const CAN = "\x18";

/** 4.2 to 4.5 */
export const KEY = {
  beep: "\x07",
  enter: CR,
  reset: "!",
  key: '"',
  unkey: "#",
  fillScanBuffer: "$",
  stepScanBuffer: "%",
  readConfiguration: "(",
  readState: ")",
  readStatus: "*",
  rx: ":",
  tx: ";",
  recall: "<",
  tuneDown: "=",
  tuneUp: ">",
  nextTuneRate: "?",
  bfoDown: "@",
  bfoUp: "A",
  toggleSpeaker: "F",
  toggleRfAmplifier: "G",
  toggleAttenuator: "H",
  toggleSquelch: "I",
  agcOn: "J",
  agcFast: "K",
  agcSlow: "L",
  agcOff: "M",
  sensitivityDown: "N",
  sensitivityUp: "O",
  volumeDown: "P",
  volumeUp: "Q",
  txTune: "R",
  select2182: "_",
  select500: "`",
  testAlarm: "a",
  stopAlarm: "b",
  sendAlarm: "c",
  store: "d",
  scan: "e",
  setTime: "f",
  toggleDuplex: "g",
  dimmerDown: "h",
  dimmerUp: "i",
  toggleTransmitter: "j",
  speakerOn: "k",
  speakerOff: "l",
  rfAmplifierOn: "m",
  rfAmplifierOff: "n",
  attenuatorOn: "o",
  attenuatorOff: "p",
  squelchOn: "q",
  squelchOff: "r",
  duplexOn: "s",
  duplexOff: "t",
  transmitterOn: "u",
  transmitterOff: "v",
  setTuneRate: "w",
  setBfo: "x",
  setVolume: "y",
  setDimmer: "z",
  setOptionRegister: "{",
  setPresetRegister: "|",
  setGuardRegister: "}",
} as const;

export const MODE_KEYS: Readonly<Record<SkantiMode, string>> = {
  usb: "X",
  lsb: "Y",
  am: "Z",
  telex: "[",
  r3e: "\\",
  cw: "]",
  mcw: "^",
};

export const FILTER_KEYS: Readonly<Record<SkantiFilter, string>> = {
  wide: "B",
  intermediate: "C",
  narrow: "D",
  "very-narrow": "E",
};

export const POWER_KEYS: Readonly<Record<SkantiPower, string>> = {
  low: "S",
  "low-medium": "T",
  medium: "U",
  "medium-full": "V",
  full: "W",
};

const LINK_CODES = { SOH, STX, EOT, ACK, DLE, NAK, CAN };

function named(table: Readonly<Record<string, string>>, prefix = ""): [string, string][] {
  const inWords = (name: string): string => name.replace(/(?<=[a-z])(?=[A-Z\d])/g, " ");
  return Object.entries(table).map(([name, code]) => [code, prefix + inWords(name).toLowerCase()]);
}

const CONTROL_NAMES = new Map(Object.entries(LINK_CODES).map(([name, code]) => [code, name]));
const COMMAND_NAMES = new Map([
  ...CONTROL_NAMES,
  ...named(KEY),
  ...named(MODE_KEYS, "mode "),
  ...named(FILTER_KEYS, "filter "),
  ...named(POWER_KEYS, "power "),
]);

export function describeSent(bytes: Uint8Array): string {
  const characters = Array.from(bytes, (byte) => String.fromCharCode(byte));
  return characters.map((each) => COMMAND_NAMES.get(each) ?? JSON.stringify(each)).join(", ");
}

export function describeReceived({ kind, text }: SkantiFrame): string {
  return kind === "noise" ? "noise" : (CONTROL_NAMES.get(text) ?? `reply ${JSON.stringify(text)}`);
}

/** Every character is a frame of its own. */
export function createCuParser(): FrameParser<SkantiFrame> {
  const frameOf = (byte: number): SkantiFrame => {
    const text = String.fromCharCode(byte);
    const kind = /[ -~]/.test(text) ? "reply" : [ACK, NAK, DLE].includes(text) ? "link" : "noise";
    return { kind, text, bytes: Uint8Array.of(byte) };
  };
  return { push: (bytes) => Array.from(bytes, frameOf) };
}
