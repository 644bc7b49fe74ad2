// How long the radio's answers take, and how they are gathered and judged.
import { hasCode } from "../core/errors";
import type { Exchange } from "../link/exchange";
import type { TaitFrame } from "./codec/frames";
import type { TaitErrorReport } from "./codec/replies";
import { isLineError, Refusal } from "./refusals";

/** After this silence the parser gives up on an unfinished frame. Every answer is given longer. */
export const QUIET_MS = 500;
const ANSWER = { ms: 800, characters: 150 };
/** A rejection follows its leading prompt after about 10 ms. */
export const REJECTION = { ms: 20, characters: 10 };
export const NEXT_MESSAGE = { ms: 100, characters: 24 };
export const LONGEST_SETTLING_MS = 1000;

export function timeFor(
  exchange: Exchange<TaitFrame>,
  { ms, characters }: { ms: number; characters: number },
): number {
  return ms + exchange.port.wireMs(characters);
}

export function answerMs(exchange: Exchange<TaitFrame>): number {
  return timeFor(exchange, ANSWER);
}

export function errorsIn(frames: readonly TaitFrame[]): TaitErrorReport[] {
  return frames.flatMap((frame) =>
    frame.kind === "error" && frame.error.type !== "system-error" ? [frame.error] : [],
  );
}

export function isNoise({ kind }: TaitFrame): boolean {
  return kind === "noise";
}

export function startsWithTwoPrompts([first, second]: readonly TaitFrame[]): boolean {
  return first?.kind === "prompt" && second?.kind === "prompt";
}

export function isNotReady(error: unknown): boolean {
  return error instanceof Refusal && error.report.type === "not-ready";
}

/** Whether the failure lies with the line, so that the same command may well succeed. */
export function isWorthRepeating(error: unknown): boolean {
  return error instanceof Refusal
    ? isLineError(error.report)
    : hasCode(error, "TIMEOUT", "PROTOCOL");
}

/** Collects frames until `ms` pass without one, or `isLast` says so. */
export async function collect(
  exchange: Exchange<TaitFrame>,
  ms: number,
  isLast: (frame: TaitFrame) => boolean = () => false,
): Promise<TaitFrame[]> {
  const frames: TaitFrame[] = [];
  const deadline = exchange.clock.now() + ms + LONGEST_SETTLING_MS;
  for (;;) {
    const frame = await exchange.poll(ms);
    if (!frame) return frames;
    frames.push(frame);
    if (isLast(frame) || exchange.clock.now() > deadline) return frames;
  }
}

/** Waits for the prompt after an answer. A command that is sent before it gets "not ready". */
export async function closingPrompt(exchange: Exchange<TaitFrame>): Promise<void> {
  await collect(exchange, timeFor(exchange, NEXT_MESSAGE), ({ kind }) => kind === "prompt");
}
