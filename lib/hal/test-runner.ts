import { RadioError } from "../core/errors";
import type { Exchange } from "../link/exchange";
import type { Link } from "../link/link";
import type { CallOptions } from "../link/options";
import type { KeyOptions } from "../link/transmitters";
import type { HalState } from "./state";
import type { HalFrame } from "./codec/frames";
import type { HalTestStatus } from "./codec/replies";
import type { HalSelfTestReport } from "./codec/self-test-report";
import { HalSession, GaveWay } from "./session";
import type { Jobs } from "./jobs";
import { takeControl } from "./readings";
import type { SelfTest } from "./self-test";
import { readTestMenu, startTones, stopTests } from "./tone-tests";
import { type HalToneTest, transmitterOf } from "./values";

type Limit = Pick<KeyOptions, "maxSeconds" | "signal">;

/** Puts the modems' tests under the link's transmitter rules. */
export class TestRunner {
  constructor(
    private readonly link: Link<HalFrame>,
    private readonly bus: HalState,
    private readonly jobs: Jobs,
  ) {}

  start(unit: number, test: HalToneTest, limit: Limit): Promise<HalTestStatus> {
    const { link, bus } = this;
    // The unit must answer first, or an absent one would count as keyed for ever.
    const prepare = (exchange: Exchange<HalFrame>): Promise<void> =>
      takeControl(this.jobs.conversationOn(exchange), unit).catch((error: unknown) => {
        if (!(error instanceof GaveWay)) throw error;
        throw new RadioError(
          "CLOSED",
          "The test was not started, as tones had to be stopped first.",
        );
      });
    bus.want(unit);
    return link.transmitters.key(
      transmitterOf(unit),
      { ...limit, name: "the start of the test", prepare },
      (exchange) => startTones(new HalSession(exchange, bus), unit, test),
    );
  }

  async stop(unit: number): Promise<void> {
    const { link, bus } = this;
    bus.want(unit);
    if (bus.selfTest?.unit === unit) {
      // The modem may be deaf until it has finished, and a release must not wait for that.
      link.cancelKeying(transmitterOf(unit));
      await bus.selfTest.stop();
    }
    await link.transmitters.release(transmitterOf(unit));
  }

  async selfTest(test: SelfTest, { signal }: CallOptions): Promise<HalSelfTestReport> {
    const { link, bus } = this;
    const job = async (talk: HalSession): Promise<HalSelfTestReport> => {
      bus.selfTest = test;
      if (!test.hasBegun) await this.clearFor(talk, test.unit);
      return test.follow(talk, () => link.isClosing);
    };
    try {
      return await this.jobs.run("the self-test", test.unit, job, { signal, restarts: Infinity });
    } finally {
      if (bus.selfTest === test) bus.selfTest = undefined;
      test.end();
    }
  }

  menu(unit: number, { signal }: CallOptions): Promise<string> {
    const job = async (talk: HalSession): Promise<string> => {
      const menu = await readTestMenu(talk, unit);
      this.link.transmitters.confirmReleased(transmitterOf(unit));
      return menu;
    };
    return this.jobs.run("the test menu", unit, job, { signal });
  }

  private async clearFor(talk: HalSession, unit: number): Promise<void> {
    const { transmitters } = this.link;
    const own = transmitterOf(unit);
    if (talk.exchange.port.line.rtscts && transmitters.names.some((name) => name !== own)) {
      throw new RadioError(
        "UNSUPPORTED",
        "With flow control a self-test could block the line while another unit sends tones. " +
          "Stop those first.",
      );
    }
    await stopTests(talk, unit);
    transmitters.confirmReleased(own);
  }
}
