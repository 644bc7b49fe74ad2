import { secondFunctionsOpenedBy } from "./cu/codec/commands";
import type { Setup, SkantiOptions } from "./options";
import { SkantiCuSimulator, SkantiTuSimulator } from "./simulator";

/** The radio behind `sim` or `sim:NAME`, set up as the connection says that it is. */
export function simulatorFor(
  { baud, protocol, secondFunctionKeys, parity }: Setup,
  { clock }: SkantiOptions,
): SkantiCuSimulator | SkantiTuSimulator {
  const eightBitPort = parity === "software";
  if (protocol === "tu") return new SkantiTuSimulator({ clock, baud, eightBitPort });
  const secondFunctions = secondFunctionsOpenedBy(secondFunctionKeys);
  return new SkantiCuSimulator({ clock, baud, eightBitPort, secondFunctions });
}
