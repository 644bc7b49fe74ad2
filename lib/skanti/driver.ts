import { RadioError } from "../core/errors";
import type { Frequency } from "../core/frequency";
import { isBlank, parseBoolean, parseChoice, parseInteger, parseMaxSeconds } from "../core/values";
import { Driver } from "../link/driver";
import { GaveWay } from "../link/exchange";
import type { Link } from "../link/link";
import { callOf, type CallOptions } from "../link/options";
import type { Protocol } from "../link/protocol";
import type { SkantiFrame } from "./codec/frames";
import { runControl, type SkantiControlResult } from "./control";
import {
  parseCommandValue,
  RETUNING,
  SKANTI_COMMANDS,
  type SkantiCommand,
  type SkantiCommandValues,
} from "./control-values";
import { CuDialect } from "./cu/dialect";
import { CuProtocol } from "./cu/protocol";
import { CuSession } from "./cu/session";
import { CuTransmissions } from "./cu/transmissions";
import type { Dialect, Job } from "./dialect";
import { DscWindow } from "./dsc-window";
import { DEVICE } from "./errors";
import type { SkantiEvents } from "./events";
import { Monitor } from "./monitor";
import {
  parseSetup,
  type SkantiAlarmOptions,
  type SkantiDscOptions,
  type SkantiKeyOptions,
  type SkantiOptions,
  type SkantiScanOptions,
  type SkantiSelfTestOptions,
} from "./options";
import { Parity } from "./parity";
import { SavedState } from "./saved-state";
import { Scanner } from "./scanner";
import { simulatorFor } from "./simulated";
import type { SkantiCuSimulator, SkantiTuSimulator } from "./simulator";
import { Siren } from "./siren";
import { SkantiState } from "./state";
import { TransmitRules } from "./transmit-rules";
import { TuDialect } from "./tu/dialect";
import { TuProtocol } from "./tu/protocol";
import { TuSession } from "./tu/session";
import { TuningRules } from "./tuning-rules";
import type {
  SkantiConfiguration,
  SkantiMeters,
  SkantiSelfTest,
  SkantiSettings,
  SkantiStatus,
  SkantiStep,
  SkantiTuneResult,
  SkantiVersion,
} from "./types";
import {
  DISTRESS_HZ,
  DSC_FREQUENCIES,
  parseChannels,
  parseDscFrequency,
  parseDwell,
  parseRxFrequency,
  parseTunePlan,
  SKANTI_DEFAULTS,
  SKANTI_PROTOCOLS,
  type SkantiChannel,
  type SkantiChannelList,
  type SkantiProtocol,
  type SkantiTuneRequest,
} from "./values";

/** A Skanti TRP8000 HF transceiver, through its control unit or its transceiver unit. */
export class SkantiDriver extends Driver<SkantiEvents, SkantiCuSimulator | SkantiTuSimulator> {
  /** Which of the radio's two protocols this driver speaks. */
  readonly protocol: SkantiProtocol;

  protected readonly link: Link<SkantiFrame>;
  private readonly radio: SkantiState;
  private readonly parity: Parity;
  private readonly dscWindow: DscWindow;
  private readonly dialect: Dialect;
  private readonly tuningRules: TuningRules;
  private readonly scanner: Scanner;
  private readonly monitor: Monitor;
  private readonly transmitRules: TransmitRules;
  private readonly siren: Siren;

  /** Begins to connect. It throws `INVALID_INPUT` for an option that it cannot use. */
  constructor(options: SkantiOptions) {
    super();
    const setup = parseSetup(options);
    this.protocol = setup.protocol;
    const link = (this.link = this.buildLink(DEVICE, options, () => simulatorFor(setup, options)));
    const emit = this.emit.bind(this);
    const saved = new SavedState(options.stateFile, (message) => emit("warning", message));
    const state = (this.radio = new SkantiState(saved, emit));
    const parity = (this.parity = new Parity(setup.baud, setup.parity, setup.protocol));
    const dscWindow = (this.dscWindow = new DscWindow(link.clock));

    let protocol: Protocol<SkantiFrame>;
    if (setup.protocol === "cu") {
      const session = new CuSession(link, state, dscWindow, emit);
      const transmissions = new CuTransmissions(link, state, session);
      const dialect = new CuDialect(link, state, session, transmissions, setup);
      this.dialect = dialect;
      protocol = new CuProtocol(parity, session, transmissions, dialect);
    } else {
      const session = new TuSession(link.clock, state);
      const dialect = new TuDialect(link, state, session);
      this.dialect = dialect;
      protocol = new TuProtocol(parity, state, session, dialect);
    }

    const { dialect } = this;
    const tuningRules = (this.tuningRules = new TuningRules(link, state, dscWindow, dialect));
    const scanner = (this.scanner = new Scanner(link, state, dialect, tuningRules, emit));
    this.monitor = new Monitor(link, state, dscWindow, dialect, emit);
    this.transmitRules = new TransmitRules(link, state, dscWindow, dialect, tuningRules, scanner);
    this.siren = new Siren(link, dscWindow, this.transmitRules, emit);
    link.start(protocol);
    this.on("released", (event) => this.siren.onReleased(event));
    this.on("state", ({ status }) => status === "connected" && this.siren.resume());
    this.on("state", () => tuningRules.forgetConfiguration());
  }

  /** Reads the configuration, and names the unit, its power and whether it works duplex. */
  async identify(options?: CallOptions): Promise<string> {
    const { powerWatts, duplex } = await this.readConfiguration(options);
    const through = this.protocol === "cu" ? "control unit" : "transceiver unit";
    const working = duplex ? "duplex" : "simplex";
    const parity = this.parity.inSoftware ? " (parity in software)" : "";
    return `Skanti TRP8000 ${through}, ${powerWatts} W, ${working}${parity}`;
  }

  /** Sets what is given, and leaves the rest. A new frequency ends a scan and an alarm test. */
  async tune(request: SkantiTuneRequest, options?: CallOptions): Promise<SkantiTuneResult> {
    const plan = parseTunePlan(request);
    const tune = this.tuningRules.tune(plan, this.scanner.end);
    const waitFor = <T>(work: Promise<T>): Promise<T> =>
      plan.frequency || plan.txFrequency ? this.scanner.yieldTo(work) : work;
    if (isBlank(request.tuneAntenna) || !parseBoolean(request.tuneAntenna, "tuneAntenna")) {
      return waitFor(this.link.run("the tuning", tune, callOf(options)));
    }
    let result: SkantiTuneResult = { readBack: false };
    const before: Job = async (exchange) => void (result = await tune(exchange));
    await waitFor(this.transmitRules.tuneAntenna(options?.signal, before));
    return { ...result, tuneAntenna: true };
  }

  /** Tunes the receiver alone. The transmitter stays where it is, and may still be keyed there. */
  async tuneReceiver(frequency: Frequency, options?: CallOptions): Promise<SkantiTuneResult> {
    const tune = this.tuningRules.tuneReceiver(parseRxFrequency(frequency), this.scanner.end);
    return this.scanner.yieldTo(this.link.run("the tuning", tune, callOf(options)));
  }

  /** Runs TX TUNE, which transmits until the antenna tuner has finished. */
  async tuneAntenna(options?: CallOptions): Promise<void> {
    await this.transmitRules.tuneAntenna(options?.signal);
  }

  /** Makes one setting or presses one key, from `SKANTI_COMMANDS`. None of them transmits. */
  async control<Command extends SkantiCommand>(
    command: Command,
    value?: SkantiCommandValues[Command] | boolean,
    options?: CallOptions,
  ): Promise<SkantiControlResult> {
    const name = parseChoice(command, "command", SKANTI_COMMANDS);
    const { link, radio, dialect, tuningRules, scanner } = this;
    const parts = { link, state: radio, dialect, tuningRules, scanner };
    const job = runControl(parts, name, parseCommandValue(name, value));
    const run = async (urgent: boolean): Promise<SkantiControlResult> =>
      // The rest of a command that has stepped aside stays ahead of the commands sent after it.
      (await link.run(`the ${name} command`, job, { ...callOf(options), urgent })) ?? run(true);
    return RETUNING.includes(name) ? scanner.yieldTo(run(false)) : run(false);
  }

  /** Keys the transmitter, until `unkey`, the time limit or the signal. It needs `cu`. */
  async key(options?: SkantiKeyOptions): Promise<void> {
    const maxSeconds = parseMaxSeconds(options?.maxSeconds ?? SKANTI_DEFAULTS.keySeconds);
    await this.transmitRules.key({ maxSeconds, signal: options?.signal });
  }

  /** Releases the transmitter, ahead of all waiting calls. It resolves once that is confirmed. */
  async unkey(): Promise<void> {
    await this.transmitRules.unkey();
  }

  /** Sounds the alarm generator without transmitting. A tuning ends it. */
  async testAlarm(options?: SkantiKeyOptions): Promise<void> {
    await this.startAlarm("test", options);
  }

  /**
   * Sounds the alarm test as a siren. Each call begins the time limit anew, and the test comes back
   * after a tuning or a break in the link. Returns false if it was stopped before it could sound.
   */
  async startSiren(options?: SkantiKeyOptions): Promise<boolean> {
    const maxSeconds = parseMaxSeconds(options?.maxSeconds ?? SKANTI_DEFAULTS.alarmSeconds);
    return this.siren.start(maxSeconds, options?.signal);
  }

  /** Ends the siren or the alarm test, ahead of all waiting calls. It never stops a real alarm. */
  async stopSiren(): Promise<void> {
    this.siren.cancel();
    await this.transmitRules.stopAlarmTest();
  }

  /** Transmits the radiotelephone alarm signal. `armed` must be `true` itself. */
  async sendAlarm(options: SkantiAlarmOptions): Promise<void> {
    if (options?.armed !== true) {
      const advice = "Arm the skanti-alarm node in the editor, or pass armed: true to the library.";
      throw new RadioError("NOT_ARMED", `The distress alarm is not armed. ${advice}`);
    }
    this.siren.cancel();
    await this.startAlarm("send", options);
  }

  /** Stops the alarm or its test, ahead of all waiting calls. */
  async stopAlarm(): Promise<void> {
    this.siren.cancel();
    await this.transmitRules.stopAlarm();
  }

  /** Readies the transmitter for a DSC call, tunes the antenna, and returns the frequency. */
  async beginDsc(
    frequency: Frequency = DSC_FREQUENCIES[0],
    options?: SkantiDscOptions,
  ): Promise<number> {
    const hz = parseDscFrequency(frequency);
    await this.dsc(hz, options);
    return hz;
  }

  /** Returns to 2182 kHz, tunes the antenna, and returns that frequency. */
  async endDsc(options?: SkantiDscOptions): Promise<number> {
    await this.dsc(undefined, options);
    return DISTRESS_HZ;
  }

  /**
   * Waits until no DSC call is between `beginDsc` and `endDsc`. A reading in that time would
   * disable the key line and cut the call, so readings at an interval call this first.
   */
  async waitForDscEnd(options?: CallOptions): Promise<void> {
    if (this.protocol === "cu") await this.dscWindow.untilClosed(options?.signal);
  }

  /** Fills the scan buffer and steps through it, with a `step` event for each channel. */
  async startScan(
    channels: SkantiChannelList,
    options?: SkantiScanOptions,
  ): Promise<SkantiChannel[]> {
    const { dwellMs, onStep, signal } = options ?? {};
    const list = parseChannels(channels);
    await this.scanner.start(list, parseDwell(dwellMs ?? SKANTI_DEFAULTS.dwellMs), signal, onStep);
    return list;
  }

  /** Presses the panel's SCAN key, and keeps priority until `stopScan`. */
  async scanMemories(options?: CallOptions): Promise<void> {
    await this.scanner.startMemories(options?.signal);
  }

  /** Ends the scan. Returns the channel that the radio stays on, if a list was being scanned. */
  async stopScan(): Promise<SkantiStep | undefined> {
    return this.scanner.stop();
  }

  /** Sends `meters` events until `stopMonitor`. It keeps the panel disabled meanwhile. */
  async startMonitor(options?: CallOptions): Promise<void> {
    await this.monitor.start(options?.signal);
  }

  /** Ends the `meters` events, and gives the panel back. */
  async stopMonitor(): Promise<void> {
    await this.monitor.stop();
  }

  /** Reads the two bar graphs and the warnings once. */
  async readMeters(options?: CallOptions): Promise<SkantiMeters> {
    const meters = await this.read("the meter reading", this.dialect.readMeters(), options);
    this.radio.noteWarnings(meters);
    return meters;
  }

  /**
   * Reads the radio's own settings. Returns null if a control unit's software is older than 92. A TX
   * frequency other than the commanded one forbids transmitting until the next tuning.
   */
  async readSettings(options?: CallOptions): Promise<SkantiSettings | null> {
    const job: Job<SkantiSettings | null> = (exchange) => this.tuningRules.readSettings(exchange);
    return this.read("the reading of the settings", job, options);
  }

  /** Reads the settings and the meters, and adds what this driver knows. */
  async readStatus(options?: CallOptions): Promise<SkantiStatus> {
    const [readBack, meters] = await Promise.all([
      this.readSettings(options),
      this.readMeters(options),
    ]);
    const { commanded, isScanning: scanning } = this.radio;
    const keyed = this.link.transmitters.isAnyKeyed;
    return { ...meters, readBack, commanded: { ...commanded }, keyed, scanning };
  }

  /** Reads which filters and which power amplifier are fitted. */
  async readConfiguration(options?: CallOptions): Promise<SkantiConfiguration> {
    const job: Job<SkantiConfiguration> = (exchange) =>
      this.tuningRules.readConfiguration(exchange);
    return this.read("the reading of the configuration", job, options);
  }

  /** Reads the BFO in Hz. On `cu` it needs `secondFunctionKeys`. */
  async readBfo(options?: CallOptions): Promise<number> {
    return this.read("the reading of the BFO", this.dialect.readBfo(), options);
  }

  /** Reads the software version of the `cu` or the `tu`: by default, of the one on the cable. */
  async readVersion(of?: SkantiProtocol, options?: CallOptions): Promise<SkantiVersion> {
    const job = this.dialect.readVersion(
      parseChoice(of ?? this.protocol, "unit", SKANTI_PROTOCOLS),
    );
    return this.read("the reading of the version", job, options);
  }

  /** Reads the transceiver unit's own command menu. It needs `tu`. */
  async readHelp(options?: CallOptions): Promise<string> {
    return this.read("the reading of the menu", this.dialect.readHelp(), options);
  }

  /** Runs a self-test. That may transmit, so it has a time limit like any transmission. */
  async selfTest(options?: SkantiSelfTestOptions): Promise<SkantiSelfTest> {
    const test = isBlank(options?.test) ? undefined : parseInteger(options?.test, "test", 0, 99);
    const manual = parseBoolean(options?.manual ?? false, "manual");
    return this.transmitRules.selfTest({ test, manual }, options?.signal);
  }

  /**
   * Ends any scan and readout, releases the transmitter, gives the panel back and closes the port.
   */
  override async close(): Promise<void> {
    this.scanner.end();
    this.monitor.end();
    this.dscWindow.close();
    await super.close();
    this.dialect.close?.();
  }

  private startAlarm(action: "test" | "send", options?: SkantiKeyOptions): Promise<void> {
    const maxSeconds = parseMaxSeconds(options?.maxSeconds ?? SKANTI_DEFAULTS.alarmSeconds);
    return this.transmitRules.alarm(action, { maxSeconds, signal: options?.signal });
  }

  private dsc(frequency: number | undefined, options?: SkantiDscOptions): Promise<void> {
    const wakeUp = parseBoolean(options?.wakeUp ?? false, "wakeUp");
    return this.scanner.yieldTo(this.transmitRules.dsc({ frequency, wakeUp }, options?.signal));
  }

  /** A reading that has given way to a release waits for another turn. */
  private async read<T>(name: string, job: Job<T>, options?: CallOptions): Promise<T> {
    for (;;) {
      try {
        return await this.link.run(name, job, callOf(options));
      } catch (error) {
        if (!(error instanceof GaveWay)) throw error;
      }
    }
  }
}
