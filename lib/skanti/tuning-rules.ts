import { RadioError } from "../core/errors";
import { formatFrequency, isInBand } from "../core/frequency";
import { keysOf } from "../core/values";
import { endAlarmTest } from "./alarm-test";
import type { Dialect, Job, Outcome, SkantiExchange, SkantiLink } from "./dialect";
import type { DscWindow } from "./dsc-window";
import { DEVICE, refuseWhileKeyed } from "./errors";
import type { SkantiState } from "./state";
import type { SkantiConfiguration, SkantiSettings, SkantiTuneResult } from "./types";
import { ENTRY_STEP_HZ, MF_BAND, type TunePlan } from "./values";

function isMf(hz: number | null | undefined): hz is number {
  return typeof hz === "number" && isInBand(hz, { bands: [MF_BAND] });
}

/** Whether the radio has reported all of the wanted settings. */
export function isReadBack(wanted: SkantiSettings, { readBack = {} }: Outcome): boolean {
  const names = keysOf(wanted);
  return names.length > 0 && names.every((name) => readBack[name] === wanted[name]);
}

/** The rules for all that moves the frequency, on either protocol. */
export class TuningRules {
  private configuration: SkantiConfiguration | undefined;

  constructor(
    private readonly link: SkantiLink,
    private readonly state: SkantiState,
    private readonly dscWindow: DscWindow,
    private readonly dialect: Dialect,
  ) {}

  /** Another radio may answer after an outage. */
  forgetConfiguration(): void {
    this.configuration = undefined;
  }

  async readConfiguration(exchange: SkantiExchange): Promise<SkantiConfiguration> {
    return (this.configuration = await this.dialect.readConfiguration()(exchange));
  }

  /** `endScan` is called once nothing can refuse the tuning any more. */
  tune(wanted: TunePlan, endScan: () => void): Job<SkantiTuneResult> {
    const { link, state, dscWindow, dialect } = this;
    dialect.checkTuning?.(wanted);
    const movesFrequency = wanted.frequency !== undefined || wanted.txFrequency !== undefined;
    const changesSignal = movesFrequency || wanted.mode !== undefined;
    return async (exchange) => {
      if (changesSignal) refuseWhileKeyed(link, "Tuning", "alarm-test");
      const plan = await this.fitted(exchange, wanted);
      if (changesSignal) await endAlarmTest(link, exchange);
      if (movesFrequency) endScan();
      if (plan.txFrequency !== undefined) dscWindow.close();
      const job = dialect.tune(plan);
      const outcome = await (movesFrequency ? this.retune(exchange, job) : job(exchange));
      state.noteSettings(plan);
      state.noteReported(outcome.readBack);
      const listensOnly = plan.frequency !== undefined && plan.txFrequency === undefined;
      if (listensOnly) state.noteListeningOnly();
      return {
        ...plan,
        ...(listensOnly && { txFrequency: null }),
        readBack: isReadBack(plan, outcome),
      };
    };
  }

  tuneReceiver(frequency: number, endScan: () => void): Job<SkantiTuneResult> {
    return async (exchange) => {
      refuseWhileKeyed(this.link, "Tuning", "alarm-test");
      await endAlarmTest(this.link, exchange);
      endScan();
      const outcome = await this.retune(exchange, this.dialect.tune({ frequency }));
      this.state.noteSettings({ frequency });
      this.state.noteReported(outcome.readBack);
      return { frequency, readBack: isReadBack({ frequency }, outcome) };
    };
  }

  /** Runs a job that moves the frequency. If it fails, keying is refused until the next tuning. */
  retune<T>(exchange: SkantiExchange, job: Job<T>): Promise<T> {
    return this.state.whileRetuning(() => job(exchange));
  }

  /** Reads the settings, and compares the TX frequency with the one that was commanded. */
  async readSettings(exchange: SkantiExchange): Promise<SkantiSettings | null> {
    const { link, state, dialect } = this;
    const read = async (): Promise<SkantiSettings | null> => {
      const settings = await dialect.readSettings()(exchange);
      if (settings) state.noteReported(settings);
      return settings;
    };
    const first = await read();
    if (!first || !state.contradicts(first) || !link.transmitters.isAnyKeyed) return first;
    // One damaged digit must not cut a transmission, so it takes a second reading to do that.
    const second = await read();
    if (second && state.contradicts(second)) link.transmitters.queueReleases("failure");
    return second;
  }

  async hasMfFilter(exchange: SkantiExchange): Promise<boolean> {
    return (this.configuration ?? (await this.readConfiguration(exchange))).mfFilter;
  }

  async checkTxFrequency(exchange: SkantiExchange, hz: number | null | undefined): Promise<void> {
    if (!isMf(hz) || (await this.hasMfFilter(exchange))) return;
    const message = `This ${DEVICE} has no MF filter, so it cannot transmit on ${formatFrequency(hz)}.`;
    throw new RadioError("UNSUPPORTED", message);
  }

  /** Fits the plan to this radio's hardware. The configuration is read only where it matters. */
  private async fitted(exchange: SkantiExchange, plan: TunePlan): Promise<TunePlan> {
    const { frequency, txFrequency, power } = plan;
    if (power === "low-medium" || power === "medium-full") {
      const { powerWatts } = this.configuration ?? (await this.readConfiguration(exchange));
      const message = `This ${DEVICE} has ${powerWatts} W. Power ${power} is for 750 W only.`;
      if (powerWatts !== 750) throw new RadioError("UNSUPPORTED", message);
    }
    await this.checkTxFrequency(exchange, txFrequency);
    const mayFollow =
      txFrequency === undefined && isMf(frequency) && frequency % ENTRY_STEP_HZ === 0;
    const follows = mayFollow && (await this.hasMfFilter(exchange));
    return follows ? { ...plan, txFrequency: frequency } : plan;
  }
}
