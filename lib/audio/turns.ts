const PIECE_BYTES = 512;
const TURN_MS = 2;

/** Spreads the work on long audio over many turns of the event loop. */
export class Turns {
  private last: Promise<void> = Promise.resolve();
  /** It is counted across pieces of work, since many short ones in a row block like a long one. */
  private busyMs = 0;

  /** Runs `work` once all earlier work has ended. */
  inOrder(work: () => Promise<void>): Promise<void> {
    return (this.last = this.last.then(work, work));
  }

  async inPieces(bytes: Uint8Array, take: (piece: Uint8Array) => void): Promise<void> {
    let start = 0;
    do {
      if (this.busyMs > TURN_MS) {
        await new Promise((resolve) => setImmediate(resolve));
        this.busyMs = 0;
      }
      const startedAt = performance.now();
      take(bytes.subarray(start, (start += PIECE_BYTES)));
      this.busyMs += performance.now() - startedAt;
    } while (start < bytes.length);
  }
}
