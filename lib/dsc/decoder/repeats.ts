import { looksLikeDistress, resembles, type Traces } from "./damaged";
import type { Heard } from "./receiver";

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
  seconds: number;
}

/** Remembers the latest calls, so that a burst of repeats is one call. Times are those of the audio. */
export class Repeats {
  private recent: Recent[] = [];

  constructor(private readonly baud: number) {}

  /** `adds` is for a repeat that brings an expansion which the earlier copies lacked. */
  judge(heard: Heard, seconds: number): "new" | "adds" | "repeat" {
    const key = heard.symbols.join();
    const expansion = heard.expansion && JSON.stringify(heard.expansion);
    const earlier = this.recentAt(seconds).find((each) => each.key === key);
    if (!earlier) {
      this.recent.push({ traces: heard, key, expansion, seconds });
      return "new";
    }
    const adds = expansion !== undefined && expansion !== earlier.expansion;
    earlier.seconds = seconds;
    earlier.expansion = expansion ?? earlier.expansion;
    return adds ? "adds" : "repeat";
  }

  /** Whether a damaged frame is something else than a copy of what has been told already. */
  isNews(traces: Traces, seconds: number): boolean {
    if (this.recentAt(seconds).some((each) => resembles(each.traces, traces))) return false;
    this.recent.push({ traces, key: undefined, expansion: undefined, seconds });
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
