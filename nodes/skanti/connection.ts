import { RadioError } from "../../lib/core/errors";
import { SkantiCuSimulator, SkantiDriver, type SkantiSimulator } from "../../lib/skanti";
import {
  parseRxFrequency,
  parseSecondFunctionKeys,
  SKANTI_BAUDS,
  SKANTI_DEFAULT_BAUD,
  SKANTI_PARITIES,
  SKANTI_PROTOCOLS,
} from "../../lib/skanti/values";
import {
  commandFor,
  defineConnection,
  type Form,
  numberIn,
  oneOf,
  TRUE_OR_FALSE,
} from "../framework";
import { onCu } from "./fields";

const simulation = commandFor<SkantiSimulator>();
const ON = { ...TRUE_OR_FALSE, default: true } as const;

function panelIsDead(): RadioError {
  return new RadioError("REJECTED", "The panel is dead: the radio is off, or in remote priority.");
}

function controlUnitOf(radio: SkantiSimulator): SkantiCuSimulator {
  if (radio instanceof SkantiCuSimulator) return radio;
  throw new RadioError("UNSUPPORTED", "The transceiver unit has no panel.");
}

export const connection = defineConnection({
  type: "skanti-connection",
  device: "Skanti TRP8000",
  bauds: SKANTI_BAUDS,
  defaultBaud: SKANTI_DEFAULT_BAUD,
  settings: {
    protocol: {
      label: "Protocol",
      help: "Whether the cable goes to the CU8000R control unit or straight to the transceiver unit.",
      ...oneOf(SKANTI_PROTOCOLS),
      choices: [
        { value: "cu", label: "cu (control unit)" },
        { value: "tu", label: "tu (transceiver unit)" },
      ],
      default: "cu",
    },
    parity: {
      label: "Parity",
      help:
        "The radio uses 7 data bits and odd parity. A port or a serial server that stays at 8 bits " +
        "is recognised, and the parity bit is then made in software. Choose `software` for one " +
        "that still does not answer, or to have damaged characters noticed: the port then runs " +
        "at 8N1.",
      ...oneOf(SKANTI_PARITIES),
      choices: [
        { value: "auto", label: "auto (7O1 if the port can)" },
        { value: "software", label: "software (the port runs at 8N1)" },
      ],
      default: "auto",
    },
    readBack: {
      label: "Read back each tuning",
      help:
        "Has the control unit report its frequencies after each tuning, and tunes again if they " +
        "differ. It takes 2 s more at 300 baud, and needs software 92 or later. It is on in a " +
        "new connection.",
      ...TRUE_OR_FALSE,
      default: false,
      initial: true,
      showWhen: (form: Form) => form.value("protocol") !== "tu",
    },
    secondFunctionKeys: {
      label: "Second function keys",
      help:
        "The characters of the keys that open a second function, from the radio's technical " +
        "manual. The function's number and ENTER are added. Only the versions, the self-test and " +
        "reading the BFO need them. Do not guess: some keys store to memory.",
      parse: parseSecondFunctionKeys,
      placeholder: "none",
      showWhen: (form: Form) => form.value("protocol") !== "tu",
    },
  },
  open: (options, { protocol, parity, readBack, secondFunctionKeys }) =>
    new SkantiDriver({ ...options, protocol, parity, readBack, secondFunctionKeys }),
  simulations: {
    signal: simulation({
      help: "The receiver's bar graph shows this strength, from 0 to 20.",
      value: { ...numberIn({ min: 0, max: 20, step: 1 }), default: 12 },
      run: (radio, strength) => radio.setSignal(strength),
    }),
    "high-swr": simulation({
      help: "The SWR rises above 4, or falls again.",
      value: ON,
      run: (radio, isHigh) => radio.setHighSwr(isHigh),
    }),
    "reduced-power": simulation({
      help: "The amplifier reduces its power to protect itself, or restores it.",
      value: ON,
      run: (radio, isReduced) => radio.setReducedPower(isReduced),
    }),
    "tuner-fault": simulation({
      help: "Every tuning of the antenna fails, or works again.",
      value: ON,
      run: (radio, isFaulty) => radio.setTunerFault(isFaulty),
    }),
    reset: simulation({
      help: "The radio resets after a fatal error, and is deaf for 3 s.",
      run: (radio) => radio.reset(),
    }),
    busy: simulation({
      help: "The radio's buffer is full for this long: `cu` answers NAK, and `tu` sends XOFF.",
      value: { ...numberIn({ min: 0, max: 3_600_000, unit: "ms" }), default: 500 },
      run: (radio, ms) => radio.pause(ms),
    }),
    "drop-tuning": simulation({
      help: "The radio misses the end of the next entry, and so resets and drops it. `cu` only.",
      showWhen: onCu,
      run: (radio) => controlUnitOf(radio).missNextEnter(),
    }),
    "operator-tunes": simulation({
      help: "The operator enters this frequency at the panel.",
      value: { parse: parseRxFrequency, required: true, placeholder: "4125 kHz" },
      run(radio, hz) {
        if (!radio.operatorTunes(hz)) throw panelIsDead();
      },
    }),
    "operator-entry": simulation({
      help: "The operator leaves an entry half made at the panel, or finishes it. `cu` only.",
      value: ON,
      showWhen: onCu,
      run(radio, begins) {
        const unit = controlUnitOf(radio);
        if (!begins) unit.operatorEndsEntry();
        else if (!unit.operatorStartsEntry()) throw panelIsDead();
      },
    }),
  },
});
