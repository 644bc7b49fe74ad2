import { type AudioLevel, AudioSource, findSoundCards } from "../../lib/audio";
import {
  parseDevice,
  parseHost,
  parseListenPort,
  parseMaxSilence,
  SOURCE_DEFAULTS,
  SOURCE_KINDS,
  usualSampleRate,
} from "../../lib/audio/sources/values";
import { parseSampleRate } from "../../lib/audio/values";
import { defineNode, type Fields, type Form, type NoFields, oneOf, words } from "../framework";
import { joinSimulatedAir } from "./simulated-air";

const USUAL_SOURCE = "card";

function sourceIn(form: Form): string {
  return form.value("source") || USUAL_SOURCE;
}

function onlyFor(source: string): (form: Form) => boolean {
  return (form) => form.isComputed("source") || sourceIn(form) === source;
}

const settings = {
  source: {
    label: "Source",
    help: "A sound card, the datagrams of an SDR program, or noise with what `radio-sim` plays.",
    ...oneOf(SOURCE_KINDS),
    choices: [
      { value: "card", label: "Sound card" },
      { value: "udp", label: "UDP from an SDR program" },
      { value: "sim", label: "Simulator" },
    ],
    default: USUAL_SOURCE,
  },
  device: {
    label: "Card",
    help: "Choose one from the list, or type its name.",
    parse: parseDevice,
    default: SOURCE_DEFAULTS.device,
    showWhen: onlyFor("card"),
  },
  host: {
    label: "Listen on",
    help: "An address of this computer. With `0.0.0.0`, anyone on the network can send audio, and so raise an alarm.",
    parse: parseHost,
    default: SOURCE_DEFAULTS.host,
    showWhen: onlyFor("udp"),
  },
  listenPort: {
    label: "UDP port",
    help: "The port that the SDR program sends raw 16-bit mono to.",
    parse: parseListenPort,
    default: SOURCE_DEFAULTS.listenPort,
    showWhen: onlyFor("udp"),
  },
  sampleRate: {
    label: "Sample rate",
    help: "From 8000 to 48000. By default `12000`. For UDP it must be the sender's, and is by default `48000`.",
    parse: parseSampleRate,
    unit: "Hz",
    vary: (form) => ({ placeholder: String(usualSampleRate(sourceIn(form))) }),
  },
  maxSilenceSeconds: {
    label: "Longest silence",
    help: "A longer silence counts as a deaf watch. Give `0` for a receiver whose squelch stays closed.",
    parse: parseMaxSilence,
    unit: "s",
    default: SOURCE_DEFAULTS.maxSilenceSeconds,
    showWhen: (form) => sourceIn(form) !== "sim",
    vary: () => ({ tip: "A longer silence counts as a deaf watch. 0 turns this off." }),
  },
} as const satisfies Fields;

function describeLevel({ dbfs, isClipping, isSilent }: AudioLevel): string {
  const level = `${Math.round(dbfs)} dBFS`;
  if (isClipping) return `clipping, ${level}: turn it down`;
  return isSilent ? `silent, ${level}` : level;
}

export const radioAudio = defineNode<undefined, NoFields, typeof settings>({
  type: "radio-audio",
  settings,
  outputs: ["audio"],
  label(form) {
    if (sourceIn(form) === "sim") return "simulated audio";
    if (sourceIn(form) === "udp") return words("audio from UDP", form.value("listenPort"));
    return words("audio from", form.value("device") || "the card");
  },
  async search() {
    return (await findSoundCards()).map(({ device, name }) => ({ value: device, label: name }));
  },
  start(context) {
    const { settings, sendAsIs, show, report, warn, onClose, whenFlowsRun } = context;
    const source = new AudioSource(settings);
    onClose(() => source.close());
    if (settings.source === "sim") onClose(joinSimulatedAir(source, context));

    let wasHearing = false;
    const showState = (): void => {
      const { state } = source;
      if (state.status === "starting") show("waiting for audio", "waiting");
      if (state.status === "deaf") show(state.reason, "down");
      if (state.status === "hearing") {
        // Only green ends a deaf alarm, so the first status of a watch that hears is never red.
        show(describeLevel(state.level), wasHearing && state.level.isClipping ? "bad" : "good");
      }
      wasHearing = state.status === "hearing";
    };
    // A Status or a Catch node may start after this node, and must not miss a failure.
    whenFlowsRun(() => {
      source.on("state", showState);
      showState();
    });
    source.on("fault", ({ error }) =>
      whenFlowsRun(() => {
        report(error);
        // A report shows a red dot, and a deaf watch needs the ring.
        showState();
      }),
    );
    source.on("warning", warn);
    source.on("audio", ({ audio, sampleRate }) =>
      sendAsIs({ payload: audio, sampleRate, audioSource: context.id }),
    );
  },
});
