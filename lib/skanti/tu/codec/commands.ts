// The transceiver unit's command table and its two capability matrices. We use a command's long
// form where one lost character would turn the short form into another command. For example, LO
// (low power) would become L, which selects LSB.
import { invalidInput } from "../../../core/errors";
import { listOf } from "../../../core/values";
import type { SkantiCommand, SkantiCommandValues, SkantiSwitch } from "../../control-values";
import { unsupported } from "../../errors";
import type { SkantiSettings } from "../../types";
import {
  digitsOf,
  ENTRY_STEP_HZ,
  FINE_STEP_HZ,
  HF_BAND,
  SKANTI_AGCS,
  SKANTI_FILTERS,
  type SkantiAgc,
  type SkantiChannel,
  type SkantiFilter,
  type SkantiMode,
  type SkantiPower,
  type TunePlan,
} from "../../values";

export interface TuCommand {
  readonly text: string;
  /** It has an effect each time, so it is not sent again after an unknown outcome. */
  readonly once?: boolean;
}

export const COMMANDS = {
  configuration: "C",
  version: "VERSION",
  help: "HELP",
  bfoReport: "B?",
  rxReport: "Z?",
  txReport: "T?",
  transmitterOn: "XON",
  transmitterOff: "XOFF",
  txTune: "XT",
  selfCheck: "CC",
  resetScan: "SC",
  stepScan: "SC#",
} as const;

const MODES: Readonly<Record<SkantiMode, string>> = {
  usb: "J",
  lsb: "L",
  am: "H",
  telex: "F",
  r3e: "R",
  cw: "A1",
  mcw: "A2",
};

const EMISSIONS = { usb: "J3E", lsb: "LSB", am: "H3E", r3e: "R3E" } as const;

const FILTERS: Readonly<Record<SkantiFilter, string>> = {
  wide: "W",
  intermediate: "I",
  narrow: "N",
  "very-narrow": "V",
};

const POWERS: Readonly<Record<SkantiPower, string>> = {
  low: "LOW",
  "low-medium": "MLOW",
  medium: "M",
  "medium-full": "FMED",
  full: "FULL",
};

export const TUNE_STEPS = { 10: "TUS", 100: "TUN", 1000: "TUF" } as const;

interface Capabilities {
  readonly filter: readonly SkantiFilter[];
  readonly agc: readonly SkantiAgc[];
}

const SIDEBAND: Capabilities = { filter: ["intermediate"], agc: SKANTI_AGCS };
const TELEGRAPHY: Capabilities = { filter: SKANTI_FILTERS, agc: SKANTI_AGCS };
const MATRICES: Readonly<Record<SkantiMode, Capabilities>> = {
  usb: SIDEBAND,
  lsb: SIDEBAND,
  r3e: SIDEBAND,
  am: { filter: ["wide"], agc: ["fast", "off"] },
  mcw: TELEGRAPHY,
  cw: TELEGRAPHY,
  telex: { filter: ["very-narrow"], agc: ["fast"] },
};

export function checkMatrices(mode: SkantiMode, wanted: SkantiSettings): void {
  for (const setting of ["filter", "agc"] as const) {
    const allowed: readonly string[] = MATRICES[mode][setting];
    const value = wanted[setting];
    if (value === undefined || allowed.includes(value)) continue;
    throw invalidInput(`In mode ${mode} the ${setting} must be ${listOf(allowed)}, not ${value}`);
  }
}

function switched(on: string, off: string): (value: SkantiSwitch) => TuCommand {
  return (value) => {
    if (value === "toggle") throw unsupported("toggles", "tu");
    return { text: value === "on" ? on : off };
  };
}

export function stepped(command: string, sign: "+" | "-"): (times: number) => TuCommand {
  return (times) => ({ text: command + sign.repeat(times), once: true });
}

/** The tuning steps are not here, as they depend on the tune rate. */
export const TU_COMMANDS: {
  readonly [Command in SkantiCommand]?: (value: SkantiCommandValues[Command]) => TuCommand;
} = {
  "rx-mode": (mode) => ({ text: `RX ${EMISSIONS[mode]}` }),
  "tx-mode": (mode) => ({ text: `TX ${EMISSIONS[mode]}` }),
  bfo: (hz) => ({ text: `B=${hz / ENTRY_STEP_HZ}` }),
  "bfo-up": stepped("B", "+"),
  "bfo-down": stepped("B", "-"),
  agc(agc) {
    if (agc === "on") throw unsupported('AGC "on" beside "slow" and "fast"', "tu");
    return { text: { slow: "AS", fast: "AA", off: "AGC OFF" }[agc] };
  },
  "sensitivity-up": stepped("S", "+"),
  "sensitivity-down": stepped("S", "-"),
  "rf-amplifier": switched("RFAMP", "RFAMP OFF"),
  attenuator: switched("AT", "AO"),
  duplex: switched("DX", "SX"),
  transmitter: switched(COMMANDS.transmitterOn, COMMANDS.transmitterOff),
  "dummy-load": switched("DUMMY", "DO"),
  "power-limit": (limit) => ({ text: `P${limit}` }),
  "ct-power": (power) => ({ text: power === "full" ? "FUC" : "CT" }),
  meter: (unit) => ({ text: unit === "watts" ? "WA" : "AMP" }),
  "telex-shift": (hz) => ({ text: `TELEX ${hz}` }),
  "telex-frequency": (kind) => ({ text: `TELEX ${kind.toUpperCase()}` }),
};

export function tuneCommands({ frequency, txFrequency, mode, filter, power }: TunePlan): string[] {
  const fineSteps = ((frequency ?? 0) % ENTRY_STEP_HZ) / FINE_STEP_HZ;
  return [
    frequency && `Z${digitsOf(frequency)}`,
    txFrequency && `T${digitsOf(txFrequency)}`,
    mode && MODES[mode],
    filter && FILTERS[filter],
    power && POWERS[power],
    fineSteps && stepped(TUNE_STEPS[FINE_STEP_HZ], "+")(fineSteps).text,
  ].filter((command) => typeof command === "string");
}

/** The manual does not give the layout of the pairs. */
export function fillCommand(channels: readonly SkantiChannel[]): string {
  const pairs = channels.map(
    ({ frequency, txFrequency }) =>
      `Z${digitsOf(frequency)}T${digitsOf(txFrequency ?? HF_BAND[0])}`,
  );
  return `FI${pairs.join("")}`;
}
