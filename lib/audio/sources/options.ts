import { type Clock, systemClock } from "../../core/clock";
import { parseChoice, refuseMissing } from "../../core/values";
import { parseSampleRate } from "../values";
import {
  type AudioSourceKind,
  parseDevice,
  parseHost,
  parseListenPort,
  parseMaxSilence,
  SOURCE_DEFAULTS,
  SOURCE_KINDS,
  usualSampleRate,
} from "./values";

/** The options of `AudioSource`. */
export interface AudioSourceOptions {
  /** Where the audio comes from. */
  readonly source: AudioSourceKind;
  /** The sound card, as `findSoundCards` names it. Default: the system's default card. */
  readonly device?: string | undefined;
  /** The address on which datagrams are taken. Default: 127.0.0.1. */
  readonly host?: string | undefined;
  /** The UDP port. Default: 7355. */
  readonly listenPort?: number | undefined;
  /** Samples a second, from 8000 to 48000. Default: 48000 for `udp`, and otherwise 12000. */
  readonly sampleRate?: number | undefined;
  /** A longer silence makes the watch deaf. With 0 it may last for ever. Default: 300. */
  readonly maxSilenceSeconds?: number | undefined;
  /** The source of all time. Default: the system's clock. */
  readonly clock?: Clock | undefined;
}

export type SourceSettings = {
  readonly [Name in keyof AudioSourceOptions]-?: NonNullable<AudioSourceOptions[Name]>;
};

export function readOptions(options: AudioSourceOptions): SourceSettings {
  refuseMissing(options, "options", 'an object such as { source: "card" }');
  const source = parseChoice(options.source, "source", SOURCE_KINDS);
  return {
    source,
    device: parseDevice(options.device ?? SOURCE_DEFAULTS.device),
    host: parseHost(options.host ?? SOURCE_DEFAULTS.host),
    listenPort: parseListenPort(options.listenPort ?? SOURCE_DEFAULTS.listenPort),
    sampleRate: parseSampleRate(options.sampleRate ?? usualSampleRate(source)),
    maxSilenceSeconds: parseMaxSilence(
      options.maxSilenceSeconds ?? SOURCE_DEFAULTS.maxSilenceSeconds,
    ),
    clock: options.clock ?? systemClock,
  };
}
