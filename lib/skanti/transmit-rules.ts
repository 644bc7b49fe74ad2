import { RadioError } from "../core/errors";
import { endAlarmTest } from "./alarm-test";
import type {
  Dialect,
  DscRequest,
  Job,
  SelfTestChoice,
  SkantiExchange,
  SkantiLink,
  Transmission,
} from "./dialect";
import type { DscWindow } from "./dsc-window";
import { DEVICE, refuseWhileKeyed, unsupported } from "./errors";
import type { Scanner } from "./scanner";
import type { SkantiState } from "./state";
import type { TuningRules } from "./tuning-rules";
import type { SkantiSelfTest, SkantiSettings, Transmitter } from "./types";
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

/** What may be keyed when each begins. An alarm or a tuning ends the alarm test first. */
const MAY_FOLLOW: Readonly<Record<Transmitter, readonly Transmitter[]>> = {
  ptt: ["ptt"],
  alarm: ["alarm", "alarm-test"],
  "alarm-test": ["alarm-test"],
  tuner: ["alarm-test"],
  "self-test": ["self-test"],
};

const noKeying = (): RadioError => unsupported("keying command", "tu");
const noAlarm = (): RadioError => unsupported("alarm command", "tu");

interface Terms {
  readonly maxSeconds: number;
  readonly signal: AbortSignal | undefined;
  /** Runs first, in the same job. */
  readonly before?: Job | undefined;
}

/** The only way to anything that transmits, on either protocol. */
export class TransmitRules {
  constructor(
    private readonly link: SkantiLink,
    private readonly state: SkantiState,
    private readonly dscWindow: DscWindow,
    private readonly dialect: Dialect,
    private readonly tuningRules: TuningRules,
    private readonly scanner: Scanner,
  ) {}

  key(terms: Terms): Promise<void> {
    if (!this.dialect.key) throw noKeying();
    return this.transmit("ptt", this.dialect.key(), terms);
  }

  unkey(): Promise<void> {
    if (!this.dialect.key) throw noKeying();
    return this.link.transmitters.release("ptt");
  }

  tuneAntenna(signal: AbortSignal | undefined, before?: Job): Promise<void> {
    const terms = { maxSeconds: TUNER_SECONDS, signal, before };
    return this.transmit("tuner", this.dialect.tuneAntenna(), terms);
  }

  selfTest(choice: SelfTestChoice, signal: AbortSignal | undefined): Promise<SkantiSelfTest> {
    const terms = { maxSeconds: SELF_TEST_SECONDS, signal };
    return this.transmit("self-test", this.dialect.selfTest(choice), terms);
  }

  /** An alarm that is running is not started again. A real one takes the place of a test. */
  alarm(action: "test" | "send", terms: Terms): Promise<void> {
    if (!this.dialect.alarm) throw noAlarm();
    const transmitter = action === "send" ? "alarm" : "alarm-test";
    const alarm = this.dialect.alarm(action);
    const { transmitters } = this.link;
    if (action === "send" && transmitters.isKeyed("alarm-test")) {
      // The test's release runs before the alarm's job. If it fails, that job tries it again.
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

  /** One command stops both the alarm and its test. */
  stopAlarm(): Promise<void> {
    if (!this.dialect.alarm) throw noAlarm();
    this.link.cancelKeying("alarm-test");
    return this.link.transmitters.release("alarm");
  }

  /** Ends a test that runs or waits. It sends nothing if there is none, as during a real alarm. */
  stopAlarmTest(): Promise<void> {
    if (!this.dialect.alarm) throw noAlarm();
    const { link } = this;
    if (link.transmitters.isKeyed("alarm-test")) return link.transmitters.release("alarm-test");
    link.cancelKeying("alarm-test");
    // The job that has the port may be about to start a test.
    const job: Job = (exchange) => endAlarmTest(link, exchange);
    return link.run("the end of the alarm test", job, { urgent: true });
  }

  async dsc(request: DscRequest, signal: AbortSignal | undefined): Promise<void> {
    const { prepare, start } = this.dialect.dsc(request);
    const settings: SkantiSettings =
      request.frequency === undefined
        ? { frequency: DISTRESS_HZ, txFrequency: DISTRESS_HZ }
        : { txFrequency: request.frequency, mode: "telex", power: "full" };
    const before: Job = async (exchange) => {
      await endAlarmTest(this.link, exchange);
      this.scanner.end();
      await this.tuningRules.retune(exchange, prepare);
      this.state.forgetMode();
      this.state.noteSettings({ ...settings, transmitter: true });
    };
    const terms = { maxSeconds: TUNER_SECONDS, signal, before };
    const { dscWindow } = this;
    // The window opens before the job, or a reading could be queued right behind the sequence.
    dscWindow.open();
    try {
      await this.transmit("tuner", { prepare: async () => {}, start }, terms);
      // The modem keys the transmitter next, so a reset on the sequence's EOT must be an error.
      this.state.refuseInDoubt("The DSC call");
    } catch (error) {
      dscWindow.close();
      throw error;
    }
    if (request.frequency === undefined) dscWindow.close();
    else dscWindow.open();
  }

  /** The rules are checked when the job's turn has come, as a tuning ahead of it may fail. */
  private transmit<T>(
    transmitter: Transmitter,
    { prepare, start }: Transmission<T>,
    { maxSeconds, signal, before }: Terms,
  ): Promise<T> {
    const { link, state } = this;
    const what = `The ${NAMES[transmitter]}`;
    const refuseInDoubt = (): void => {
      if (transmitter !== "alarm-test") state.refuseInDoubt(what);
    };
    const checked: Job = async (exchange) => {
      refuseWhileKeyed(link, what, ...MAY_FOLLOW[transmitter]);
      await before?.(exchange);
      refuseInDoubt();
      if (transmitter === "ptt" || transmitter === "tuner") this.refuseSwitchedOff(what);
      if (transmitter === "ptt") this.refuseMorse(what);
      if (transmitter === "alarm" || transmitter === "tuner") await endAlarmTest(link, exchange);
      await prepare(exchange);
      // The radio may only now have shown that it dropped the tuning ahead of this job.
      await this.refuseAfterPreparing(exchange, refuseInDoubt);
    };
    const options = { maxSeconds, signal, prepare: checked, name: `the ${NAMES[transmitter]}` };
    return link.transmitters.key(transmitter, options, start);
  }

  /** The preparation has taken the panel from the operator, who gets it back after a refusal. */
  private async refuseAfterPreparing(exchange: SkantiExchange, check: () => void): Promise<void> {
    try {
      check();
    } catch (error) {
      await this.dialect.rest()(exchange);
      throw error;
    }
  }

  /** In CW and MCW the radio acknowledges KEY and UNKEY, but need not obey them (manual 4.4.1). */
  private refuseMorse(what: string): void {
    const { mode } = this.state.commanded;
    if (mode !== "cw" && mode !== "mcw") return;
    throw new RadioError(
      "UNSUPPORTED",
      `${what} is refused because the ${DEVICE} cannot be keyed by command in mode ${mode}. ` +
        `Set another mode first.`,
    );
  }

  private refuseSwitchedOff(what: string): void {
    if (!this.state.isSwitchedOff) return;
    throw new RadioError(
      "REJECTED",
      `${what} is refused because the transmitter of the ${DEVICE} was switched off by command. ` +
        `Switch it on with the transmitter command.`,
    );
  }
}
