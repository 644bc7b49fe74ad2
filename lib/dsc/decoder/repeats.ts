import { looksLikeDistress, resembles, type Traces } from "./damaged";
import { symbolsOf } from "./layouts";
import { PHASING_BITS } from "./phasing";
import { COPIES_OF_AN_ALERT, type Heard } from "./receiver";

/** An alert's five copies take this long, and the three in the middle may be lost. */
const BURST_BITS = 3600;
/** Any other call is a repeat only if it follows with less than about a call's pause. */
const REPEAT_BITS = 1500;
/** On VHF, a radio that repeats a call by itself leaves longer pauses than that. */
const LEAST_SECONDS = 3;
const MOST_REMEMBERED = 50;

interface Recent {
  readonly traces: Traces;
  /** The symbols of a call as text. A damaged frame has none. */
  readonly key: string | undefined;
  expansion: string | undefined;
  /** When the latest copy began. */
  seconds: number;
  /** One more than an alert has begins the next burst. */
  copies: number;
}

function senderOf({ layout, symbols }: Traces): string {
  return symbolsOf("sender", layout, symbols).join();
}

/** Remembers the latest calls, so that a burst of repeats is one call. Times are those of the audio. */
export class Repeats {
  private recent: Recent[] = [];

  constructor(private readonly baud: number) {}

  /** `adds` is for a repeat that brings an expansion which the earlier copies lacked. */
  judge(heard: Heard, now: number): "new" | "adds" | "repeat" {
    const key = heard.symbols.join();
    const expansion = heard.expansion && JSON.stringify(heard.expansion);
    const seconds = now - heard.bitsAgo / this.baud;
    const earlier = this.recentAt(seconds).findLast((each) => each.key === key);
    if (earlier) {
      const adds = expansion !== undefined && expansion !== earlier.expansion;
      // One copy comes twice if the audio pauses before its expansion.
      if ((seconds - earlier.seconds) * this.baud > PHASING_BITS) earlier.copies++;
      earlier.seconds = seconds;
      earlier.expansion = expansion ?? earlier.expansion;
      if (adds) return "adds";
      if (earlier.copies <= COPIES_OF_AN_ALERT) return "repeat";
    }
    // A station's next call ends its burst, so an alert that follows a cancellation is new.
    this.recent = this.recent.filter(({ traces }) => senderOf(traces) !== senderOf(heard));
    this.recent.push({ traces: heard, key, expansion, seconds, copies: 1 });
    return "new";
  }

  /** Whether a damaged frame is something else than a copy of what has been told already. */
  isNews(traces: Traces, seconds: number): boolean {
    const isTold = ({ traces: told }: Recent): boolean =>
      resembles(told, traces) && (looksLikeDistress(told) || !looksLikeDistress(traces));
    if (this.recentAt(seconds).some(isTold)) return false;
    this.recent.push({ traces, key: undefined, expansion: undefined, seconds, copies: 1 });
    return true;
  }

  forget(): void {
    this.recent = [];
  }

  private recentAt(now: number): Recent[] {
    const isRecent = ({ traces, seconds }: Recent): boolean =>
      now - seconds <
      Math.max((looksLikeDistress(traces) ? BURST_BITS : REPEAT_BITS) / this.baud, LEAST_SECONDS);
    return (this.recent = this.recent.filter(isRecent).slice(-MOST_REMEMBERED));
  }
}
