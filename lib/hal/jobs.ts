import { RadioError } from "../core/errors";
import { GaveWay } from "../link/exchange";
import type { JobOptions, Link } from "../link/link";
import type { HalFrame } from "./codec/frames";
import { type HalExchange, HalSession } from "./session";
import type { HalState } from "./state";

/** A job may finish undisturbed within this time, as starting it again would take longer. */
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
    private readonly state: HalState,
  ) {}

  async run<T>(
    name: string,
    unit: number,
    job: (session: HalSession) => Promise<T>,
    { restarts = RESTARTS, ...options }: HalJobOptions = {},
  ): Promise<T> {
    const attempt = async (exchange: HalExchange): Promise<{ result: T | Promise<T> }> => {
      try {
        return { result: await job(this.sessionOn(exchange)) };
      } catch (error) {
        if (!(error instanceof GaveWay)) throw error;
        if (this.link.isClosing || restarts === 0) throw this.cutShort(name);
        // As an urgent job it follows the release at once, and keeps its place before all others.
        return { result: this.run(name, unit, job, { urgent: true, restarts: restarts - 1 }) };
      }
    };
    this.state.want(unit);
    return (await this.link.run(name, attempt, options)).result;
  }

  /** A closing with nothing keyed lets the job finish, so that no setting is left half made. */
  sessionOn(exchange: HalExchange): HalSession {
    const givesWayFrom = exchange.clock.now() + UNDISTURBED_MS;
    return new HalSession(exchange, this.state, { givesWayFrom });
  }

  private cutShort(name: string): RadioError {
    const unknown = `during ${name}, so the outcome is unknown.`;
    return this.link.isClosing
      ? new RadioError("CLOSED", `The connection closed ${unknown}`)
      : new RadioError("TIMEOUT", `Test tones had to be stopped ${unknown}`);
  }
}
