import type { Setup, TaitOptions } from "./options";
import { TaitSimulator } from "./simulator";

const IDENTITY = /^[A-Z0-9*]{8}$/i;

/** The radio behind `sim` or `sim:NAME`, programmed as the connection says that it is. */
export function simulatorFor(
  name: string | undefined,
  { baud, transparentBaud, powerUpMode, flowControl, sdmCallerId }: Setup,
  { clock, simulatedCcdi }: TaitOptions,
): TaitSimulator {
  return new TaitSimulator({
    clock,
    ccdi: simulatedCcdi,
    baud,
    transparentBaud,
    powerUpMode,
    flowControl,
    identity: name !== undefined && IDENTITY.test(name) ? name.toUpperCase() : undefined,
    // Flows that lack the setting rely on a simulated radio naming itself. CCDI 2 has no command
    // for it, so there it is programmed.
    sendsCaller: sdmCallerId === undefined || (sdmCallerId === "on" && Number(simulatedCcdi) === 2),
  });
}

/** The default of `sdmOverwrite`. Unlike a real radio, a simulated one shows its programming. */
export function ringsOnlyWhenStored(simulator: unknown): boolean {
  if (!(simulator instanceof TaitSimulator)) return false;
  return simulator.programming.fullBuffer !== "refuse-and-ring";
}
