import { RadioError } from "../../lib/core/errors";
import { SkantiCuSimulator, SkantiDriver, type SkantiSimulator } from "../../lib/skanti";
import {
  parseRxFrequency,
  parseSecondFunctionKeys,
  SKANTI_BAUDS,
  SKANTI_DEFAULT_BAUD,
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
  open: (options, { protocol, secondFunctionKeys }) =>
    new SkantiDriver({ ...options, protocol, secondFunctionKeys }),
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
        if (!(radio instanceof SkantiCuSimulator)) {
          throw new RadioError("UNSUPPORTED", "The transceiver unit has no panel.");
        }
        if (!begins) radio.operatorEndsEntry();
        else if (!radio.operatorStartsEntry()) throw panelIsDead();
      },
    }),
  },
});
