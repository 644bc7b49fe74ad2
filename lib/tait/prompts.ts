import { COMMANDS, isQuery, startsTransmission } from "./codec/commands";
import type { TaitFrame } from "./codec/frames";

const MOST_DOUBTS = 2;
/** Noise can drop a prompt, so it takes more than one message to show that a radio sends none. */
const SCORE = { highest: 3, lowest: -2 };

function isUnasked({ kind }: TaitFrame): boolean {
  return kind === "progress" || kind === "ring" || kind === "sdm" || kind === "unknown";
}

/** Whether the command itself can make the radio report this, straight after its prompt. */
function canCause(command: string, frame: TaitFrame): boolean {
  if (frame.kind !== "progress") return false;
  const { type, channelKind } = frame.progress;
  if (type === "tx-inhibited") return startsTransmission(command) || command === COMMANDS.key;
  if (type === "deferred-calling") return startsTransmission(command);
  if (type === "ptt-pressed") return command === COMMANDS.key;
  if (type === "emergency-ended") return command.startsWith("c");
  // A scanning radio reports channels of other kinds at any time.
  return /^(?:g|f05)/.test(command) && (channelKind === "single" || channelKind === "scan-group");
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
  /** How many more prompts may be a command's own. It is not known while out of step. */
  private ownLeft = 0;
  private isOpenSinceWrite = false;
  /** Unasked messages with a prompt before them count up, and those without count down. */
  private promptsFirstScore = 0;
  /** Whether any model message has had a prompt before it, once there has been one. */
  private promptsBeforeModel: boolean | undefined;
  /** The message that has made commands in a row doubtful, and how many. */
  private doubt: { readonly message: Buffer; readonly count: number } | undefined;

  /** Whether a message has come, and its closing prompt has not. */
  get isClosingDue(): boolean {
    return this.closingDue;
  }

  /** `isIdle` says that no command can be the cause of a prompt. */
  onFrame(frame: TaitFrame, isIdle: boolean): void {
    if (this.open) this.followers.set(this.open, frame);
    if (!this.closingDue) this.learnHabit(frame, isIdle);
    this.open = frame.kind === "prompt" && !this.closingDue ? frame : undefined;
    this.isOpenSinceWrite = this.open !== undefined;
    if (this.open) {
      this.followers.set(frame, undefined);
      this.ownLeft--;
    }
    this.closingDue = frame.kind !== "prompt";
  }

  onWritten(wasInStep: boolean): void {
    this.ownLeft = wasInStep ? 1 : Infinity;
    this.isOpenSinceWrite = false;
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
      if (canCause(command, next)) return true;
      if (this.promptsFirstScore > 0) return false;
      if (this.promptsFirstScore === SCORE.lowest) return true;
      // How the radio answers only suggests how it sends unasked, too little for a release.
      if (this.promptsBeforeModel === false && command !== COMMANDS.unkey) return true;
      // The doubt must end, or a radio that never prompts first and reports the same after every
      // release would count as keyed for ever.
      return mayBeRepeated(command) && this.doubtsBy(next) >= MOST_DOUBTS;
    });
  }

  /** These frames came after a command, and did not show its arrival. */
  noteDoubt(frames: readonly TaitFrame[]): void {
    const [next] = frames.flatMap((frame) => this.followers.get(frame) ?? []);
    this.doubt = next && { message: next.bytes, count: this.doubtsBy(next) + 1 };
  }

  endDoubt(): void {
    this.doubt = undefined;
  }

  private doubtsBy({ bytes }: TaitFrame): number {
    return this.doubt?.message.equals(bytes) ? this.doubt.count : 0;
  }

  private learnHabit(frame: TaitFrame, isIdle: boolean): void {
    if (frame.kind === "model") this.promptsBeforeModel ||= this.isOpenSinceWrite;
    if (frame.kind !== "progress" && frame.kind !== "ring") return;
    // During a command, one prompt before a message may be the command's own.
    const step = !this.open ? -1 : isIdle || this.ownLeft < 0 ? SCORE.highest : 0;
    this.promptsFirstScore = Math.min(
      Math.max(this.promptsFirstScore + step, SCORE.lowest),
      SCORE.highest,
    );
  }
}
