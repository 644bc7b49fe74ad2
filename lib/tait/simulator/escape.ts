import type { Cancel } from "../../core/clock";
import type { Board } from "./board";

const GUARD_MS = 2000;
const SEQUENCE_LENGTH = 3;

/**
 * Detects the escape sequence of manual 4.1: two idle seconds, three escape characters within two
 * seconds, and two more idle seconds. Characters that may begin the sequence are held back until
 * they prove to be data.
 */
export class EscapeDetector {
  private held = 0;
  private lastByteAt: number;
  private stopWaiting: Cancel | undefined;

  constructor(
    private readonly board: Board,
    private readonly character: number,
    private readonly onData: (byte: number) => void,
    private readonly onEscape: () => void,
  ) {
    this.lastByteAt = board.now();
  }

  push(byte: number): void {
    const idleMs = this.board.now() - this.lastByteAt;
    this.lastByteAt = this.board.now();
    const fits = this.held === 0 ? idleMs >= GUARD_MS : this.held < SEQUENCE_LENGTH;
    if (byte !== this.character || !fits || this.board.programming.ignoreEscape) {
      this.release();
      return this.onData(byte);
    }
    this.held++;
    if (this.held === 1) this.wait(() => this.release());
    if (this.held === SEQUENCE_LENGTH) this.wait(this.onEscape);
  }

  private wait(then: () => void): void {
    this.stopWaiting?.();
    this.stopWaiting = this.board.after(GUARD_MS, then);
  }

  private release(): void {
    this.stopWaiting?.();
    for (; this.held > 0; this.held--) this.onData(this.character);
  }
}
