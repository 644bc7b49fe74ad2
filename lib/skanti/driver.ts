import { RadioError } from "../core/errors";
import type { Frequency } from "../core/frequency";
import { isBlank, parseBoolean, parseChoice, parseInteger, parseMaxSeconds } from "../core/values";
import { Driver } from "../link/driver";
import type { Link } from "../link/link";
import type { CallOptions } from "../link/options";
import {
  parseCommandValue,
  RETUNING,
  SKANTI_COMMANDS,
  type SkantiCommand,
  type SkantiCommandValues,
} from "./control-values";
import { runControl, type SkantiControlResult } from "./control";
import { secondFunctionsOpenedBy } from "./cu/codec/commands";
import { CuDialect } from "./cu/dialect";
import { Monitor } from "./monitor";
import type {
  SkantiDscOptions,
  SkantiKeyOptions,
  SkantiOptions,
  SkantiScanOptions,
} from "./options";
import { Scanner } from "./scanner";
import { SkantiCuSimulator, SkantiTuSimulator } from "./simulator";
import { SkantiState } from "./state";
import { TransmitRules } from "./transmit-rules";
import { TuDialect } from "./tu/dialect";
import { TuningRules } from "./tuning-rules";
import type {
  SkantiConfiguration,
  SkantiEvents,
  SkantiMeters,
  SkantiSelfTest,
  SkantiSettings,
  SkantiStatus,
  SkantiStep,
  SkantiTuneResult,
  SkantiVersion,
} from "./types";
import { DEVICE, GaveWay, type Job, type SkantiFrame, type Dialect } from "./dialect";
import {
  DISTRESS_HZ,
  DSC_FREQUENCIES,
  parseChannels,
  parseDscFrequency,
  parseDwell,
  parseRxFrequency,
  parseSecondFunctionKeys,
  parseTunePlan,
  SKANTI_BAUDS,
  SKANTI_DEFAULT_BAUD,
  SKANTI_DEFAULTS,
  SKANTI_PROTOCOLS,
  type SkantiChannel,
  type SkantiChannelList,
  type SkantiProtocol,
  type SkantiTuneRequest,
} from "./values";

/** A Skanti TRP8000 HF transceiver, through its control unit or its transceiver unit. */
export class SkantiDriver extends Driver<SkantiEvents> {
  readonly protocol: SkantiProtocol;

  protected readonly link: Link<SkantiFrame>;
  private readonly station: SkantiState;
  private readonly unit: Dialect;
  private readonly tuner: TuningRules;
  private readonly scanner: Scanner;
  private readonly monitor: Monitor;
  private readonly transmissions: TransmitRules;

  constructor(options: SkantiOptions) {
    super();
    const baud = parseChoice(options.baud ?? SKANTI_DEFAULT_BAUD, "baud", SKANTI_BAUDS);
    const keys = parseSecondFunctionKeys(options.secondFunctionKeys ?? "");
    this.protocol = parseChoice(options.protocol ?? "cu", "protocol", SKANTI_PROTOCOLS);
    const isCu = this.protocol === "cu";
    const simulated = { clock: options.clock, baud };
    this.link = this.buildLink(DEVICE, options, () =>
      isCu
        ? new SkantiCuSimulator({ ...simulated, secondFunctions: secondFunctionsOpenedBy(keys) })
        : new SkantiTuSimulator(simulated),
    );
    const station = (this.station = new SkantiState(this.emit.bind(this), this.link));
    this.unit = isCu ? new CuDialect(station, baud, keys) : new TuDialect(station, baud);
    this.tuner = new TuningRules(station, this.unit);
    this.scanner = new Scanner(station, this.unit, this.tuner);
    this.monitor = new Monitor(station, this.unit);
    this.transmissions = new TransmitRules(station, this.unit, this.tuner, this.scanner);
    this.link.start(this.unit.protocol);
    this.on("state", () => this.tuner.forgetConfiguration());
  }

  async identify(options?: CallOptions): Promise<string> {
    const { powerWatts, duplex } = await this.readConfiguration(options);
    const through = this.protocol === "cu" ? "control unit" : "transceiver unit";
    return `Skanti TRP8000 ${through}, ${powerWatts} W, ${duplex ? "duplex" : "simplex"}`;
  }

  /** Sets what is given, and leaves the rest. A new frequency ends a scan. */
  async tune(request: SkantiTuneRequest, { signal }: CallOptions = {}): Promise<SkantiTuneResult> {
    const plan = parseTunePlan(request);
    const tune = this.tuner.tune(plan, this.scanner.end);
    const waitFor = <T>(work: Promise<T>): Promise<T> =>
      plan.frequency || plan.txFrequency ? this.scanner.yieldTo(work) : work;
    if (isBlank(request.tuneAntenna) || !parseBoolean(request.tuneAntenna, "tuneAntenna")) {
      return waitFor(this.link.run("the tuning", tune, { signal }));
    }
    let result: SkantiTuneResult = { readBack: false };
    const before: Job = async (exchange) => void (result = await tune(exchange));
    await waitFor(this.transmissions.tuneAntenna(signal, before));
    return { ...result, tuneAntenna: true };
  }

  /** Leaves the transmitter where it is, on purpose, so it may still be keyed there. */
  async tuneReceiver(
    frequency: Frequency,
    { signal }: CallOptions = {},
  ): Promise<SkantiTuneResult> {
    const tune = this.tuner.tuneReceiver(parseRxFrequency(frequency), this.scanner.end);
    return this.scanner.yieldTo(this.link.run("the tuning", tune, { signal }));
  }

  /** TX TUNE, which transmits until the tuner has finished. */
  async tuneAntenna({ signal }: CallOptions = {}): Promise<void> {
    await this.transmissions.tuneAntenna(signal);
  }

  /** One setting or key. None of them transmits. */
  async control<Command extends SkantiCommand>(
    command: Command,
    value?: SkantiCommandValues[Command] | boolean,
    { signal }: CallOptions = {},
  ): Promise<SkantiControlResult> {
    const name = parseChoice(command, "command", SKANTI_COMMANDS);
    const { station, unit, tuner, scanner } = this;
    const job = runControl({ station, unit, tuner, scanner }, name, parseCommandValue(name, value));
    const work = this.link.run(`the ${name} command`, job, { signal });
    return RETUNING.includes(name) ? scanner.yieldTo(work) : work;
  }

  async key({ maxSeconds, signal }: SkantiKeyOptions = {}): Promise<void> {
    const seconds = parseMaxSeconds(maxSeconds ?? SKANTI_DEFAULTS.keySeconds);
    await this.transmissions.key({ maxSeconds: seconds, signal });
  }

  async unkey(): Promise<void> {
    // For its refusal, where the protocol has no keying.
    this.unit.key();
    await this.link.transmitters.release("ptt");
  }

  /** Sounds the alarm generator without transmitting. */
  async testAlarm(options: SkantiKeyOptions = {}): Promise<void> {
    await this.startAlarm("test", options);
  }

  /** Transmits the radiotelephone alarm signal. `armed` must be `true` itself. */
  async sendAlarm(options: SkantiKeyOptions & { readonly armed: boolean }): Promise<void> {
    if (options?.armed !== true) {
      const advice = "Arm the skanti-alarm node in the editor, or pass armed: true to the library.";
      throw new RadioError("NOT_ARMED", `The distress alarm is not armed. ${advice}`);
    }
    await this.startAlarm("send", options);
  }

  async stopAlarm(): Promise<void> {
    // For its refusal, where the protocol has no alarm.
    this.unit.alarm("test");
    this.link.cancelKeying("alarm-test");
    await this.link.transmitters.release("alarm");
  }

  /** Readies the transmitter for a DSC call, tunes the antenna, and returns the frequency. */
  async beginDsc(
    frequency: Frequency = DSC_FREQUENCIES[0],
    options: SkantiDscOptions = {},
  ): Promise<number> {
    const hz = parseDscFrequency(frequency);
    await this.dsc(hz, options);
    return hz;
  }

  /** Returns to 2182 kHz, tunes the antenna, and returns that frequency. */
  async endDsc(options: SkantiDscOptions = {}): Promise<number> {
    await this.dsc(undefined, options);
    return DISTRESS_HZ;
  }

  /** For readings at an interval: one between `beginDsc` and `endDsc` would cut the call. */
  async waitForDscEnd({ signal }: CallOptions = {}): Promise<void> {
    if (this.protocol === "cu") await this.station.dscWindow.untilClosed(signal);
  }

  /** Fills the scan buffer and steps through it, with a `step` event for each channel. */
  async startScan(
    channels: SkantiChannelList,
    { dwellMs, onStep, signal }: SkantiScanOptions = {},
  ): Promise<SkantiChannel[]> {
    const list = parseChannels(channels);
    await this.scanner.start(list, parseDwell(dwellMs ?? SKANTI_DEFAULTS.dwellMs), signal, onStep);
    return list;
  }

  /** Presses the panel's SCAN key, and keeps priority until `stopScan`. */
  async scanMemories({ signal }: CallOptions = {}): Promise<void> {
    await this.scanner.startMemories(signal);
  }

  /** Returns the channel that the radio stays on, if a scan of a list was running. */
  async stopScan(): Promise<SkantiStep | undefined> {
    return this.scanner.stop();
  }

  /** Sends `meters` events until `stopMonitor`. It keeps the panel disabled meanwhile. */
  async startMonitor({ signal }: CallOptions = {}): Promise<void> {
    await this.monitor.start(signal);
  }

  async stopMonitor(): Promise<void> {
    await this.monitor.stop();
  }

  async readMeters(options?: CallOptions): Promise<SkantiMeters> {
    const meters = await this.read("the meter reading", this.unit.readMeters(), options);
    this.station.noteWarnings(meters);
    return meters;
  }

  /** Nothing where the control unit's software is older than version 92. */
  async readSettings(options?: CallOptions): Promise<SkantiSettings | null> {
    return this.read("the reading of the settings", this.unit.readSettings(), options);
  }

  async readStatus(options?: CallOptions): Promise<SkantiStatus> {
    const [readBack, meters] = await Promise.all([
      this.readSettings(options),
      this.readMeters(options),
    ]);
    const { commanded, isKeyed, scanning } = this.station;
    return { ...meters, readBack, commanded: { ...commanded }, keyed: isKeyed, scanning };
  }

  async readConfiguration(options?: CallOptions): Promise<SkantiConfiguration> {
    const job: Job<SkantiConfiguration> = (exchange) => this.tuner.readConfiguration(exchange);
    return this.read("the reading of the configuration", job, options);
  }

  async readBfo(options?: CallOptions): Promise<number> {
    return this.read("the reading of the BFO", this.unit.readBfo(), options);
  }

  /** Of the control unit or the transceiver unit: by default, the one on the cable. */
  async readVersion(of?: SkantiProtocol, options?: CallOptions): Promise<SkantiVersion> {
    const job = this.unit.readVersion(parseChoice(of ?? this.protocol, "unit", SKANTI_PROTOCOLS));
    return this.read("the reading of the version", job, options);
  }

  /** The transceiver unit's own command menu. */
  async readHelp(options?: CallOptions): Promise<string> {
    return this.read("the reading of the menu", this.unit.readHelp(), options);
  }

  /** A self-test may transmit, so it keeps the transmitter rules. */
  async selfTest(
    options: CallOptions & { readonly test?: number | undefined; readonly manual?: boolean } = {},
  ): Promise<SkantiSelfTest> {
    const test = isBlank(options.test) ? undefined : parseInteger(options.test, "test", 0, 99);
    const manual = parseBoolean(options.manual ?? false, "manual");
    return this.transmissions.selfTest({ test, manual }, options.signal);
  }

  override async close(): Promise<void> {
    this.scanner.end();
    this.monitor.end();
    this.station.dscWindow.close();
    await super.close();
    this.unit.close?.();
  }

  private startAlarm(action: "test" | "send", options: SkantiKeyOptions): Promise<void> {
    const maxSeconds = parseMaxSeconds(options.maxSeconds ?? SKANTI_DEFAULTS.alarmSeconds);
    return this.transmissions.alarm(action, { maxSeconds, signal: options.signal });
  }

  private dsc(frequency: number | undefined, options: SkantiDscOptions): Promise<void> {
    const wakeUp = parseBoolean(options.wakeUp ?? false, "wakeUp");
    return this.scanner.yieldTo(this.transmissions.dsc({ frequency, wakeUp }, options.signal));
  }

  /** A reading that has given way to a release waits for another turn. */
  private async read<T>(name: string, job: Job<T>, { signal }: CallOptions = {}): Promise<T> {
    for (;;) {
      try {
        return await this.link.run(name, job, { signal });
      } catch (error) {
        if (!(error instanceof GaveWay)) throw error;
      }
    }
  }
}
