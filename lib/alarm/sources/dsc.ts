import { positionOf } from "../position";
import { lineOf, positiveOf, type Properties, type Report } from "../report";
import type { AlarmFacts } from "../types";

const HIGHEST_HF = 30_000_000;
const DISTRESS_VOICE = { mf: 2_182_000, vhf: 156_800_000 };

/** An alert names no frequency, so without the receiver's own only its band can be told. */
function whereToListen(call: Properties): Partial<AlarmFacts> {
  const communication = lineOf(call.communication) ?? "telephony";
  const known = positiveOf(call.voiceFrequency);
  const isUntold = !call.workingChannel && communication.endsWith("telephony");
  const usual = communication.startsWith("ssb") ? DISTRESS_VOICE.mf : DISTRESS_VOICE.vhf;
  const frequency = known ?? (isUntold ? usual : null);
  if (frequency === null) return {};
  return { frequency, mode: frequency > HIGHEST_HF ? "fm" : "usb", frequencyAssumed: !known };
}

function placeOf(call: Properties): Partial<AlarmFacts> {
  return { position: positionOf(call.position), positionTime: lineOf(call.time) };
}

function factsOf(call: Properties, casualty: string | null): Partial<AlarmFacts> {
  return {
    casualty,
    nature: lineOf(call.nature),
    vesselName: lineOf(call.name),
    personsOnBoard: positiveOf(call.personsOnBoard),
    ...placeOf(call),
    ...whereToListen(call),
  };
}

export function isDscCall(payload: Properties): boolean {
  return typeof payload.kind === "string" && ("vesselInDistress" in payload || "mmsi" in payload);
}

/** Reads a call of `dsc-parse`, which may have travelled as JSON, and so trusts no type. */
export function reportOfCall(call: Properties): Report | undefined {
  const { kind, category } = call;
  const sender = lineOf(call.mmsi);
  const casualty = lineOf(call.vesselInDistress);
  const distress = { cause: "distress", effect: "raise", choice: "distress" } as const;
  const form = lineOf(kind) ?? "call";
  switch (kind) {
    case "alert":
      return { ...distress, form, facts: factsOf(call, casualty ?? sender) };
    case "relay": {
      // A man-overboard device may send its own distress as a relay.
      const isSecondHand = sender === null || sender !== casualty;
      const facts = { ...factsOf(call, casualty), relayedBy: isSecondHand ? sender : null };
      return { ...distress, form, isSecondHand, facts };
    }
    case "acknowledgement": {
      const facts = { ...factsOf(call, casualty), answeredBy: sender };
      return { ...distress, choice: "acknowledgement", form, isSecondHand: true, facts };
    }
    case "cancellation":
      return { ...distress, effect: "cancel", form, facts: factsOf(call, casualty ?? sender) };
  }
  if (kind === "position-report" && category !== "distress" && sender !== null) {
    return { ...distress, effect: "update", form, facts: { casualty: sender, ...placeOf(call) } };
  }
  // Tests and position requests have the category safety. With that of distress, any call counts.
  const isAnnouncement = kind === "call" && (category === "urgency" || category === "safety");
  if (category !== "distress" && !isAnnouncement) return undefined;
  const effect = call.acknowledgement === "given" ? "update" : "raise";
  return { cause: category, effect, choice: category, form, facts: factsOf(call, sender) };
}
