import { type DscDecodedCall, DscDecoder } from "../../lib/dsc";
import { parseWatchFrequency } from "../../lib/dsc/frequencies";
import { defineNode, type Fields, type Message, type ValuesOf, words } from "../framework";
import { audioFields, decodeAudio } from "./audio-input";
import { isTicked, kindsSetting, summaryOf, watchingField } from "./dsc-form";

const CHANNEL_70 = "156.525 MHz";
/** A smaller offset on MF or HF is not worth the room in the status. */
const NOTABLE_OFFSET_HZ = 50;

const fields = {
  audio: audioFields.audio,
  frequency: {
    ...watchingField,
    help: "The DSC frequency that the receiver watches, which is not its dial's. It chooses the VHF or the MF/HF modem, and gives a call its `voiceFrequency`.",
    default: CHANNEL_70,
  },
  sampleRate: audioFields.sampleRate,
} as const satisfies Fields;

function frequencyOf({ frequency }: { readonly frequency: unknown }): number {
  return parseWatchFrequency(frequency);
}

function callIn({ payload }: Message): DscDecodedCall {
  return payload as DscDecodedCall;
}

function statusOf(call: DscDecodedCall): string {
  const { quality, tuningOffset } = call;
  const isOff = Math.abs(tuningOffset) > NOTABLE_OFFSET_HZ;
  const offset = isOff ? `, ${tuningOffset > 0 ? "+" : ""}${tuningOffset} Hz` : "";
  return `${summaryOf(call)} (${Math.round(100 * quality)}%${offset})`;
}

export const dscDecode = defineNode({
  type: "dsc-decode",
  fields,
  main: "audio",
  settings: { kinds: kindsSetting },
  input: "audio",
  outputs: ["calls"],
  label(form) {
    const frequency = form.isComputed("frequency") ? "" : form.value("frequency") || "channel 70";
    return words("decode DSC", frequency && `on ${frequency}`);
  },
  start(context) {
    return decodeAudio<ValuesOf<typeof fields>>(context, {
      keyOf: frequencyOf,
      create(input, send) {
        const decoder = new DscDecoder({ frequency: frequencyOf(input) });
        decoder.on("damaged", () => context.show("a call was too damaged to read", "busy"));
        decoder.on("call", ({ call, repeated }) => {
          if (!isTicked(call, context.settings.kinds)) return;
          context.show(statusOf(call));
          send({ payload: call, ...(repeated && { repeated }) });
        });
        return decoder;
      },
      describe: (output) => `${summaryOf(callIn(output))} [${callIn(output).symbols.join(" ")}]`,
      isKept: (output) => callIn(output).category === "distress",
    });
  },
});
