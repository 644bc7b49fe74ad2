import { OptoDriver } from "../../lib/opto";
import { knownModel, OPTO_MODELS } from "../../lib/opto/tuning";
import { OPTO_BAUD_RATES, OPTO_DEFAULT_BAUD } from "../../lib/opto/values";
import { defineConnection, oneOf } from "../framework";
import { simulations } from "./simulations";

export const connection = defineConnection({
  type: "opto-connection",
  device: "OptoScan",
  bauds: OPTO_BAUD_RATES,
  defaultBaud: OPTO_DEFAULT_BAUD,
  isReceiver: true,
  settings: {
    model: {
      label: "Model",
      help:
        "The bands that the editor allows, and the model on a `sim` port. With `auto` the editor " +
        "allows those of both. A real receiver is taken for the model that it says it is.",
      ...oneOf(["auto", ...OPTO_MODELS]),
      default: "auto",
    },
  },
  open: (options, { model }) => new OptoDriver({ ...options, model: knownModel(model) }),
  simulations,
});
