// The three decoders behind one face, as a program that uses the library would make them.
import { DscDecoder, type NavtexMessage, NavtexDecoder, type RadioError } from "../../../lib";

export const DECODERS = ["VHF DSC", "MF/HF DSC", "NAVTEX"] as const;
export type DecoderName = (typeof DECODERS)[number];

export interface Heard {
  /** The symbols of each call, as text. */
  readonly calls: string[];
  readonly messages: NavtexMessage[];
  readonly faults: RadioError[];
}

export interface Listener {
  readonly decoder: DscDecoder | NavtexDecoder;
  readonly heard: Heard;
}

export function listen(name: DecoderName, sampleRate?: number): Listener {
  const heard: Heard = { calls: [], messages: [], faults: [] };
  const onFault = ({ error }: { error: RadioError }): number => heard.faults.push(error);
  if (name === "NAVTEX") {
    const decoder = new NavtexDecoder({ sampleRate });
    decoder.on("message", ({ message }) => heard.messages.push(message));
    decoder.on("fault", onFault);
    return { decoder, heard };
  }
  const frequency = name === "VHF DSC" ? "156.525 MHz" : "2187.5 kHz";
  const decoder = new DscDecoder({ frequency, sampleRate });
  decoder.on("call", ({ call }) => heard.calls.push(String(call.symbols)));
  decoder.on("fault", onFault);
  return { decoder, heard };
}

/** All that a new decoder makes of one recording. */
export function decode(name: DecoderName, audio: Buffer, sampleRate?: number): Heard {
  const { decoder, heard } = listen(name, sampleRate);
  decoder.write(audio);
  decoder.close();
  return heard;
}
