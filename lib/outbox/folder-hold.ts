import { type Clock, Timer } from "../core/clock";
import { type RadioError, toRadioError } from "../core/errors";
import { Claim } from "./claims";
import { lockFolder, type Unlock } from "./lock";

const RETRY_MS = 2000;

/** Takes a folder's lock. While something else has it, this keeps trying. */
export class FolderHold {
  /** Why the folder is not held, after an attempt has failed. */
  refusal: RadioError | undefined;
  private readonly timer: Timer;
  private attempt: Promise<void>;
  private claim: Claim | undefined;
  private unlock: Unlock | undefined;
  private isStopped = false;

  constructor(
    private readonly directory: string,
    clock: Clock,
    private readonly report: { held(): void; refused(error: RadioError): void },
  ) {
    this.timer = new Timer(clock);
    this.attempt = this.take();
  }

  /** Fails with `STORAGE` unless the folder is held. */
  async require(): Promise<void> {
    await this.attempt;
    if (this.refusal) throw this.refusal;
  }

  /** An attempt that is under way may still succeed. */
  stopTrying(): Promise<void> {
    this.isStopped = true;
    this.timer.stop();
    return this.attempt;
  }

  async release(): Promise<void> {
    await this.stopTrying();
    await this.unlock?.();
    this.claim?.release();
  }

  private async take(): Promise<void> {
    const wasRefused = this.refusal !== undefined;
    try {
      // The reports wait a turn, so that the owner is built and has its listeners.
      await Promise.resolve();
      this.claim ??= Claim.take(this.directory);
      this.unlock = await lockFolder(this.directory);
      this.refusal = undefined;
    } catch (error) {
      this.refusal = toRadioError(error, "STORAGE");
      if (!this.isStopped) this.timer.start(RETRY_MS, () => void (this.attempt = this.take()));
    }
    try {
      if (!this.refusal) this.report.held();
    } catch (error) {
      this.refusal = toRadioError(error, "STORAGE");
      return this.report.refused(this.refusal);
    }
    if (this.refusal && !wasRefused) this.report.refused(this.refusal);
  }
}
