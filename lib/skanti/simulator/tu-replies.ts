import type { SkantiSimulatedSettings, SkantiSimulatedTransceiver } from "./transceiver";

export const EMISSIONS = {
  usb: "J3E",
  r3e: "R3E",
  am: "H3E",
  cw: "A1A",
  mcw: "A2A",
  telex: "F1B",
  lsb: "LSB",
} as const;

// The manual shows one value of each field: INTERM, MAX and SMPLX. The others are inferred.
const BANDWIDTHS = {
  wide: "WIDE",
  intermediate: "INTERM",
  narrow: "NARROW",
  "very-narrow": "VNARROW",
};
const POWERS = {
  low: "LOW",
  "low-medium": "MLOW",
  medium: "MED",
  "medium-full": "FMED",
  full: "MAX",
};

export const VERSION = ["*VERSION 831209-2.0"];

export const HELP = [
  "COMMAND MENU FOR TU 8XXX:",
  "RX 23496.5(Z234965), TX 23493.0(T234930), BFO=+1.6(B=16)",
  "J3E(J), R3E(R), H3E(H), A1A(A1), A2A(A2), F1B(F), LSB(L)",
  "RX J3E(ZJ), RX R3E(ZR), RX H3E(ZH), RX LSB(ZL)",
  "TX J3E(TJ), TX R3E(TR), TX H3E(TH), TX LSB(TL)",
  "WIDE(W), INT(I), NARR(N), VNARR(V)",
  "ATT(AT), ATT OFF(AO), RFAMP(RF), RFAMP OFF(RO), AGC SLOW(AS), AGC FAST(AA), AGC OFF(AF)",
  "TUNE S+(TUS+), TUNE -(TUN-), TUNE F+(TUF+)",
  "SPLX(SX), DPLX(DX)",
  "XON(XN), XOFF(XF), XTUNE(XT), LOW(LO), MED(M), FULL(FU)",
  "CHECK 12(CC12), CONFIG(C), VERSION(VS)",
  "FILL..(FI..), SCAN ##(SC##)",
  "TELEX 1700(TL17)",
  "CT(CT), PWR 100(P100)",
  "BFO?(B?), TX?(T?), RX?(Z?), HELP(HL)",
];

function kilohertz(hz: number): string {
  return `${(hz / 1000).toFixed(2)} KHZ`;
}

function onOff(on: boolean): string {
  return on ? "ON" : "OFF";
}

function modeLine(
  { duplex }: SkantiSimulatedSettings,
  mode: SkantiSimulatedSettings["mode"],
): string {
  return `MODE = ${duplex ? "DUPLX" : "SMPLX"}, ${EMISSIONS[mode]}`;
}

export function configurationLines(radio: SkantiSimulatedTransceiver): string[] {
  // The manual's example repeats the X before the fifth filter.
  const filters = radio.configuration.filters.toSorted().join("").replace("5", "X5");
  return [`*X${filters}${radio.optionLabels()}`];
}

export function bfoLines({ bfo }: SkantiSimulatedSettings): string[] {
  return [`BFOFRQ= ${bfo < 0 ? "-" : "+"}${(Math.abs(bfo) / 1000).toFixed(1)} KHZ`];
}

export function transmitterLines(settings: SkantiSimulatedSettings): string[] {
  return [
    `TXFRQ = ${kilohertz(settings.txFrequency)}`,
    modeLine(settings, settings.txMode),
    `POWER = ${POWERS[settings.power]}`,
    `STATUS= ${onOff(settings.transmitterOn)}`,
  ];
}

export function receiverLines(settings: SkantiSimulatedSettings): string[] {
  const { agc, rfAmplifier, attenuator } = settings;
  return [
    `RXFRQ = ${kilohertz(settings.rxFrequency)}`,
    modeLine(settings, settings.mode),
    `BANDW = ${BANDWIDTHS[settings.filter]}`,
    `STATUS= AGC ${agc.toUpperCase()}, RFAMP ${onOff(rfAmplifier)}, ATT ${onOff(attenuator)}`,
  ];
}
