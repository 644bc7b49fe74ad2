import { RadioError } from "../core/errors";
import { GaveWay } from "../link/exchange";
import { garbled, refusal } from "./answer";
import { addressOf } from "./codec/commands";
import { type HalSelfTestReport, SELF_TEST_STEPS, SelfTestReader } from "./codec/self-test-report";
import type { HalSelfTestOptions } from "./options";
import type { HalSession } from "./session";
import type { RunningSelfTest } from "./state";

const CHECK_EVERY_MS = 50;
const LONGEST_SILENCE_MS = { inStep: 20_000, atEnd: 2000 };
const REPORT_CHARACTERS = 800;

/** One run of the self-test T1. It goes on in the modem while a release borrows the port. */
export class SelfTest implements RunningSelfTest {
  private stopped = false;
  private stopSent = false;
  private readonly onEnd: (() => void)[] = [];
  private readonly reader = new SelfTestReader();
  private done = 0;
  private limitAt: number | undefined;

  constructor(
    readonly unit: number,
    private readonly maxSeconds: number,
    private readonly options: HalSelfTestOptions,
  ) {}

  get hasBegun(): boolean {
    return this.limitAt !== undefined;
  }

  hear(text: string): void {
    const step = this.hasBegun && this.reader.read(text);
    if (step) this.options.onProgress?.({ ...step, done: ++this.done, total: SELF_TEST_STEPS });
  }

  stop(): Promise<void> {
    this.stopped = true;
    return new Promise((resolve) => this.onEnd.push(resolve));
  }

  end(): void {
    for (const resolve of this.onEnd) resolve();
  }

  /** Begins the test, or takes it up again after giving way. */
  async follow(session: HalSession, isClosing: () => boolean): Promise<HalSelfTestReport> {
    const { exchange } = session;
    const { clock, port } = exchange;
    const { unit, reader } = this;
    if (!this.hasBegun) await session.getInStep(unit);
    if (!this.hasBegun && this.stopped) throw this.wasStopped();
    // A test that is taken up again only needs its unit selected, as a release chose another.
    session.send(addressOf(unit) + (this.hasBegun ? "" : "T1"));
    this.limitAt ??= clock.now() + this.maxSeconds * 1000 + port.wireMs(REPORT_CHARACTERS);

    while (!reader.hasEnded && clock.now() < this.limitAt && !this.hasFallenSilent(session)) {
      this.stopped ||= isClosing() || this.options.signal?.aborted === true;
      if (this.stopped) this.sendStop(session);
      if (isClosing()) break;
      // The test goes on in the modem, so it can afford to step aside for every urgent job. That
      // covers the stop of tones that noise has started, which do not count as keyed.
      if (exchange.demand.urgent()) throw new GaveWay(port.device);
      const frame = await exchange.poll(CHECK_EVERY_MS);
      if (frame?.kind === "error" && this.done === 0) throw refusal(unit, "T1", [frame]);
    }
    if (!reader.hasEnded) this.sendStop(session);
    if (this.stopped) throw this.wasStopped();
    const report = reader.report();
    if (report) return report;
    throw reader.hasEnded || reader.hasAllSteps ? garbled(unit) : this.unfinished();
  }

  private hasFallenSilent(session: HalSession): boolean {
    const isOver = this.reader.hasAllSteps || this.stopSent;
    return session.leftOf(isOver ? LONGEST_SILENCE_MS.atEnd : LONGEST_SILENCE_MS.inStep) <= 0;
  }

  private sendStop(session: HalSession): void {
    if (!this.stopSent) session.send(`${addressOf(this.unit)}T0`);
    this.stopSent = true;
    session.state.markOutOfStep();
  }

  private wasStopped(): RadioError {
    return new RadioError("CLOSED", `The self-test of ST-8000A unit ${this.unit} was stopped.`);
  }

  private unfinished(): RadioError {
    return new RadioError(
      "TIMEOUT",
      `The self-test of ST-8000A unit ${this.unit} got no further than step ${this.done} of ` +
        `${SELF_TEST_STEPS}. Check the modem, or allow more than ${this.maxSeconds} s.`,
    );
  }
}
