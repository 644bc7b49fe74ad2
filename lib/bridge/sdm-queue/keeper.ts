import { systemClock } from "../../core/clock";
import { RadioError } from "../../core/errors";
import { FolderHold } from "../../outbox/folder-hold";
import type { OutboxMessage } from "../../outbox/records";
import { encodeValue } from "../../outbox/values";
import type { TaitDriver, TaitSdmRequest, TaitSdmResult } from "../../tait";
import { parseIdentity } from "../../tait/values";
import { hashOf, type KeptSdm } from "./kept-sdm";
import { type Ending, SdmQueue } from "./sdm-queue";

const MOST_WAITING = 1000;

/** @internal */
export interface KeptSdmResult extends Omit<TaitSdmResult, "delivery"> {
  /** Only the repeat of a request whose own outcome was unknown has `unknown`. */
  readonly delivery: TaitSdmResult["delivery"] | "unknown";
}

/** @internal */
export interface SdmKeeperOptions {
  readonly driver: TaitDriver;
  readonly directory: string;
  readonly keepSeconds: number;
  /** Gives the outcome of a request that an earlier keeper stored, with the note that it had. */
  readonly onRestored: (note: OutboxMessage, outcome: KeptSdmResult | RadioError) => void;
  readonly onFault: (error: RadioError) => void;
  readonly onLost: (text: string) => void;
}

function isStorable(value: unknown): boolean {
  try {
    encodeValue(value);
    return true;
  } catch {
    return false;
  }
}

function outcomeOf({ request }: KeptSdm, ending: Ending): KeptSdmResult | RadioError {
  const { delivery, reason = "", code, repeats } = ending;
  if (delivery === "failed") return new RadioError(code ?? "REJECTED", reason);
  if (delivery === "unknown" && !repeats) return new RadioError("TIMEOUT", reason);
  const text = typeof request.text === "string" ? request.text : Buffer.from(request.text ?? []);
  return { to: parseIdentity(request.to, "to", true), text, delivery };
}

/**
 * Sends SDMs as a driver does, but stores each first, so that it outlasts an outage or a restart.
 * @internal
 */
export class SdmKeeper {
  private readonly hold: FolderHold;
  private readonly callers = new Map<string, (outcome: KeptSdmResult | RadioError) => void>();
  private queue: SdmQueue | undefined;
  private isFinishing = false;

  constructor(private readonly options: SdmKeeperOptions) {
    this.hold = new FolderHold(options.directory, systemClock, {
      held: () => this.open(),
      refused: options.onFault,
    });
  }

  get count(): number {
    return this.queue?.count ?? 0;
  }

  /**
   * Never settles if the keeper closes first, since the next one then gives the outcome, with what
   * could be stored of `note`. Equal requests with the same `key` are transmitted once.
   */
  async send(request: TaitSdmRequest, note: OutboxMessage, key?: string): Promise<KeptSdmResult> {
    await this.hold.require();
    if (!this.queue) throw new RadioError("CLOSED", "The flow stopped first. Nothing was sent.");
    if (this.count >= MOST_WAITING) {
      throw new RadioError("QUEUE_FULL", `${MOST_WAITING} SDMs already wait. Send more slowly.`);
    }
    const id = this.queue.add({
      request,
      note: Object.fromEntries(Object.entries(note).filter(([, value]) => isStorable(value))),
      key: key && hashOf(key, request),
      arrivedAt: systemClock.date().getTime(),
    });
    return new Promise((resolve, reject) => {
      this.callers.set(id, (outcome) =>
        outcome instanceof RadioError ? reject(outcome) : resolve(outcome),
      );
    });
  }

  /** Begins no more transmissions, and resolves when the one on the air has its outcome. */
  async finish(): Promise<void> {
    this.isFinishing = true;
    await this.hold.stopTrying();
    await this.queue?.finish();
  }

  async close(isHandedOver: boolean): Promise<void> {
    await this.finish();
    await this.queue?.close(isHandedOver);
    await this.hold.release();
  }

  private open(): void {
    this.queue = new SdmQueue({
      ...this.options,
      clock: systemClock,
      maxAgeSeconds: this.options.keepSeconds,
      maxPerMinute: Infinity,
      waitsOutRefusals: false,
      onChange: () => undefined,
      onEnded: async (id, sdm, ending) => this.onEnded(id, sdm, ending),
    });
    if (this.isFinishing) void this.queue.finish();
  }

  private onEnded(id: string, sdm: KeptSdm, ending: Ending): boolean {
    // What follows a closing node is closing too, so the outcome is left for the next keeper.
    if (this.isFinishing) return false;
    const outcome = outcomeOf(sdm, ending);
    const tell = this.callers.get(id);
    this.callers.delete(id);
    if (tell) tell(outcome);
    else this.options.onRestored(sdm.note, outcome);
    return true;
  }
}
