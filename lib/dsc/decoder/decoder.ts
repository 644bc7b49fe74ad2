import { AudioDecoder, type AudioDecoderOptions } from "../../audio/decoder";
import {
  type BitReader,
  type FskSignal,
  MF_HF_MODEM,
  type Modem,
  VHF_MODEM,
} from "../../audio/fsk";
import type { Frequency } from "../../core/frequency";
import { isBlank } from "../../core/values";
import type { DscCall } from "../call";
import { readExpansion } from "../expansion";
import { readMmsi } from "../fields";
import { CHANNEL_70_HZ, DSC_VOICE_FREQUENCIES, isVhf, parseWatchFrequency } from "../frequencies";
import { readCall } from "../read-call";
import { errorOf, looksLikeDistress, type Traces } from "./damaged";
import { FORMAT, symbolsOf } from "./layouts";
import { type Heard, Receiver } from "./receiver";
import { Repeats } from "./repeats";
import { digitsOf } from "./symbol-fields";

/** On every band, the tones of a rightly tuned receiver lie around this. */
const USUAL_CENTRE_HZ = 1700;

/** A call that was decoded from audio. Its `sentences` are empty. */
export interface DscDecodedCall extends DscCall {
  /** The call as it was sent, from the format symbol, once, to the end of sequence. */
  readonly symbols: readonly number[];
  /** The station or the group that is called. It is null in a call to all ships or to an area. */
  readonly calledMmsi: string | null;
  /** The share of the call's bits that were heard right, up to 1. Calls begin to get lost below 0.95. */
  readonly quality: number;
  /** How far the middle between the tones lay above 1700 Hz. On USB, raise the dial by as much. */
  readonly tuningOffset: number;
  /** True if the tones were swapped, as they are on the lower sideband. */
  readonly inverted: boolean;
}

/** The options of `DscDecoder`. */
export interface DscDecoderOptions extends AudioDecoderOptions {
  /**
   * The DSC frequency that the receiver watches, which is not its dial's. It chooses the VHF or the
   * MF/HF modem. Default: 156.525 MHz, channel 70.
   */
  readonly frequency?: Frequency | undefined;
}

/** The events of `DscDecoder`. Its `fault` is for a damaged call that may be distress. */
export interface DscDecoderEvents {
  /** A call has been read. With `repeated`, it came before, and this copy adds its expansion. */
  call: { readonly call: DscDecodedCall; readonly repeated: boolean };
  /** A call was heard that could not be read. Each symbol that is in doubt is null. */
  damaged: { readonly symbols: readonly (number | null)[] };
}

/** Turns one receiver's audio into DSC calls. */
export class DscDecoder extends AudioDecoder<DscDecoderEvents> {
  private readonly frequency: number;
  private readonly modem: Modem;
  private readonly repeats: Repeats;

  /** Creates a decoder. A wrong option throws `INVALID_INPUT`. */
  constructor(options?: DscDecoderOptions) {
    const watched = options?.frequency;
    const frequency = isBlank(watched) ? CHANNEL_70_HZ : parseWatchFrequency(watched);
    const modem = isVhf(frequency) ? VHF_MODEM : MF_HF_MODEM;
    super(modem, options);
    // Nothing is assigned 1.7 kHz below a distress frequency, so that can only be the dial's.
    const aboveDial = frequency + USUAL_CENTRE_HZ;
    this.frequency = DSC_VOICE_FREQUENCIES.has(aboveDial) ? aboveDial : frequency;
    this.modem = modem;
    this.repeats = new Repeats(modem.baud);
  }

  /** @internal */
  protected openSignal(signal: FskSignal): BitReader {
    return new Receiver(this.modem === MF_HF_MODEM, {
      onCall: (heard) => this.takeCall(heard, signal),
      onDamage: (traces) => this.takeDamaged(traces, signal),
    });
  }

  /** @internal */
  protected override onAudioEnd(): void {
    this.repeats.forget();
  }

  private takeCall(heard: Heard, { seconds, centre }: FskSignal): void {
    const verdict = this.repeats.judge(heard, seconds);
    if (verdict === "repeat") return;
    const { layout, symbols, fields, expansion = [] } = heard;
    const address = layout.format === FORMAT.area ? [] : symbolsOf("address", layout, symbols);
    const call: DscDecodedCall = {
      ...readCall(fields, readExpansion(expansion), this.frequency),
      verified: true,
      receivedAt: this.clock.date().toISOString(),
      sentences: [],
      symbols,
      calledMmsi: readMmsi(digitsOf(address)),
      quality: Math.round(100 * heard.quality) / 100,
      tuningOffset: Math.round(centre) - USUAL_CENTRE_HZ,
      inverted: heard.isInverted,
    };
    this.emit("call", { call, repeated: verdict === "adds" });
  }

  private takeDamaged(traces: Traces, { seconds }: FskSignal): void {
    if (!this.repeats.isNews(traces, seconds)) return;
    this.emit("damaged", { symbols: traces.symbols });
    if (looksLikeDistress(traces)) this.fail(errorOf(traces));
  }
}
