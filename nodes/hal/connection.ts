import { HalDriver } from "../../lib/hal";
import { DEFAULT_HAL_BAUD, HAL_BAUD_RATES } from "../../lib/hal/values";
import { defineConnection, TRUE_OR_FALSE } from "../framework";
import { simulations } from "./simulations";

export const connection = defineConnection({
  type: "hal-connection",
  device: "HAL ST-8000A",
  bauds: HAL_BAUD_RATES,
  defaultBaud: DEFAULT_HAL_BAUD,
  settings: {
    rtscts: {
      label: "Hardware flow control",
      help: "Sends only while CTS is on. Tick it only if the cable carries UNIT BUSY OUT to CTS.",
      ...TRUE_OR_FALSE,
      default: false,
    },
    localOnClose: {
      label: "Give LOCAL back on closing",
      help: "When the flow stops, unlocks the keypad of each unit that it has put in REMOTE.",
      ...TRUE_OR_FALSE,
      default: false,
    },
  },
  open: (options, { rtscts, localOnClose }) => new HalDriver({ ...options, rtscts, localOnClose }),
  simulations,
});
