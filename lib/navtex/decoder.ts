import { AudioDecoder, type AudioDecoderOptions } from "../audio/decoder";
import { type BitReader, MF_HF_MODEM } from "../audio/fsk";
import type { NavtexMessage } from "./message";
import { NavtexReader } from "./reader";
import { Repeats } from "./repeats";

/** The events of a {@link NavtexDecoder}. */
export interface NavtexDecoderEvents {
  /** A message has ended or broken off. A repeat of one that was received well is left out. */
  message: { readonly message: NavtexMessage };
}

/** Reads NAVTEX messages from a receiver's audio. It finds the tones and their polarity by itself. */
export class NavtexDecoder extends AudioDecoder<NavtexDecoderEvents> {
  private readonly repeats = new Repeats(this.clock);

  constructor(options?: AudioDecoderOptions) {
    super(MF_HF_MODEM, options);
  }

  /** @internal */
  protected openSignal(): BitReader {
    return new NavtexReader((heard) => {
      if (!this.repeats.admit(heard)) return;
      this.emit("message", { message: { ...heard, receivedAt: this.clock.date().toISOString() } });
    });
  }
}
