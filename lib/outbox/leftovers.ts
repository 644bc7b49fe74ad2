const KEPT_MS = 60_000;

/**
 * Keeps a value in this process for whoever opens the same folder next, as after a deploy. It is for
 * what is not on the disk, such as messages that a failing disk would not take.
 */
export class Leftovers<T> {
  private readonly left = new Map<string, { value: T; timer: NodeJS.Timeout; lose: () => void }>();
  private readonly onExit = (): void => this.left.forEach(({ lose }) => lose());

  /** `onLost` is called if nobody takes the value within a minute, or the process ends first. */
  leave(path: string, value: T, onLost: () => void): void {
    const lose = (): void => {
      this.take(path);
      onLost();
    };
    if (this.left.size === 0) process.on("exit", this.onExit);
    this.left.set(path, { value, lose, timer: setTimeout(lose, KEPT_MS).unref() });
  }

  take(path: string): T | undefined {
    const found = this.left.get(path);
    clearTimeout(found?.timer);
    this.left.delete(path);
    if (this.left.size === 0) process.off("exit", this.onExit);
    return found?.value;
  }
}
