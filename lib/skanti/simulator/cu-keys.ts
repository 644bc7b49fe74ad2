import {
  CAPABILITIES,
  clamp,
  type SkantiSimulatedMode,
  type SkantiSimulatedTransceiver,
} from "./transceiver";

type Key = (radio: SkantiSimulatedTransceiver) => boolean;
type Switch = "speaker" | "rfAmplifier" | "attenuator" | "squelch" | "transmitterOn";

// On a real unit the fourth tune rate is programmable at the panel.
const TUNE_STEPS_HZ = [10, 100, 1000, 5000];

function toggle(name: Switch): Key {
  return (radio) => radio.set({ [name]: !radio.settings[name] });
}

function tuneStep(direction: number): Key {
  return (radio) => radio.stepReceiver(direction * (TUNE_STEPS_HZ[radio.settings.tuneRate] ?? 0));
}

function step(name: "volumeAttenuation" | "dimmer", by: number, max: number): Key {
  return (radio) => radio.set({ [name]: clamp(radio.settings[name] + by, 0, max) });
}

// The manual does not say what the fast select keys set beside the frequency. The modes used here
// are the distress emissions of 1985.
function fastSelect(hz: number, mode: SkantiSimulatedMode): Key {
  return (radio) => {
    radio.tune(hz, radio.canTransmit(hz) ? hz : undefined);
    radio.selectMode(mode);
    return radio.set({ duplex: false, power: "full" });
  };
}

/** The keys of manual 4.2 and 4.3.1 that do nothing but change a setting. */
export const SETTING_KEYS: Readonly<Record<string, Key>> = {
  "=": tuneStep(-1),
  ">": tuneStep(1),
  "?": (radio) => radio.set({ tuneRate: (radio.settings.tuneRate + 1) % TUNE_STEPS_HZ.length }),
  B: (radio) => radio.set({ filter: "wide" }),
  C: (radio) => radio.set({ filter: "intermediate" }),
  D: (radio) => radio.set({ filter: "narrow" }),
  E: (radio) => radio.set({ filter: "very-narrow" }),
  F: toggle("speaker"),
  G: toggle("rfAmplifier"),
  H: toggle("attenuator"),
  I: toggle("squelch"),
  J: (radio) =>
    radio.settings.agc !== "off" || radio.set({ agc: CAPABILITIES[radio.settings.mode].agc[0] }),
  K: (radio) => radio.set({ agc: "fast" }),
  L: (radio) => radio.set({ agc: "slow" }),
  M: (radio) => radio.set({ agc: "off" }),
  N: (radio) => radio.stepSensitivity(-1),
  O: (radio) => radio.stepSensitivity(1),
  P: step("volumeAttenuation", 1, 99),
  Q: step("volumeAttenuation", -1, 99),
  S: (radio) => radio.selectPower("low"),
  T: (radio) => radio.selectPower("low-medium"),
  U: (radio) => radio.selectPower("medium"),
  V: (radio) => radio.selectPower("medium-full"),
  W: (radio) => radio.selectPower("full"),
  X: (radio) => radio.selectMode("usb"),
  Y: (radio) => radio.selectMode("lsb"),
  Z: (radio) => radio.selectMode("am"),
  "[": (radio) => radio.selectMode("telex"),
  "\\": (radio) => radio.selectMode("r3e"),
  "]": (radio) => radio.selectMode("cw"),
  "^": (radio) => radio.selectMode("mcw"),
  _: fastSelect(2_182_000, "am"),
  "`": fastSelect(500_000, "mcw"),
  g: (radio) => radio.selectDuplex(!radio.settings.duplex),
  h: step("dimmer", -1, 5),
  i: step("dimmer", 1, 5),
  j: toggle("transmitterOn"),
  k: (radio) => radio.set({ speaker: true }),
  l: (radio) => radio.set({ speaker: false }),
  m: (radio) => radio.set({ rfAmplifier: true }),
  n: (radio) => radio.set({ rfAmplifier: false }),
  o: (radio) => radio.set({ attenuator: true }),
  p: (radio) => radio.set({ attenuator: false }),
  q: (radio) => radio.set({ squelch: true }),
  r: (radio) => radio.set({ squelch: false }),
  s: (radio) => radio.selectDuplex(true),
  t: (radio) => radio.selectDuplex(false),
  u: (radio) => radio.set({ transmitterOn: true }),
  v: (radio) => radio.set({ transmitterOn: false }),
};

type NumberKey = (radio: SkantiSimulatedTransceiver, value: number) => boolean;

function upTo(
  max: number,
  name: "tuneRate" | "volumeAttenuation" | "dimmer" | `${"option" | "preset" | "guard"}Register`,
): NumberKey {
  return (radio, value) => value >= 0 && value <= max && radio.set({ [name]: Math.abs(value) });
}

/** The commands of manual 4.3.2, which take a signed number and ENTER. */
export const NUMBER_KEYS: Readonly<Record<string, NumberKey>> = {
  w: upTo(3, "tuneRate"),
  x: (radio, value) => radio.setBfo(value * 100),
  y: upTo(99, "volumeAttenuation"),
  z: upTo(5, "dimmer"),
  "{": upTo(255, "optionRegister"),
  "|": upTo(255, "presetRegister"),
  "}": upTo(255, "guardRegister"),
};
