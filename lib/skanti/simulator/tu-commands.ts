import {
  CAPABILITIES,
  type SkantiSimulatedAgc,
  type SkantiSimulatedFilter,
  type SkantiSimulatedMode,
  type SkantiSimulatedSettings,
  type SkantiSimulatedTransceiver,
} from "./transceiver";
import {
  bfoLines,
  configurationLines,
  EMISSIONS,
  HELP,
  receiverLines,
  transmitterLines,
  VERSION,
} from "./tu-replies";

/**
 * True for a command that was carried out, false for an illegal one, or the answer's text lines.
 */
export type Outcome = boolean | readonly string[];

type Action = (radio: SkantiSimulatedTransceiver, parameter: string) => Outcome;

/**
 * The pattern matches a command's long and short forms, without spaces. Its capturing group, if it
 * has one, is the parameter.
 */
type Command = readonly [pattern: string, action: Action];

function set(changes: Partial<SkantiSimulatedSettings>): Action {
  return (radio) => radio.set(changes);
}

function selectFilter(filter: SkantiSimulatedFilter): Action {
  return (radio) =>
    CAPABILITIES[radio.settings.mode].filters.includes(filter) && radio.set({ filter });
}

function selectAgc(agc: SkantiSimulatedAgc): Action {
  return (radio) => CAPABILITIES[radio.settings.mode].agc.includes(agc) && radio.set({ agc });
}

/** Each + is a step up, and each - a step down. */
function netSteps(signs: string): number {
  return signs.length - 2 * signs.replaceAll("+", "").length;
}

function stepReceiver(hz: number): Action {
  return (radio, signs) => radio.stepReceiver(hz * netSteps(signs));
}

// The manual leaves the layout of the pairs open. They are taken to be RX and TX entries.
function fill(radio: SkantiSimulatedTransceiver, entries: string): boolean {
  const pairs = [...entries.matchAll(/(?:RX|Z)(\d+)(?:TX?(\d+))?/g)].map(([, rx, tx]) => ({
    rxFrequency: Number(rx) * 100,
    txFrequency: tx === undefined ? undefined : Number(tx) * 100,
  }));
  return radio.fillScanBuffer(pairs);
}

function scan(radio: SkantiSimulatedTransceiver, steps: string): boolean {
  return steps === "" ? radio.rewindScanBuffer() : [...steps].every(() => radio.stepScanBuffer());
}

function modeCommands(mode: SkantiSimulatedMode, short: string): Command[] {
  const long = EMISSIONS[mode];
  const both: Command = [`${long}|${short}`, (radio) => radio.selectMode(mode)];
  if (mode === "cw" || mode === "mcw" || mode === "telex") return [both];
  return [
    both,
    [`RX${long}|Z${short}`, (radio) => radio.selectRxMode(mode)],
    [`TX${long}|T${short}`, set({ txMode: mode })],
  ];
}

const COMMANDS: readonly Command[] = [
  ["", () => true],
  ["(?:RX|Z)(\\d{1,6})", (radio, digits) => radio.tune(Number(digits) * 100, undefined)],
  ["TX?(\\d{1,6})", (radio, digits) => radio.tune(undefined, Number(digits) * 100)],
  ["(?:BFO|B)=([+-]?\\d{1,2})", (radio, digits) => radio.setBfo(Number(digits) * 100)],
  ...modeCommands("usb", "J"),
  ...modeCommands("r3e", "R"),
  ...modeCommands("am", "H"),
  ...modeCommands("cw", "A1"),
  ...modeCommands("mcw", "A2"),
  ...modeCommands("telex", "F"),
  ...modeCommands("lsb", "L"),
  ["WIDE|W", selectFilter("wide")],
  ["INT|I", selectFilter("intermediate")],
  ["NARR|N", selectFilter("narrow")],
  ["VNARR|V", selectFilter("very-narrow")],
  ["ATT|AT", set({ attenuator: true })],
  ["ATTOFF|AO", set({ attenuator: false })],
  ["RFAMP|RF", set({ rfAmplifier: true })],
  ["RFAMPOFF|RO", set({ rfAmplifier: false })],
  ["AGCSLOW|AS", selectAgc("slow")],
  ["AGCFAST|AA", selectAgc("fast")],
  ["AGCOFF|AF", selectAgc("off")],
  ["(?:TUNES|TUS)([+-]+)", stepReceiver(10)],
  ["(?:TUNE|TUN)([+-]+)", stepReceiver(100)],
  ["(?:TUNEF|TUF)([+-]+)", stepReceiver(1000)],
  ["(?:BFO|B)([+-]+)", (radio, signs) => radio.setBfo(radio.settings.bfo + 100 * netSteps(signs))],
  ["(?:SENS|S)([+-]+)", (radio, signs) => radio.stepSensitivity(netSteps(signs))],
  ["SPLX|SX", (radio) => radio.selectDuplex(false)],
  ["DPLX|DX", (radio) => radio.selectDuplex(true)],
  ["XON|XN", set({ transmitterOn: true })],
  ["XOFF|XF", set({ transmitterOn: false })],
  ["LOW|LO", (radio) => radio.selectPower("low")],
  ["MLOW|ML", (radio) => radio.selectPower("low-medium")],
  ["MED|M", (radio) => radio.selectPower("medium")],
  ["FMED|FM", (radio) => radio.selectPower("medium-full")],
  ["FULL|FU", (radio) => radio.selectPower("full")],
  ["DUMMY|DM", set({ dummyLoad: true })],
  ["DUMMYOFF|DO", set({ dummyLoad: false })],
  ["CONFIG|C", configurationLines],
  ["VERSION|VS", () => VERSION],
  ["(?:FILL|FI)((?:(?:RX|Z)\\d{1,6}(?:TX?\\d{1,6})?)+)", fill],
  ["(?:SCAN|SC)(#*)", scan],
  ["TELEX(\\d{1,2})00", (radio, digits) => radio.set({ telexShift: Number(digits) * 100 })],
  ["TL(\\d{1,2})", (radio, digits) => radio.set({ telexShift: Number(digits) * 100 })],
  ["TELEXASSIGNED|TLA", set({ telexFrequency: "assigned" })],
  ["TELEXCARRIER|TLC", set({ telexFrequency: "carrier" })],
  ["CT", set({ ctPower: "reduced" })],
  ["FUC", set({ ctPower: "full" })],
  ["(?:PWR|P)(\\d{1,3})", (radio, digits) => radio.set({ powerLimit: Number(digits) })],
  ["WATT|WA", set({ meter: "watts" })],
  ["AMP|AM", set({ meter: "amps" })],
  ["(?:BFO|B)\\?", ({ settings }) => bfoLines(settings)],
  ["TX?\\?", ({ settings }) => transmitterLines(settings)],
  ["(?:RX|Z)\\?", ({ settings }) => receiverLines(settings)],
  ["HELP|HL", () => HELP],
];

const MATCHERS = COMMANDS.map(([pattern, action]) => ({
  pattern: new RegExp(`^(?:${pattern})$`),
  action,
}));

/** Runs one of the commands that take no time. Returns nothing for a syntax error. */
export function runCommand(
  radio: SkantiSimulatedTransceiver,
  command: string,
): Outcome | undefined {
  for (const { pattern, action } of MATCHERS) {
    const match = pattern.exec(command);
    if (match) return action(radio, match[1] ?? "");
  }
  return undefined;
}
