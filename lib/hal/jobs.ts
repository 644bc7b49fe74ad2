import { RadioError } from "../core/errors";
import type { Exchange } from "../link/exchange";
import type { JobOptions, Link } from "../link/link";
import type { HalState } from "./state";
import type { HalFrame } from "./codec/frames";
import { HalSession, GaveWay } from "./session";
import { unitKeyedAs } from "./values";

/** A job that is done within this time is not worth starting again. */
const UNDISTURBED_MS = 300;
const RESTARTS = 9;

export interface HalJobOptions extends JobOptions {
  /** How often the job may be run again after it has given way to a release. */
  readonly restarts?: number;
}

/** Runs jobs that step aside for a release, since an answer can take a minute on a slow line. */
export class Jobs {
  constructor(
    private readonly link: Link<HalFrame>,
    private readonly bus: HalState,
  ) {}

  async run<T>(
    name: string,
    unit: number,
    job: (talk: HalSession) => Promise<T>,
    { restarts = RESTARTS, ...options }: HalJobOptions = {},
  ): Promise<T> {
    const attempt = async (exchange: Exchange<HalFrame>): Promise<{ result: T | Promise<T> }> => {
      try {
        return { result: await job(this.conversationOn(exchange)) };
      } catch (error) {
        if (!(error instanceof GaveWay)) throw error;
        if (this.link.isClosing || restarts === 0) throw this.cutShort(name);
        // Urgent, to come straight after the release and keep its place before all other jobs.
        return { result: this.run(name, unit, job, { urgent: true, restarts: restarts - 1 }) };
      }
    };
    this.bus.want(unit);
    return (await this.link.run(name, attempt, options)).result;
  }

  conversationOn(exchange: Exchange<HalFrame>): HalSession {
    const { link, bus } = this;
    const undisturbedUntil = link.clock.now() + UNDISTURBED_MS;
    // The endless release of a unit that has fallen silent must not starve the others.
    const canBeReleased = (name: string): boolean => !bus.silent.has(unitKeyedAs(name) ?? 0);
    const mustGiveWay = (): boolean =>
      exchange.demand.urgent() &&
      link.clock.now() > undisturbedUntil &&
      link.transmitters.names.some(canBeReleased);
    return new HalSession(exchange, bus, { mustGiveWay });
  }

  private cutShort(name: string): RadioError {
    const unknown = `during ${name}, so the outcome is unknown.`;
    return this.link.isClosing
      ? new RadioError("CLOSED", `The connection closed ${unknown}`)
      : new RadioError("TIMEOUT", `Test tones had to be stopped ${unknown}`);
  }
}
