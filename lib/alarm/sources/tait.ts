import { propertiesOf } from "../../core/values";
import { positionOf } from "../position";
import { lineOf, LONGEST, type Properties, type Report } from "../report";

/** Stands for the casualty when the emergency is that of the radio on the cable. */
const OWN_RADIO = "own radio";

const EMERGENCY = { cause: "emergency", effect: "raise", choice: "emergency" } as const;

function factsOf({ from, position: given }: Properties, text: unknown): Report["facts"] {
  const { unit, time } = propertiesOf(given);
  const position = positionOf(given);
  return {
    casualty: lineOf(from) ?? lineOf(unit),
    position,
    positionTime: position && (/T(\d\d:\d\d)/.exec(lineOf(time) ?? "")?.[1] ?? null),
    // The text of a position report is its coded form, which tells a person nothing.
    message: given
      ? null
      : lineOf(Buffer.isBuffer(text) ? text.toString("latin1") : text, LONGEST.message),
  };
}

/** An SDM that is no emergency may still tell where a unit in trouble has got to. */
export function reportOfSdm(sdm: Properties, text: unknown): Report | undefined {
  const facts = factsOf(sdm, text);
  if (sdm.emergency === true) return { ...EMERGENCY, form: "sdm", facts };
  if (!facts.position || !facts.casualty) return undefined;
  return { ...EMERGENCY, effect: "update", form: "position", facts };
}

export function isTaitEvent(payload: Properties): boolean {
  const isEmergencyEvent = typeof payload.active === "boolean" && "source" in payload;
  return "from" in payload && (isEmergencyEvent || typeof payload.emergency === "boolean");
}

/** Reads `emergency` and `call` of `tait-in`, and what `tait-mqtt` publishes. */
export function reportOfEvent(event: Properties): Report | undefined {
  if (event.source === "mode") {
    const effect = event.active ? "raise" : "cancel";
    return { ...EMERGENCY, effect, form: "mode", facts: { casualty: OWN_RADIO } };
  }
  const facts = factsOf(event, event.text);
  if (event.active === true) return { ...EMERGENCY, form: "emergency", facts };
  if (!("category" in event)) return reportOfSdm(event, event.text);
  return event.emergency ? { ...EMERGENCY, form: "call", facts } : undefined;
}
