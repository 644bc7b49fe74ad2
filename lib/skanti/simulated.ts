import { secondFunctionsOpenedBy } from "./cu/codec/commands";
import type { Setup, SkantiOptions } from "./options";
import { SkantiCuSimulator, SkantiTuSimulator } from "./simulator";

/** The radio behind `sim` or `sim:NAME`, set up as the connection says that it is. */
export function simulatorFor(
  { baud, protocol, secondFunctionKeys }: Setup,
  { clock }: SkantiOptions,
): SkantiCuSimulator | SkantiTuSimulator {
  if (protocol === "tu") return new SkantiTuSimulator({ clock, baud });
  const secondFunctions = secondFunctionsOpenedBy(secondFunctionKeys);
  return new SkantiCuSimulator({ clock, baud, secondFunctions });
}
