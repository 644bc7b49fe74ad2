// The modem's answers (manual 4.4 to 4.6), each as an array of text lines.
import type {
  HalSimulatedError,
  HalSimulatedState,
  HalSimulatedSide,
  HalSimulatedTest,
  HalSimulatedSwitch,
} from "./state";
import { centerOf, shiftOf } from "./tones";

export const TITLE = "HAL ST-8000A HF MODEM";
export const RULE = "-".repeat(40);

const ERROR_TEXTS: Readonly<Record<HalSimulatedError, string>> = {
  0: "SYNTAX ERROR.",
  1: "COMMAND / BOARD-TYPE MISMATCH.",
  2: "UNKNOWN COMMAND.",
  4: "UNIT IS NOT IN REMOTE MODE.",
  5: "BAUD RATE IS TOO LOW. (30 BAUD MIN.)",
  6: "BAUD RATE IS TOO HIGH. (1200 BAUD MAX.)",
  7: "FREQUENCY IS TOO LOW. (300 Hz MIN.)",
  8: "FREQUENCY IS TOO HIGH. (3000 Hz MAX.)",
  9: "INPUT LINE TOO LONG. (80 CHARACTERS MAX.)",
  H: "SHIFT FREQUENCY IS TOO HIGH. (2700 Hz MAX.)",
};

const TEST_TEXTS: Readonly<Record<HalSimulatedTest, string>> = {
  mark: "BIT T2: Sending Constant MARK.",
  space: "BIT T3: Sending Constant SPACE.",
  alternating: "BIT T4: Sending Alternating MARK/SPACE.",
  "loopback-0": "BIT T5: Analog Loopback, 0 dBm.",
  "loopback-20": "BIT T6: Analog Loopback, -20 dBm.",
  "loopback-45": "BIT T7: Analog Loopback, -45 dBm.",
};

const LOOPBACK_DBM = new Map<HalSimulatedState["test"], number>([
  ["loopback-0", 0],
  ["loopback-20", -20],
  ["loopback-45", -45],
]);

const MODE_NUMBERS = { fsk: 0, "mark-only": 1, "space-only": 2 } as const;

function onOff(on: boolean): string {
  return on ? "ON" : "OFF";
}

function fourDigits(value: number): string {
  return String(Math.floor(value)).padStart(4, "0") + (Number.isInteger(value) ? "" : ".5");
}

function address(modem: HalSimulatedState, side: HalSimulatedSide): string {
  return `C${String(modem.channelNumber(side)).padStart(2, "0")}`;
}

export function errorReport(modem: HalSimulatedState, error: HalSimulatedError): string[] {
  return [modem.format === "short" ? `E${error}` : `* ERROR ${error} - ${ERROR_TEXTS[error]} *`];
}

export function channelStatus(modem: HalSimulatedState, side: HalSimulatedSide): string[] {
  return modem.format === "short" ? [shortStatus(modem, side)] : longStatus(modem, side);
}

function shortStatus(modem: HalSimulatedState, side: HalSimulatedSide): string {
  const { demodulator, modulator } = modem;
  const channel = modem[side];
  const receives = side === "demodulator";
  return [
    address(modem, side),
    // The manual has no example with `Q1`. The long format always shows mark, space, centre and
    // shift, so the short format must be where `Q1` has its effect.
    modem.display === "mark-space"
      ? `M${fourDigits(channel.mark)}S${fourDigits(channel.space)}`
      : `K${fourDigits(centerOf(channel))}V${fourDigits(shiftOf(channel))}`,
    `B${fourDigits(channel.baud)}`,
    `J${receives ? MODE_NUMBERS[demodulator.mode] : 0}`,
    `N${Number(channel.polarity === "reverse")}H${Number(channel.hold)}`,
    ...(receives
      ? [
          `W${demodulator.wordLength}Y${Number(demodulator.regeneration)}`,
          `D${Number(demodulator.diversity)}A${Number(demodulator.autoMarkHold)}`,
        ]
      : [`U${Number(modulator.mute)}`]),
    `R${Number(modem.isRemote(side))}`,
  ].join("");
}

function longStatus(modem: HalSimulatedState, side: HalSimulatedSide): string[] {
  const { demodulator, modulator } = modem;
  const channel = modem[side];
  const receives = side === "demodulator";
  const rows = {
    MARK: `${channel.mark} Hz`,
    SPACE: `${channel.space} Hz`,
    CENTER: `${centerOf(channel)} Hz`,
    SHIFT: `${shiftOf(channel)} Hz`,
    RATE: `${channel.baud} Baud`,
    MODE: receives ? demodulator.mode.toUpperCase().replace("-", " ") : "FSK",
    POLARITY: channel.polarity.toUpperCase(),
    HOLD: onOff(channel.hold),
    ...(receives
      ? {
          CODE: demodulator.wordLength === 0 ? "SYNC" : `ASYNC - ${demodulator.wordLength} LEVEL`,
          REGEN: onOff(demodulator.regeneration),
          DIVERSITY: onOff(demodulator.diversity),
          AMH: demodulator.autoMarkHold ? "ENABLED" : "DISABLED",
        }
      : { MUTE: onOff(modulator.mute) }),
    CONTROL: modem.isRemote(side) ? "REMOTE" : "LOCAL",
  };
  return [
    TITLE,
    `${side.toUpperCase()} STATUS`,
    `UNIT - ${modem.unit}    CHANNEL - ${receives ? 1 : 2}    (${address(modem, side)})`,
    RULE,
    ...Object.entries(rows).map(([name, value]) => `${name.padEnd(16)}= ${value}`),
  ];
}

export function controlOptions(modem: HalSimulatedState, baud: number): string[] {
  const invalid = (name: HalSimulatedSwitch): boolean => modem.invalidSwitches.includes(name);
  const mark = (name: HalSimulatedSwitch): string =>
    invalid(name) ? " <<-- ERROR:INVALID SETTING" : "";
  const delay = invalid("keyline-delay") ? "02_0" : "0250";
  return [
    TITLE,
    "CONTROL OPTIONS",
    "PORT JUMPER SETTINGS",
    RULE,
    "DATA I/O PORT INPUT [J2] = RS-232",
    "REMOTE CONTROL PORT [J7] = RS-232",
    "",
    "CONTROL BOARD SWITCH SETTINGS",
    RULE,
    `KEYLINE DELAY [SW1-SW2] = ${delay} ms${mark("keyline-delay")}`,
    `REMOTE CONTROL RATE [SW3] = ${String(baud).replace(/\B(?=\d{3}$)/, ",")} Baud${mark("rate")}`,
    `UNIT NUMBER [SW4] = ${modem.unit}${mark("unit")}`,
    `DEMODULATOR CHANNEL (CH 1) = ${address(modem, "demodulator")}`,
    `MODULATOR CHANNEL (CH 2) = ${address(modem, "modulator")}`,
  ];
}

export function signalStatus(modem: HalSimulatedState): string[] {
  const { signal } = modem;
  const loopbackDbm = LOOPBACK_DBM.get(modem.test);
  const row = (name: string, value: string): string => `${name.padEnd(23)}=   ${value}`;
  const level = String(Math.round(loopbackDbm ?? signal.levelDbm)).padStart(3);
  return [
    TITLE,
    "SIGNAL STATUS",
    RULE,
    row("DATA I/O TXD INPUT", signal.txd.toUpperCase()),
    row("DEMOD RXD OUTPUT", (loopbackDbm === undefined ? signal.rxd : signal.txd).toUpperCase()),
    row("DATA I/O RTS INPUT", onOff(signal.rts)),
    row("REMOTE PORT BUSY IN", "OFF"),
    "",
    row("RECEIVE SIGNAL LEVEL", `${level} dBm`),
    row("LOSS OF SIGNAL (LOS)", onOff(loopbackDbm === undefined && signal.lossOfSignal)),
    "",
    testStatus(modem),
  ];
}

/** The date and the checksum are blank in the manual too. */
export const SYSTEM_INFORMATION: readonly string[] = [
  TITLE,
  "SYSTEM INFORMATION",
  RULE,
  "FIRMWARE VERSION = 1.7",
  "VERSION DATE =",
  "VERSION CHECKSUM =",
  "",
  "RTS-CTS DELAY = 200 ms",
  "",
  "DIVERSITY OPTION = NOT INSTALLED",
];

export function testStatus({ test }: HalSimulatedState): string {
  return test === undefined || test === "self-test" ? "BIT: No Test Active." : TEST_TEXTS[test];
}
