import type { RadioError } from "../../core/errors";

/** How loud the audio has been. */
export interface AudioLevel {
  /** The RMS level in dB below full scale, without any steady offset. It is -96 at the least. */
  readonly dbfs: number;
  /** Whether one sample in a thousand has reached full scale. */
  readonly isClipping: boolean;
  /** Whether the level is below -65 dBFS. */
  readonly isSilent: boolean;
}

/** Whether a source hears. While it does, it has the level of the last second. */
export type AudioSourceState =
  | { readonly status: "starting" }
  | { readonly status: "hearing"; readonly level: AudioLevel }
  | { readonly status: "deaf"; readonly reason: string }
  | { readonly status: "closed" };

/** The events of `AudioSource`. */
export interface AudioSourceEvents {
  /** Whole 16-bit mono samples with the low byte first, about ten times a second. */
  audio: { readonly audio: Buffer; readonly sampleRate: number };
  /** The new state, which comes once a second while the source hears. */
  state: AudioSourceState;
  /** The watch has gone deaf. This comes once, however often the source then tries again. */
  fault: { readonly error: RadioError };
  /** Audio was lost, or a listener failed. */
  warning: string;
}
