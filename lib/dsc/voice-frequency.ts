import type { DscCall } from "./call";
import { DSC_VOICE_FREQUENCIES } from "./frequencies";
import { vhfTransmitFrequency } from "./vhf-channels";
import type { DscWorkingChannel } from "./working-channel";

type Proposal = Pick<
  DscCall,
  | "kind"
  | "category"
  | "mmsi"
  | "communication"
  | "acknowledgement"
  | "workingChannel"
  | "dscFrequency"
>;

/** Distress traffic is taken to go on by voice unless it says otherwise. */
function proposesSpeech({ kind, category, communication }: Proposal): boolean {
  if (communication !== null) return communication.endsWith("telephony");
  return category === "distress" && kind !== "test";
}

function transmitFrequencyOf(
  { rxFrequency, txFrequency, band, channel }: DscWorkingChannel,
  { mmsi, acknowledgement }: Proposal,
): number | null {
  if (band === "vhf" && channel !== null) {
    // An unnamed sender counts as a coast station, since ships cannot hear each other on a duplex
    // channel, and on a simplex channel it makes no difference.
    return vhfTransmitFrequency(channel, mmsi === null || mmsi.startsWith("00") ? "coast" : "ship");
  }
  // A call gives the frequencies of the station called, but an acknowledgement gives its sender's
  // own (ITU-R M.493, 8.3.2). Where only one is given, both stations use it.
  return acknowledgement === "given" ? (txFrequency ?? rxFrequency) : (rxFrequency ?? txFrequency);
}

/** The frequency in Hz on which the call's sender will be heard speaking. */
export function voiceFrequencyOf(call: Proposal): number | null {
  const { workingChannel, dscFrequency } = call;
  if (!proposesSpeech(call)) return null;
  if (!workingChannel) return DSC_VOICE_FREQUENCIES.get(dscFrequency ?? 0) ?? null;
  const proposed = transmitFrequencyOf(workingChannel, call);
  // Nobody speaks on a DSC distress frequency, so it stands for the voice frequency of its band.
  return DSC_VOICE_FREQUENCIES.get(proposed ?? 0) ?? proposed;
}
