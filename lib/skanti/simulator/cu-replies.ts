import type { SkantiSimulatedWarnings } from "./simulator";
import type { SkantiSimulatedSettings, SkantiSimulatedTransceiver } from "./transceiver";

export const CU_VERSIONS = { 80: "*V850709-800>", 92: "*V870101-920>" };
export const TU_VERSION = "*V831209-020>";

const NO_SIGNAL = 96;

/** Each warning's character when normal and when not, in the order in which they are read out. */
const WARNING_CHARACTERS = [
  ["reducedPower", "y", "z"],
  ["highSwr", "w", "x"],
  ["tuningFailed", "u", "v"],
] as const;

export function digits(value: number, length: number): string {
  return String(value).padStart(length, "0");
}

export function bfoReply({ bfo }: SkantiSimulatedSettings): string {
  return `${bfo < 0 ? "-" : "+"}${digits(Math.abs(bfo) / 100, 2)}`;
}

export function configurationReply(radio: SkantiSimulatedTransceiver): string {
  return `*X${radio.configuration.filters.toSorted().join("")}${radio.optionLabels()}>`;
}

/** The answer of software 92 to `)`. Positions whose meaning is unknown hold zeros. */
export function stateReply(settings: SkantiSimulatedSettings): string {
  const fields = [
    "00",
    digits(Math.floor(settings.rxFrequency / 100), 6),
    digits(Math.floor(settings.txFrequency / 100), 6),
    ["usb", "r3e", "am", "cw", "mcw", "telex", "lsb"].indexOf(settings.mode),
    "00",
    settings.tuneRate,
    "000",
    ["intermediate", "wide", "narrow", "very-narrow"].indexOf(settings.filter),
    ["slow", "fast", "off"].indexOf(settings.agc),
    Number(settings.rfAmplifier) + 2 * Number(settings.attenuator),
    // The codes of the two levels that only 750 W units have are unknown.
    ["full", "medium", "low", "low-medium", "medium-full"].indexOf(settings.power),
    Number(settings.duplex) + 2 * Number(settings.squelch),
  ];
  return `${fields.join("")}>`;
}

/**
 * The continuous status readout of manual 4.5.2. Each call of the result gives the next character.
 */
export function statusReadout(
  warnings: Readonly<SkantiSimulatedWarnings>,
  meters: () => { rx: number; tx: number },
): () => string {
  const told: SkantiSimulatedWarnings = {
    highSwr: false,
    reducedPower: false,
    tuningFailed: false,
  };
  let strengthsSent = 0;
  return () => {
    for (const [warning, normal, abnormal] of WARNING_CHARACTERS) {
      if (told[warning] === warnings[warning]) continue;
      told[warning] = warnings[warning];
      return told[warning] ? abnormal : normal;
    }
    const { rx, tx } = meters();
    return String.fromCharCode(NO_SIGNAL + (strengthsSent++ % 2 === 0 ? rx : tx));
  };
}
