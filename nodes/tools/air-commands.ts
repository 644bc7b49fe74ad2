// The commands of `radio-sim` that need no device, since they stand for another station.
import { systemClock } from "../../lib/core/clock";
import { RadioError } from "../../lib/core/errors";
import { isPlainObject, keysOf, parseChoice, propertiesOf } from "../../lib/core/values";
import { simulateDscCall } from "../../lib/dsc/simulator";
import { modulatorOfDscCall } from "../../lib/dsc/simulator/audio";
import { composeOnEachBand } from "../../lib/dsc/simulator/compose";
import { parseCallRequest, REQUEST_KEYS, SIMULATED_KINDS } from "../../lib/dsc/simulator/request";
import { modulatorOfNavtex } from "../../lib/navtex/simulator/audio";
import { NAVTEX_REQUEST_KEYS, parseNavtexRequest } from "../../lib/navtex/simulator/request";
import { commandFor, type Commands } from "../framework";
import type { SimulatedAir } from "./simulated-air";

/** The properties of each command's value, and the one that plain text stands for. */
const DETAILS = {
  "dsc-call": { keys: REQUEST_KEYS, main: "kind" },
  "navtex-message": { keys: NAVTEX_REQUEST_KEYS, main: "text" },
} as const;

type AirCommand = keyof typeof DETAILS;

const command = commandFor<SimulatedAir>();

export const AIR_COMMANDS: Commands<SimulatedAir> = {
  "dsc-call": command({
    help:
      "A DSC call comes in. This needs no connection: wire the output to `dsc-parse`, " +
      "or hear the call in a `radio-audio` with the source `sim` on this tab.",
    value: {
      parse: parseCallRequest,
      choices: SIMULATED_KINDS,
      default: "alert",
      typeName: "string | object",
      json: true,
    },
    run(air, value) {
      const result = { command: "dsc-call", value, ...simulateDscCall(value) };
      // A node whose sentences are put to use serves its own tab, and must raise no alarm on another.
      const sources = air.isOutputUsed() ? air.onThisTab() : air.nearest();
      const calls = composeOnEachBand(value, systemClock.date());
      for (const source of sources) {
        // An alert takes over half a minute on MF, and would keep the next call waiting for nobody.
        const heard = air.isOnlyForVhf(source) ? calls.slice(0, 1) : calls;
        source.play(
          heard.map((call) => modulatorOfDscCall(call, { sampleRate: source.sampleRate })),
        );
      }
      return result;
    },
  }),
  "navtex-message": command({
    help: "A NAVTEX message sounds in each `radio-audio` with the source `sim` on this tab. This needs no connection and no wire.",
    value: {
      parse: parseNavtexRequest,
      default: parseNavtexRequest(undefined).text,
      typeName: "string | object",
      json: true,
    },
    run(air, value) {
      const sources = air.nearest();
      if (sources.length === 0) {
        throw new RadioError(
          "NOT_CONNECTED",
          "No radio-audio with the source sim runs on this tab. Add one and wire it to navtex-decode, then deploy.",
        );
      }
      for (const source of sources) {
        source.play([modulatorOfNavtex(value, { sampleRate: source.sampleRate })]);
      }
    },
  }),
};

/** Finds the command in any spelling. */
export function airCommandOf(name: unknown): AirCommand | undefined {
  try {
    return parseChoice(name, "command", keysOf(DETAILS));
  } catch {
    return undefined;
  }
}

/**
 * The command's value, completed from the payload. This lets the form choose the kind of call while
 * the message brings the details, or lets the message bring the kind or the text as plain text.
 */
export function requestedValue(
  name: AirCommand,
  input: { readonly command: unknown; readonly value: unknown },
  payload: unknown,
): unknown {
  const { keys, main } = DETAILS[name];
  const isMain = typeof payload === "string" && payload !== input.command;
  const value = input.value ?? (isMain ? payload : undefined);
  const details = Object.entries(propertiesOf(payload)).filter(([key]) => keys.includes(key));
  if (details.length === 0) return value;
  const chosen = isPlainObject(value) ? value : value !== undefined && { [main]: value };
  return { ...Object.fromEntries(details), ...chosen };
}
