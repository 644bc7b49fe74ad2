import { RadioError } from "../core/errors";
import { GaveWay } from "../link/exchange";
import type { SkantiLink } from "./dialect";
import type { Transmitter } from "./types";
import type { SkantiProtocol } from "./values";

export const DEVICE = "Skanti TRP8000";

export function refuseWhileKeyed(link: SkantiLink, what: string, ...except: Transmitter[]): void {
  const keyed = link.transmitters.names.find((name) => !except.some((each) => each === name));
  if (keyed === undefined) return;
  throw new RadioError(
    "REJECTED",
    `${what} is refused while the ${DEVICE} is keyed (${keyed}). Release or stop that first.`,
  );
}

export function unsupported(what: string, protocol: SkantiProtocol): RadioError {
  const other = protocol === "cu" ? "tu" : "cu";
  return new RadioError(
    "UNSUPPORTED",
    `The ${protocol} protocol has no ${what}. It needs a connection with the ${other} protocol.`,
  );
}

export function senseless(what: string, text: string): RadioError {
  return new RadioError(
    "PROTOCOL",
    `The ${DEVICE} sent ${JSON.stringify(text)} as ${what}, which makes no sense. ` +
      `Check the cable for noise.`,
  );
}

export function parsed<T>(text: string, parse: (text: string) => T | undefined): T {
  const value = parse(text);
  if (value === undefined) throw senseless("its reply", text);
  return value;
}

export function tunerFailed(how: string): RadioError {
  const advice = "Check the antenna and the tuner before transmitting.";
  return new RadioError("REJECTED", `The antenna tuner of the ${DEVICE} ${how}. ${advice}`);
}

/** A failure after which a job does not try again. */
export class GaveUp extends RadioError {}

export function endsTheJob(error: unknown): boolean {
  return error instanceof GaveUp || error instanceof GaveWay;
}
