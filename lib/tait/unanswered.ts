import { COMMANDS, readingCommand, READINGS } from "./codec/commands";
import type { TaitFrame } from "./codec/frames";

/**
 * The queries that serve to get in step. Each version needs a harmless one beside the model query.
 * Reading the SDM buffer changes nothing on CCDI 2, which has no other.
 */
export const STEP_QUERIES = {
  model: COMMANDS.queryModel,
  ccdi2: COMMANDS.querySdm,
  ccdi3: readingCommand(READINGS.averagedRssi),
};

/** Which of those queries the command is. `q0` is another spelling of the model query. */
export function asStepQuery(command: string): string | undefined {
  if (command === "q0") return STEP_QUERIES.model;
  return Object.values(STEP_QUERIES).find((query) => query === command);
}

/** Which of those queries the frame answers. */
export function answeredBy(frame: TaitFrame): string | undefined {
  if (frame.kind === "model") return STEP_QUERIES.model;
  if (frame.kind === "sdm") return STEP_QUERIES.ccdi2;
  return frame.kind === "reading" ? asStepQuery(readingCommand(frame.item)) : undefined;
}

/**
 * The commands that the radio may still answer. Answers keep their order but may be lost, and all
 * model messages look alike. So each answer is counted for the oldest query of its kind, and ends
 * the wait for all before that one. This can only overstate what is still to come.
 */
export class Unanswered {
  /** Equal queries in a row share an entry, as an outage of weeks adds one each second. */
  private queries: { readonly query: string; count: number }[] = [];
  private endsWithOtherCommand = false;

  get isEmpty(): boolean {
    return this.queries.length === 0 && !this.endsWithOtherCommand;
  }

  add(command: string): void {
    const query = asStepQuery(command);
    const last = this.queries.at(-1);
    this.endsWithOtherCommand = query === undefined;
    if (last && last.query === query) last.count++;
    else if (query) this.queries.push({ query, count: 1 });
  }

  onFrame(frame: TaitFrame): void {
    const query = answeredBy(frame);
    const index = this.queries.findIndex((each) => each.query === query);
    const oldest = this.queries[index];
    if (oldest) this.queries.splice(0, --oldest.count === 0 ? index + 1 : index);
  }

  clear(): void {
    this.queries = [];
    this.endsWithOtherCommand = false;
  }

  /** Of two queries, the one whose answer would end the wait for more. The first wins a tie. */
  betterOf(first: string, second: string): string {
    const placeOf = (query: string): number => {
      const index = this.queries.findIndex((each) => each.query === query);
      return index < 0 ? Infinity : index;
    };
    return placeOf(first) >= placeOf(second) ? first : second;
  }
}
