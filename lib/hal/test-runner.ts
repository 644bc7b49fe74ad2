import type { Emit } from "../core/emitter";
import { messageOf, RadioError } from "../core/errors";
import type { LinkEvents } from "../link/events";
import { GaveWay } from "../link/exchange";
import type { Link } from "../link/link";
import type { CallOptions } from "../link/options";
import type { KeyOptions } from "../link/transmitters";
import type { HalFrame } from "./codec/frames";
import type { HalTestStatus } from "./codec/replies";
import type { HalSelfTestReport } from "./codec/self-test-report";
import type { Jobs } from "./jobs";
import { takeControl } from "./readings";
import type { SelfTest } from "./self-test";
import { type HalExchange, HalSession } from "./session";
import type { HalState } from "./state";
import { readTestMenu, startTones, stopTests } from "./tone-tests";
import { type HalToneTest, transmitterOf } from "./values";

type Limit = Pick<KeyOptions, "maxSeconds" | "signal">;

/** Puts the modems' tests under the link's transmitter rules. */
export class TestRunner {
  constructor(
    private readonly link: Link<HalFrame>,
    private readonly state: HalState,
    private readonly jobs: Jobs,
    private readonly emit: Emit<LinkEvents>,
  ) {}

  start(unit: number, test: HalToneTest, limit: Limit): Promise<HalTestStatus> {
    const { link, state } = this;
    // The unit must answer first, or an absent one would count as keyed for ever.
    const prepare = (exchange: HalExchange): Promise<void> =>
      takeControl(this.jobs.sessionOn(exchange), unit).catch((error: unknown) => {
        if (!(error instanceof GaveWay)) throw error;
        throw new RadioError(
          "CLOSED",
          "The test was not started, as tones had to be stopped first.",
        );
      });
    state.want(unit);
    return link.transmitters.key(
      transmitterOf(unit),
      { ...limit, name: "the start of the test", prepare },
      (exchange) => startTones(new HalSession(exchange, state), unit, test),
    );
  }

  async stop(unit: number): Promise<void> {
    const { link, state } = this;
    state.want(unit);
    if (state.selfTest?.unit === unit) {
      // The modem may be deaf until it has finished, and a release must not wait for that.
      link.cancelKeying(transmitterOf(unit));
      await state.selfTest.stop();
    }
    await link.transmitters.release(transmitterOf(unit));
  }

  /** Noise can turn the query T into T2, which starts a test tone that has no time limit. */
  stopIfUnasked(unit: number): void {
    if (this.link.transmitters.isKeyed(transmitterOf(unit))) return;
    const started = `ST-8000A unit ${unit} started a test unasked, probably from noise on the line`;
    this.stop(unit).then(
      () => this.emit("warning", `${started}. It has been stopped.`),
      (error: unknown) => {
        const message = `${started}, and may still be sending. ${messageOf(error)}`;
        this.emit("warning", message);
        this.emit("unreleased", { transmitter: transmitterOf(unit), message });
      },
    );
  }

  async selfTest(test: SelfTest, { signal }: CallOptions): Promise<HalSelfTestReport> {
    const { link, state } = this;
    const job = async (session: HalSession): Promise<HalSelfTestReport> => {
      state.beginSelfTest(test);
      if (!test.hasBegun) await this.stopTonesBefore(session, test.unit);
      return test.follow(session, () => link.isClosing);
    };
    try {
      return await this.jobs.run("the self-test", test.unit, job, { signal, restarts: Infinity });
    } finally {
      state.endSelfTest(test);
      test.end();
    }
  }

  menu(unit: number, { signal }: CallOptions): Promise<string> {
    const job = async (session: HalSession): Promise<string> => {
      const menu = await readTestMenu(session, unit);
      this.link.transmitters.confirmReleased(transmitterOf(unit));
      return menu;
    };
    return this.jobs.run("the test menu", unit, job, { signal });
  }

  private async stopTonesBefore(session: HalSession, unit: number): Promise<void> {
    const { transmitters } = this.link;
    const own = transmitterOf(unit);
    if (session.exchange.port.line.rtscts && transmitters.names.some((name) => name !== own)) {
      throw new RadioError(
        "UNSUPPORTED",
        "With flow control a self-test could block the line while another unit sends tones. " +
          "Stop those first.",
      );
    }
    await stopTests(session, unit);
    transmitters.confirmReleased(own);
  }
}
