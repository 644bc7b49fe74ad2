import { COMMANDS, isQuery } from "./codec/commands";
import type { TaitFrame } from "./codec/frames";

/** What a command itself can make the radio report, straight after its prompt. */
const CAUSED = [
  "tx-inhibited",
  "ptt-pressed",
  "channel-changed",
  "deferred-calling",
  "emergency-ended",
];
const MOST_DOUBTS = 2;

function isUnasked({ kind }: TaitFrame): boolean {
  return kind === "progress" || kind === "ring" || kind === "sdm" || kind === "unknown";
}

/** A setting or a release is simply sent again if its arrival is in doubt. */
function mayBeRepeated(command: string): boolean {
  return /^[fg]/.test(command) && command !== COMMANDS.key;
}

/**
 * Tells a command's own prompt from those around the radio's messages. That prompt is the only sign
 * that the command has arrived at all. Every message is followed by a prompt, and some radios also
 * send one before it.
 */
export class Prompts {
  private closingDue = false;
  /** The last frame, if it is a prompt that closes no message. */
  private open: TaitFrame | undefined;
  /** The prompts that close no message, each with the frame that followed it, if any has. */
  private readonly followers = new WeakMap<TaitFrame, TaitFrame | undefined>();
  /** Whether this radio prompts before an unasked message, once it has shown that. */
  private promptsFirst: boolean | undefined;
  private isSecondOpen = false;
  private doubts = 0;

  /** Whether a message has come, and its closing prompt has not. */
  get isClosingDue(): boolean {
    return this.closingDue;
  }

  /** `isIdle` says that no command can be the cause of a prompt. */
  onFrame(frame: TaitFrame, isIdle: boolean): void {
    if (this.open) this.followers.set(this.open, frame);
    if (isUnasked(frame) && frame.kind !== "sdm" && !this.closingDue) {
      // During a command, one prompt before a message may be the command's own.
      if (!this.open) this.promptsFirst = false;
      else if (isIdle || this.isSecondOpen) this.promptsFirst = true;
    }
    this.isSecondOpen = this.open !== undefined;
    this.open = frame.kind === "prompt" && !this.closingDue ? frame : undefined;
    if (this.open) this.followers.set(frame, undefined);
    this.closingDue = frame.kind !== "prompt";
  }

  giveUpClosing(): void {
    this.closingDue = false;
  }

  /** Whether these frames, which came after the command, hold its own prompt. */
  showArrival(command: string, frames: readonly TaitFrame[]): boolean {
    // A query needs no such proof, since its answer is one.
    if (isQuery(command)) return true;
    return frames.some((frame) => {
      if (!this.followers.has(frame)) return false;
      const next = this.followers.get(frame);
      if (next === undefined || next.kind === "prompt") return true;
      if (!isUnasked(next)) return !frames.includes(next);
      // A radio that was starting has not heard the command.
      if (next.kind === "progress" && next.progress.type === "restarted") return false;
      const isCaused = next.kind === "progress" && CAUSED.includes(next.progress.type);
      if (isCaused && command !== COMMANDS.unkey) return true;
      if (this.promptsFirst !== undefined) return !this.promptsFirst;
      // The doubt must end, or a radio that never prompts first and reports something after every
      // release would count as keyed for ever.
      return !mayBeRepeated(command) || this.doubts >= MOST_DOUBTS;
    });
  }

  /** These frames came after a command, and did not show its arrival. */
  noteDoubt(frames: readonly TaitFrame[]): void {
    this.doubts = frames.some((frame) => this.followers.has(frame)) ? this.doubts + 1 : 0;
  }

  endDoubt(): void {
    this.doubts = 0;
  }
}
