import { RadioError } from "../core/errors";
import type { Scanner } from "./scanner";
import type { SkantiState } from "./state";
import type { TuningRules } from "./tuning-rules";
import type { SkantiSelfTest, SkantiSettings, Transmitter } from "./types";
import {
  DEVICE,
  type DscOrder,
  type Job,
  type SelfTestChoice,
  type Transmission,
  type Dialect,
} from "./dialect";
import { DISTRESS_HZ } from "./values";

const TUNER_SECONDS = 15;
const SELF_TEST_SECONDS = 120;

const NAMES: Readonly<Record<Transmitter, string>> = {
  ptt: "keying",
  alarm: "alarm",
  "alarm-test": "alarm test",
  tuner: "antenna tuning",
  "self-test": "self-test",
};

interface Terms {
  readonly maxSeconds: number;
  readonly signal: AbortSignal | undefined;
  /** Runs first, in the same job. */
  readonly before?: Job | undefined;
}

/** The only way to anything that transmits, on either protocol. */
export class TransmitRules {
  constructor(
    private readonly station: SkantiState,
    private readonly unit: Dialect,
    private readonly tuner: TuningRules,
    private readonly scanner: Scanner,
  ) {}

  key(terms: Terms): Promise<void> {
    return this.transmit("ptt", this.unit.key(), terms);
  }

  tuneAntenna(signal: AbortSignal | undefined, before?: Job): Promise<void> {
    const terms = { maxSeconds: TUNER_SECONDS, signal, before };
    return this.transmit("tuner", this.unit.tuneAntenna(), terms);
  }

  selfTest(choice: SelfTestChoice, signal: AbortSignal | undefined): Promise<SkantiSelfTest> {
    const terms = { maxSeconds: SELF_TEST_SECONDS, signal };
    return this.transmit("self-test", this.unit.selfTest(choice), terms);
  }

  /** An alarm that is running is not started again. A real one takes the place of a test. */
  alarm(action: "test" | "send", terms: Terms): Promise<void> {
    const transmitter = action === "send" ? "alarm" : "alarm-test";
    const alarm = this.unit.alarm(action);
    const { transmitters } = this.station.link;
    if (action === "send" && transmitters.isKeyed("alarm-test")) {
      // It goes first. If it fails, the alarm is refused.
      transmitters.release("alarm-test").catch(() => {});
    }
    let isRunning = false;
    const prepare: Job = async (exchange) => {
      isRunning = transmitters.isKeyed(transmitter);
      if (!isRunning) await alarm.prepare(exchange);
    };
    const start: Job = async (exchange) => (isRunning ? undefined : alarm.start(exchange));
    return this.transmit(transmitter, { prepare, start }, terms);
  }

  async dsc(order: DscOrder, signal: AbortSignal | undefined): Promise<void> {
    const { prepare, start } = this.unit.dsc(order);
    const settings: SkantiSettings =
      order.frequency === undefined
        ? { frequency: DISTRESS_HZ, txFrequency: DISTRESS_HZ }
        : { txFrequency: order.frequency, mode: "telex", power: "full" };
    const before: Job = async (exchange) => {
      this.scanner.end();
      await this.tuner.retune(exchange, prepare);
      this.station.forgetMode();
      this.tuner.note({ ...settings, transmitter: true });
    };
    const terms = { maxSeconds: TUNER_SECONDS, signal, before };
    const { dscWindow } = this.station;
    // From now on, or a reading could be queued right behind the sequence.
    dscWindow.open();
    try {
      await this.transmit("tuner", { prepare: async () => {}, start }, terms);
    } catch (error) {
      dscWindow.close();
      throw error;
    }
    if (order.frequency === undefined) dscWindow.close();
    else dscWindow.open();
  }

  /** The rules are checked when the job's turn has come, as a tuning ahead of it may fail. */
  private transmit<T>(
    transmitter: Transmitter,
    { prepare, start }: Transmission<T>,
    { maxSeconds, signal, before }: Terms,
  ): Promise<T> {
    const { station } = this;
    const what = `The ${NAMES[transmitter]}`;
    const checked: Job = async (exchange) => {
      station.refuseWhileKeyed(what, transmitter === "tuner" ? undefined : transmitter);
      await before?.(exchange);
      if (transmitter !== "alarm-test") station.refuseInDoubt(what);
      if (transmitter === "ptt" || transmitter === "tuner") this.refuseSwitchedOff(what);
      if (transmitter === "ptt") this.refuseMorse(what);
      await prepare(exchange);
    };
    const options = { maxSeconds, signal, prepare: checked, name: `the ${NAMES[transmitter]}` };
    return station.link.transmitters.key(transmitter, options, start);
  }

  /** The radio would take the command, and neither key nor promise to unkey (4.4.1). */
  private refuseMorse(what: string): void {
    const { mode } = this.station.commanded;
    if (mode !== "cw" && mode !== "mcw") return;
    throw new RadioError(
      "UNSUPPORTED",
      `${what} is refused because the ${DEVICE} cannot be keyed by command in mode ${mode}. ` +
        `Set another mode first.`,
    );
  }

  private refuseSwitchedOff(what: string): void {
    if (this.station.commanded.transmitter !== false) return;
    throw new RadioError(
      "REJECTED",
      `${what} is refused because the transmitter of the ${DEVICE} was switched off by command. ` +
        `Switch it on with the transmitter command.`,
    );
  }
}
