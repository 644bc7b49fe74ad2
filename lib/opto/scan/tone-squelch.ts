import { hasTone } from "../channel-list/channel";
import type { ScanChannel } from "../channel-list/types";
import type { OptoTones } from "../events";

/** The manual gives 200 ms to decode CTCSS and 350 ms for DCS. A weak signal takes longer. */
const DECODING_MS = { ctcss: 500, dcs: 800 };

export interface Verdict {
  /** The channel that the signal passes as. While `isDecoding`, a tone may still choose another. */
  readonly channel: ScanChannel | undefined;
  readonly isDecoding: boolean;
  /** The signal is certainly none of the channels'. */
  readonly isWrong: boolean;
}

const NO_SIGNAL: Verdict = { channel: undefined, isDecoding: false, isWrong: false };

function decodingMs({ ctcss, dcs }: ScanChannel): number {
  return dcs ? DECODING_MS.dcs : ctcss ? DECODING_MS.ctcss : 0;
}

/** What was decoded in the channel's own system: its tone, another one, or null. */
function decodedFor(channel: ScanChannel, { ctcss, dcs }: OptoTones): number | string | null {
  return channel.dcs ? dcs : ctcss;
}

/** Of channels that no tone tells apart, a priority channel is preferred, and then the first. */
function preferred(channels: readonly ScanChannel[]): ScanChannel | undefined {
  return channels.find(({ priority }) => priority) ?? channels[0];
}

/** Lets the decoded tone choose among the channels that share a frequency. */
export class ToneSquelch {
  /** The channel of the present transmission, once that is decided. */
  private chosen: ScanChannel | undefined;
  /** Until then the chosen tone counts as present, while the decoder locks on to it again. */
  private assumedUntil = -Infinity;

  isAssumed({ ctcss, dcs }: OptoTones, now: number): boolean {
    return now < this.assumedUntil && (ctcss ?? dcs) === null;
  }

  /** Any tuning starts the decoder afresh. */
  noteRetuned(now: number): void {
    if (this.chosen) this.assumedUntil = now + decodingMs(this.chosen);
  }

  noteClosed(): Verdict {
    this.chosen = undefined;
    return NO_SIGNAL;
  }

  /** Judges a signal that has kept the squelch open for `openMs`. */
  judge(channels: readonly ScanChannel[], tones: OptoTones, openMs: number, now: number): Verdict {
    const toned = channels.filter(hasTone);
    const toneless = preferred(channels.filter((channel) => !hasTone(channel)));
    const matching = toned.filter((each) => decodedFor(each, tones) === (each.dcs ?? each.ctcss));
    const undecoded = toned.filter((each) => decodedFor(each, tones) === null);
    // A repeater's tail has no tone, and must not become a hit of the channel that has none.
    const lasts = toneless !== undefined || now < this.assumedUntil;
    const kept = undecoded.find((each) => lasts && each === this.chosen);
    const decided = preferred(matching) ?? kept;
    const isDecoding = !decided && undecoded.some((each) => openMs < decodingMs(each));
    const channel = decided ?? toneless;
    this.chosen = isDecoding ? undefined : channel;
    return { channel, isDecoding, isWrong: !channel && undecoded.length === 0 };
  }
}
