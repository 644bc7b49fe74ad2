import { OptoDriver } from "../../lib/opto";
import { OPTO_BAUD_RATES, OPTO_DEFAULT_BAUD } from "../../lib/opto/values";
import { defineConnection } from "../framework";
import { simulations } from "./simulations";

export const connection = defineConnection({
  type: "opto-connection",
  device: "OptoScan535",
  bauds: OPTO_BAUD_RATES,
  defaultBaud: OPTO_DEFAULT_BAUD,
  open: (options) => new OptoDriver(options),
  simulations,
});
