import type { JobPort } from "../link/exchange";
import { isQuery } from "./codec/commands";
import { decodeFrame, type TaitFrame } from "./codec/frames";
import { answeredBy, asStepQuery } from "./unanswered";

const MOST_KEPT = 16;
const REMEMBERED_MS = 30_000;
const LONGEST_FRAME = 261;
const SAME_MOMENT_MS = 5;

interface Written {
  readonly query: string | undefined;
  readonly at: number;
  /** An answer after this time is late. */
  readonly dueAt: number;
}

interface Heard {
  readonly kind: TaitFrame["kind"];
  readonly query: string | undefined;
  readonly at: number;
}

function keep<T>(list: T[], entry: T): void {
  if (list.push(entry) > MOST_KEPT) list.shift();
}

/**
 * Tells the link of answers that were certainly late, so that a failure can name the delay. The
 * link cannot see that itself, since it would take the radio's unasked messages for answers.
 */
export class LateAnswers {
  private port: JobPort | undefined;
  private readonly written: Written[] = [];
  private readonly answers: Heard[] = [];
  /** The last command that only a prompt answers, and the first three frames after it. */
  private lastCommand: (Written & { readonly heard: Heard[] }) | undefined;
  /** The start of a frame that the parser has given up on, and what has followed it. */
  private cut: { text: string; readonly at: number } | undefined;
  private noiseAt = -Infinity;
  private latest = { ms: 0, at: -Infinity };

  /** `quietMs` is the silence after which the parser gives up on a frame. */
  constructor(private readonly quietMs: number) {}

  /** How long a late answer has taken a short while ago, or 0. */
  get recentMs(): number {
    const now = this.port?.clock.now() ?? 0;
    return now - this.latest.at < REMEMBERED_MS ? this.latest.ms : 0;
  }

  onWritten(port: JobPort, command: string, answerMs: number): void {
    this.port = port;
    const at = port.clock.now();
    const written = { query: asStepQuery(command), at, dueAt: at + answerMs + port.allowanceMs };
    if (written.query) keep(this.written, written);
    if (!isQuery(command)) this.lastCommand = { ...written, heard: [] };
  }

  onFrame(frame: TaitFrame): void {
    if (!this.port) return;
    const heard = { kind: frame.kind, query: answeredBy(frame), at: this.port.clock.now() };
    if (this.lastCommand && this.lastCommand.heard.length < 3) this.lastCommand.heard.push(heard);
    this.watchForCut(frame, heard.at);
    if (frame.kind === "noise") this.noiseAt = heard.at;
    // A damaged size holds the frames behind it back in the parser, so they only seem late.
    if (heard.at - this.noiseAt < SAME_MOMENT_MS) return;
    // An SDM may come unasked, but an empty buffer is reported only when asked for.
    if (!heard.query || (frame.kind === "sdm" && frame.text !== "")) return;
    keep(this.answers, heard);
    this.measure(heard.at);
  }

  /** A prompt that belongs to no message answers the last command, however late it has come. */
  onTimeout(): void {
    const { lastCommand } = this;
    const [first, second, third] = lastCommand?.heard ?? [];
    const isAlone = !second || (second.kind === "prompt" && third?.kind === "progress");
    if (!lastCommand || first?.kind !== "prompt" || !isAlone) return;
    this.lastCommand = undefined;
    if (first.at > lastCommand.dueAt) this.note(first.at - lastCommand.at);
  }

  /** Gives each answer to the newest query that can own it, so loss never looks like delay. */
  private measure(now: number): void {
    let end = this.written.length;
    for (const { query, at } of this.answers.toReversed()) {
      if (now - at > REMEMBERED_MS) return;
      end = this.written.findLastIndex(
        (each, index) => index < end && each.query === query && each.at <= at,
      );
      const written = this.written[end];
      if (!written) return;
      if (at > written.dueAt) this.note(at - written.at, at);
    }
  }

  /** Noise that joins up to a sound frame was no noise, but a frame that was held up half way. */
  private watchForCut({ kind, bytes }: TaitFrame, now: number): void {
    const text = bytes.toString("latin1");
    const { cut } = this;
    if (!cut || cut.text.length > LONGEST_FRAME || (kind !== "noise" && kind !== "prompt")) {
      this.cut = kind === "noise" ? { text, at: now } : undefined;
      return;
    }
    cut.text += text;
    if (decodeFrame(cut.text) === undefined) {
      if (text.includes("\r")) this.cut = undefined;
      return;
    }
    this.cut = undefined;
    this.note(now - cut.at + this.quietMs + (this.port?.allowanceMs ?? 0));
  }

  private note(ms: number, at: number = this.port?.clock.now() ?? 0): void {
    if (at < this.latest.at || (at === this.latest.at && ms <= this.latest.ms)) return;
    this.latest = { ms: Math.max(ms, this.recentMs), at };
    this.port?.noteLateAnswer(ms);
  }
}
