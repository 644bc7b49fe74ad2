import { type Cancel, sleep, Timer } from "../../core/clock";
import { RadioError, toRadioError } from "../../core/errors";
import type { TaitLocateOptions } from "../options";
import { wasNotCarriedOut } from "../refusals";
import type { SdmDelivery } from "../sdm/delivery";
import type { Inbox } from "../sdm/inbox";
import type { SdmSender } from "../sdm/sender";
import type { TaitExchange, TaitLink } from "../session";
import type { TaitState } from "../state";
import type { Modes } from "../transparent/modes";
import {
  parseCaller,
  parseLeadIn,
  parseLocateMethod,
  parseUnitIdentity,
  parseWaitMs,
  TAIT_DEFAULTS,
  type TaitLocateMethod,
} from "../values";
import { isFrom } from "./identity";
import type { Report, TaitPosition } from "./position";

/** The next poll waits this long after a cancelled one, whose answer it could take for its own. */
const ABANDONED_ANSWER_MS = 5000;

export interface LocatorParts {
  readonly link: TaitLink;
  readonly state: TaitState;
  readonly modes: Modes;
  readonly delivery: SdmDelivery;
  readonly inbox: Inbox;
  readonly sender: SdmSender;
}

interface Poll {
  readonly to: string;
  readonly method: TaitLocateMethod;
  readonly leadInMs: number;
  readonly timeoutMs: number;
  /** Aborted by the answer, by the caller's signal, or by the closing of the driver. */
  readonly ended: AbortController;
  isSent: boolean;
  /** The failure that has left it unknown whether the poll went out. */
  doubt?: RadioError;
  answer?: TaitPosition;
  stopReading?: Cancel;
}

function parsePoll(to: string, options: TaitLocateOptions, state: TaitState): Poll {
  return {
    to: parseUnitIdentity(to, "to", state.hasCalled(parseCaller(to))),
    method: parseLocateMethod(options.method ?? TAIT_DEFAULTS.locateMethod),
    leadInMs: parseLeadIn(options.leadInMs ?? TAIT_DEFAULTS.leadInMs),
    timeoutMs: parseWaitMs(options.timeoutMs ?? TAIT_DEFAULTS.locateTimeoutMs, "timeoutMs"),
    ended: new AbortController(),
    isSent: false,
  };
}

/** Whether the unit could have answered this poll in this form without naming itself. */
function mayAnswerNameless({ to, method }: Poll, { form }: Report): boolean {
  if (method === "nmea") return form === "nmea";
  return form === "text" || (form === "avl" && !/\d{4}$/.test(to));
}

function takeAnswer(poll: Poll, report: Report, from: string | null): boolean {
  if (!poll.isSent || poll.answer) return false;
  if (!(isFrom(poll.to, report, from) ?? mayAnswerNameless(poll, report))) return false;
  poll.answer = { ...report.position };
  poll.ended.abort();
  return true;
}

/**
 * Polls one unit at a time. The radio would not hear one unit's answer while it polled the next,
 * and an answer that names nobody could then be either's.
 */
export class Locator {
  private current: Poll | undefined;
  private readonly timer: Timer;

  constructor(private readonly parts: LocatorParts) {
    this.timer = new Timer(parts.link.clock);
  }

  async locate(to: string, options: TaitLocateOptions): Promise<TaitPosition> {
    const { link, state } = this.parts;
    const { signal } = options;
    const poll = parsePoll(to, options, state);
    try {
      await link.run("the poll for a position", (exchange) => this.begin(exchange, poll), {
        signal,
        isReady: () => this.current === undefined,
      });
      await this.send(poll, signal);
      return await this.awaitAnswer(poll, signal);
    } finally {
      poll.stopReading?.();
      const isAnswerDue = poll.isSent && !poll.answer && signal?.aborted && !link.isClosing;
      if (isAnswerDue) this.timer.start(ABANDONED_ANSWER_MS, () => this.endTurn());
      else if (this.current === poll) this.endTurn();
    }
  }

  close(): void {
    this.timer.stop();
    this.current?.ended.abort();
  }

  private endTurn(): void {
    this.current = undefined;
    this.parts.link.recheck();
  }

  /** What lies in the buffer is older than the poll, and could keep the answer out. */
  private begin(exchange: TaitExchange, poll: Poll): Promise<void> {
    const { state, modes, delivery, inbox } = this.parts;
    this.current = poll;
    return modes.inCommandMode(exchange, async () => {
      if (poll.method === "nmea") state.requireCcdi3("A poll for NMEA");
      poll.stopReading = delivery.awaitReport((report, from) => takeAnswer(poll, report, from));
      await inbox.beginReading(exchange);
    });
  }

  /** A poll with an unknown outcome may have gone out, so its answer is awaited all the same. */
  private async send(poll: Poll, signal: AbortSignal | undefined): Promise<void> {
    const beforeTransmit = async (): Promise<void> => void (poll.isSent = true);
    await this.parts.sender.poll(poll, { signal, beforeTransmit }).catch((error: unknown) => {
      if (!poll.isSent || wasNotCarriedOut(error)) throw error;
      poll.doubt = toRadioError(error, "PROTOCOL");
    });
  }

  private async awaitAnswer(poll: Poll, signal: AbortSignal | undefined): Promise<TaitPosition> {
    const { to, timeoutMs, ended } = poll;
    const end = (): void => ended.abort();
    if (signal?.aborted) end();
    signal?.addEventListener("abort", end);
    await sleep(this.parts.link.clock, timeoutMs, ended.signal);
    signal?.removeEventListener("abort", end);
    if (poll.answer) return poll.answer;
    if (poll.doubt) throw poll.doubt;
    if (ended.signal.aborted) {
      throw new RadioError("CLOSED", `The poll was sent, but stopped before ${to} answered.`);
    }
    throw new RadioError(
      "TIMEOUT",
      `${to} gave no position within ${timeoutMs / 1000} s. Check that it is switched on, on this ` +
        `channel, and programmed to answer polls.`,
    );
  }
}
