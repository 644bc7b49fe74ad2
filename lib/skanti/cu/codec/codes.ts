// The characters of the control unit's protocol.
import { CR } from "../../codec/frames";
import type { SkantiFilter, SkantiMode, SkantiPower } from "../../values";

/** The characters that manage the connection itself (manual 4.1). */
export const SOH = "\x01";
export const STX = "\x02";
export const EOT = "\x04";
export const ACK = "\x06";
export const DLE = "\x10";
export const NAK = "\x15";
export const CAN = "\x18";

/** The commands of manual 4.2 to 4.5. Most stand for a key of the panel. */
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
