import { type Clock, sleep } from "../../core/clock";
import { type ErrorCode, messageOf, type RadioError } from "../../core/errors";
import { Backlog, type BacklogEntry } from "../../outbox/backlog";
import type { OutboxEntry } from "../../outbox/records";
import type { TaitDriver } from "../../tait";
import { AirLimit } from "./air-limit";
import { attempt, isHopeless } from "./attempt";
import { contentOf, hashOf, type KeptSdm } from "./kept-sdm";
import { type Delivery, type Outcome, Outcomes } from "./outcomes";

const RETRY_MS = { outage: 250, refusal: 3000 };
/** A broker repeats only what was unacknowledged when a connection ended, which is never much. */
const RECENT_PACKETS = 100;
const MAYBE_SENT = "It may have gone on the air before a restart, and so is not sent again.";

export interface Ending {
  /** The id of the request that this is the outcome of. For a repeat, that is the first one's. */
  readonly id: string;
  readonly delivery: Delivery;
  readonly reason?: string | undefined;
  readonly code?: ErrorCode | undefined;
  /** The request repeats one that had ended before it came, or one that was still waiting. */
  readonly repeats?: "ended" | "waiting" | "redelivery";
}

export interface SdmQueueParts {
  readonly driver: TaitDriver;
  /** The caller holds its lock. */
  readonly directory: string;
  readonly clock: Clock;
  readonly maxAgeSeconds: number;
  readonly maxPerMinute: number;
  /** Whether a busy channel or "Tx inhibited" is waited out, as an outage always is. */
  readonly waitsOutRefusals: boolean;
  /** With this reason every request fails, also those that were stored earlier. */
  readonly prohibition?: string | undefined;
  /** Resolves with whether the ending was reported. If not, the next queue reports it. */
  readonly onEnded: (id: string, sdm: KeptSdm, ending: Ending) => Promise<boolean>;
  readonly onChange: () => void;
  readonly onFault: (error: RadioError) => void;
  readonly onLost: (text: string) => void;
}

type Result = Omit<Ending, "id">;

function keptIn({ message }: OutboxEntry): KeptSdm {
  // The cast is safe, since only `add` writes to this backlog, and each record has a checksum.
  return message as KeptSdm;
}

function failed(code: ErrorCode, reason: string): Result {
  return { delivery: "failed", code, reason };
}

/** Stores requests, and transmits each at most once, in order, while it is within its age limit. */
export class SdmQueue {
  /** Why the oldest request has not been transmitted yet, if that is known. */
  obstacle: string | undefined;
  private readonly backlog: Backlog;
  private readonly outcomes: Outcomes;
  private readonly airLimit: AirLimit;
  private readonly closing = new AbortController();
  private readonly running: Promise<void>;
  private hasChanged = false;
  private wake: (() => void) | undefined;

  constructor(private readonly parts: SdmQueueParts) {
    const { directory, clock } = parts;
    this.outcomes = new Outcomes(directory);
    this.airLimit = new AirLimit(clock, parts.maxPerMinute);
    this.backlog = new Backlog(directory, clock, {
      changed: () => {
        this.hasChanged = true;
        this.wake?.();
        parts.onChange();
      },
      fault: parts.onFault,
      lost: (entry, cause) => {
        const { to, text = "" } = keptIn(entry).request;
        const quoted = JSON.stringify(
          typeof text === "string" ? text : Buffer.from(text).toString("latin1"),
        );
        parts.onLost(`An SDM for ${to} is lost. ${cause}. It read: ${quoted}`);
      },
    });
    this.running = this.run().catch((error: unknown) =>
      parts.onLost(`The stored SDMs cannot be sent any more: ${messageOf(error)}`),
    );
  }

  get count(): number {
    return this.backlog.count;
  }

  get failure(): RadioError | undefined {
    return this.backlog.failure;
  }

  /** Returns the request's id. `onSafe` is called when its sender may forget it. */
  add(sdm: KeptSdm, onSafe?: () => void): string {
    contentOf(sdm.request);
    return this.backlog.add(sdm, onSafe);
  }

  /** Whether a request with this key has gone on the air, or may have. */
  hasTransmitted(key: string | undefined): boolean {
    return this.outcomes.transmitted(key) !== undefined;
  }

  /** Resolves when the disk has had its chance to take all that was added so far. */
  settled(): Promise<void> {
    return this.backlog.settled();
  }

  /** Begins no more transmissions, and resolves when the one on the air has its outcome. */
  finish(): Promise<void> {
    this.closing.abort();
    this.wake?.();
    return this.running;
  }

  async close(isHandedOver: boolean): Promise<void> {
    await this.finish();
    await this.outcomes.close();
    await this.backlog.close(isHandedOver);
  }

  private async run(): Promise<void> {
    const { backlog, outcomes, closing } = this;
    await outcomes.open();
    this.airLimit.restore(outcomes.recent);
    while (!closing.signal.aborted) {
      this.hasChanged = false;
      await outcomes.flush();
      const [entry] = await backlog.oldest(1);
      if (closing.signal.aborted) return;
      if (entry) await this.handle(entry);
      else if (!this.hasChanged) await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }

  private async handle(entry: BacklogEntry): Promise<void> {
    const sdm = keptIn(entry);
    const ending = this.recall(entry.id, sdm) ?? (await this.settle(entry, sdm));
    this.obstacle = undefined;
    if (ending && (await this.parts.onEnded(entry.id, sdm, ending))) {
      await this.backlog.finish([entry]);
    }
  }

  /** The ending of a request that has ended already, under this id or another. */
  private recall(id: string, sdm: KeptSdm): Ending | undefined {
    const { recent } = this.outcomes;
    const endingOf = ({ id, delivery, reason, code }: Outcome): Ending => ({
      id,
      delivery,
      reason,
      code,
    });
    const own = recent.findLast((each) => each.id === id);
    if (own) return endingOf(own);

    // A broker may reuse its numbers, so what comes after a failure may as well be a new try.
    const isFirstCopy = ({ packet, delivery, at }: Outcome): boolean =>
      packet === sdm.packet && (delivery !== "failed" || sdm.arrivedAt < at);
    const first =
      sdm.isRedelivery && sdm.packet && recent.slice(-RECENT_PACKETS).findLast(isFirstCopy);
    if (first) return { ...endingOf(first), repeats: "redelivery" };

    const same = this.outcomes.transmitted(sdm.key);
    if (!same) return undefined;
    if (same.content !== contentOf(sdm.request)) {
      return { id, ...failed("INVALID_INPUT", "Its requestId was used before, for another SDM.") };
    }
    return { ...endingOf(same), repeats: sdm.arrivedAt < same.at ? "waiting" : "ended" };
  }

  /** Gives nothing if the queue closes first. */
  private async settle(entry: BacklogEntry, sdm: KeptSdm): Promise<Ending | undefined> {
    const isInDoubt = entry.wasSent || sdm.isInDoubt;
    const result: Result | undefined = isInDoubt
      ? { delivery: "unknown", reason: MAYBE_SENT }
      : await this.transmit(entry, sdm);
    if (!result) return undefined;
    if (result.delivery !== "failed") this.airLimit.count();
    await this.outcomes.add({
      id: entry.id,
      ...result,
      at: this.parts.clock.date().getTime(),
      key: sdm.key === undefined ? undefined : hashOf(sdm.key),
      packet: sdm.packet,
      content: contentOf(sdm.request),
    });
    return { id: entry.id, ...result };
  }

  private async transmit(entry: BacklogEntry, sdm: KeptSdm): Promise<Result | undefined> {
    const { clock, prohibition, maxPerMinute } = this.parts;
    if (prohibition) return failed("REJECTED", prohibition);
    const maxAge = Math.min(this.parts.maxAgeSeconds, sdm.maxAgeSeconds ?? Infinity);
    const expired = (cause: string): Result =>
      failed(
        "NOT_CONNECTED",
        `It expired, unsent, at its age limit of ${maxAge} s. ${cause}`.trim(),
      );
    // If the system's time has been set back, the age is at least that step.
    const leftMs = maxAge * 1000 - Math.abs(clock.date().getTime() - sdm.arrivedAt);
    if (leftMs <= 0) return expired(this.outage() ?? "");

    const { waitMs } = this.airLimit;
    const limit = `Only ${maxPerMinute} a minute may be sent (maxPerMinute).`;
    if (waitMs >= leftMs) {
      return failed("REJECTED", `Its turn would come after its age limit of ${maxAge} s. ${limit}`);
    }
    const stop = new AbortController();
    const abort = (): void => stop.abort();
    const cancelLimit = clock.after(leftMs, abort);
    this.closing.signal.addEventListener("abort", abort);
    try {
      if (waitMs > 0) {
        this.setObstacle(limit);
        await sleep(clock, waitMs, stop.signal);
      }
      this.setObstacle(undefined);
      const result = await this.keepTrying(entry, sdm, stop.signal);
      if (result || this.closing.signal.aborted) return result;
      return expired(this.outage() ?? this.obstacle ?? "The channel or the radio was busy.");
    } finally {
      cancelLimit();
      this.closing.signal.removeEventListener("abort", abort);
    }
  }

  /** Gives nothing if the signal aborts before the SDM is on the air. */
  private async keepTrying(
    entry: BacklogEntry,
    { request }: KeptSdm,
    signal: AbortSignal,
  ): Promise<Result | undefined> {
    const { driver, clock, waitsOutRefusals } = this.parts;
    const closing = this.closing.signal;
    const mark = (state: "sent" | "waiting"): Promise<void> => this.backlog.mark(entry, state);
    while (!signal.aborted) {
      const result = await attempt(request, { driver, clock, signal, closing, mark });
      if (result.kind === "sent") return { delivery: result.delivery };
      const { code, message } = result.error;
      if (result.kind === "unknown") return { delivery: "unknown", code, reason: message };
      const isRefusal = code === "REJECTED" || code === "UNSUPPORTED";
      if (isHopeless(result.error, driver) || (isRefusal && !waitsOutRefusals)) {
        return failed(code, message);
      }
      if (!signal.aborted) this.setObstacle(code === "NOT_CONNECTED" ? undefined : message);
      await sleep(clock, code === "NOT_CONNECTED" ? RETRY_MS.outage : RETRY_MS.refusal, signal);
    }
    return undefined;
  }

  private outage(): string | undefined {
    const { state } = this.parts.driver;
    if (state.status === "connected") return undefined;
    return "reason" in state ? state.reason : "The radio was not connected.";
  }

  private setObstacle(obstacle: string | undefined): void {
    this.obstacle = obstacle;
    this.parts.onChange();
  }
}
