import { messageOf, RadioError } from "../core/errors";
import { keysOf, parseBoolean, parseChoice, parseMaxSeconds } from "../core/values";
import { Driver } from "../link/driver";
import type { Link } from "../link/link";
import type { CallOptions, ConnectionOptions } from "../link/options";
import { HalState } from "./state";
import { addressOf, TAKE_CONTROL } from "./codec/commands";
import type { HalFrame } from "./codec/frames";
import type { HalSignal, HalSwitches, HalSystem, HalTestStatus } from "./codec/replies";
import { parseHelp, parseSignal, parseSwitches, parseSystem } from "./codec/replies";
import type { HalSelfTestReport } from "./codec/self-test-report";
import type { HalChannels } from "./codec/status";
import type { HalSession } from "./session";
import { Jobs } from "./jobs";
import { DEVICE, halProtocol } from "./protocol";
import { parseRaw } from "./raw";
import { askChannels, askReport, isPresent, readChannels, readUntilStable } from "./readings";
import type { Answer } from "./answer";
import { type HalSelfTestOptions, SelfTest } from "./self-test";
import { copyChannel, setChannel } from "./set-channel";
import { type HalSettings, parseSettings } from "./settings";
import { HalSimulator } from "./simulator";
import { TestRunner } from "./test-runner";
import { readTest } from "./tone-tests";
import {
  DEFAULT_HAL_BAUD,
  DEFAULT_TEST_SECONDS,
  HAL_DISPLAYS,
  HAL_FORMATS,
  HAL_SIDES,
  HAL_TONE_TESTS,
  HAL_UNITS,
  type HalDisplay,
  type HalFormat,
  type HalSide,
  type HalToneTest,
  parseHelpPage,
  parsePortBaud,
  parseUnit,
  transmitterOf,
} from "./values";

export interface HalOptions extends ConnectionOptions {
  /** Hardware flow control, for a cable that carries UNIT BUSY OUT to CTS. */
  readonly rtscts?: boolean | undefined;
  /** On closing, sets every unit that this connection has put in REMOTE to LOCAL. */
  readonly localOnClose?: boolean | undefined;
}

export interface HalToneOptions extends CallOptions {
  readonly maxSeconds?: number | undefined;
}

type Job<T> = (talk: HalSession, unit: number) => Promise<T>;

const SIMULATED_UNITS = [1, 2, 3];

/** Up to nine ST-8000A modems on one remote control line. Reading never takes one from LOCAL. */
export class HalDriver extends Driver {
  protected readonly link: Link<HalFrame>;
  private readonly jobs: Jobs;
  private readonly testing: TestRunner;

  constructor(options: HalOptions) {
    super();
    const baud = parsePortBaud(options.baud ?? DEFAULT_HAL_BAUD);
    const rtscts = parseBoolean(options.rtscts ?? false, "rtscts");
    const localOnClose = parseBoolean(options.localOnClose ?? false, "localOnClose");
    const simulate = (): HalSimulator =>
      new HalSimulator({ clock: options.clock, baud, units: SIMULATED_UNITS });
    this.link = this.buildLink(DEVICE, options, simulate);
    const bus = new HalState(this.link.clock, {
      testStarted: (unit) => this.stopIfUnasked(unit),
      wrongUnitAnswered: (unit, line) =>
        this.emit(
          "warning",
          `ST-8000A unit ${unit} answered ${line}, which was for another. Check its settings.`,
        ),
    });
    this.jobs = new Jobs(this.link, bus);
    this.testing = new TestRunner(this.link, bus, this.jobs);
    this.link.start(halProtocol(bus, { baud, rtscts, localOnClose }));
  }

  async identify(options?: CallOptions): Promise<string> {
    const units = await this.findUnits(options);
    if (units.length === 0) throw new RadioError("TIMEOUT", "No ST-8000A unit answered.");
    return `HAL ST-8000A, ${units.length === 1 ? "unit" : "units"} ${units.join(", ")}`;
  }

  /** The units that answer. Other calls get their turn between one unit and the next. */
  async findUnits(options?: CallOptions): Promise<number[]> {
    const found: number[] = [];
    for (const unit of HAL_UNITS) {
      if (await this.run("the search for units", unit, isPresent, options)) found.push(unit);
    }
    return found;
  }

  /** Sets the demodulator, the modulator or both, and returns both as read back. */
  async setChannel(settings: HalSettings, options?: CallOptions): Promise<HalChannels> {
    const change = parseSettings(settings);
    return this.run("the setting", change.unit, (talk) => setChannel(talk, change), options);
  }

  readChannels(unit: number = 1, options?: CallOptions): Promise<HalChannels> {
    return this.run("the status request", unit, readChannels, options);
  }

  readSignal(unit: number = 1, options?: CallOptions): Promise<HalSignal> {
    const job: Job<HalSignal> = (talk, unit) => askReport(talk, unit, "G4", parseSignal);
    return this.run("the status request", unit, job, options);
  }

  readSwitches(unit: number = 1, options?: CallOptions): Promise<HalSwitches> {
    return this.readSteadily(unit, "G3", parseSwitches, options);
  }

  readSystem(unit: number = 1, options?: CallOptions): Promise<HalSystem> {
    return this.readSteadily(unit, "G5", parseSystem, options);
  }

  readTest(unit: number = 1, options?: CallOptions): Promise<HalTestStatus> {
    return this.run("the status request", unit, readTest, options);
  }

  async readHelp(unit: number = 1, page: number = 1, options?: CallOptions): Promise<string> {
    const number = parseHelpPage(page);
    const job: Job<string> = (talk, unit) =>
      askReport(talk, unit, `L${number}`, (lines) => parseHelp(lines, number));
    return this.run("the help request", unit, job, options);
  }

  /** Copies the settings of one channel to the other. */
  async copyChannel(unit: number, from: HalSide, options?: CallOptions): Promise<HalChannels> {
    const side = parseChoice(from, "The channel to copy", HAL_SIDES);
    return this.run("the copying", unit, (talk, unit) => copyChannel(talk, unit, side), options);
  }

  restoreDefaults(unit: number, options?: CallOptions): Promise<HalChannels> {
    const job: Job<HalChannels> = async (talk, unit) => {
      await askChannels(talk, unit, `${TAKE_CONTROL}P0`);
      return readChannels(talk, unit);
    };
    return this.run("the reset", unit, job, options);
  }

  /** REMOTE locks the keypad, and LOCAL gives it back. */
  async setRemote(unit: number, remote: boolean, options?: CallOptions): Promise<void> {
    const on = parseBoolean(remote, "remote");
    await this.command(unit, `R${Number(on)}`, options, ({ status }) => status?.remote === on);
  }

  async setEcho(unit: number, echo: boolean, options?: CallOptions): Promise<void> {
    await this.command(unit, `R1X${Number(parseBoolean(echo, "echo"))}`, options);
  }

  async setFormat(unit: number, format: HalFormat, options?: CallOptions): Promise<void> {
    const long = parseChoice(format, "format", HAL_FORMATS) === "long";
    await this.command(unit, `R1F${Number(long)}`, options, ({ isLong }) => isLong === long);
  }

  async setDisplay(unit: number, display: HalDisplay, options?: CallOptions): Promise<void> {
    const digit = HAL_DISPLAYS.indexOf(parseChoice(display, "display", HAL_DISPLAYS));
    await this.command(unit, `R1Q${digit}`, options);
  }

  async setHalfHertz(unit: number, on: boolean, options?: CallOptions): Promise<void> {
    const command = `E${Number(parseBoolean(on, "halfHertz"))}`;
    // The manual does not say whether each channel has its own.
    const modulator = addressOf(parseUnit(unit), "modulator");
    await this.command(unit, `R1${command}${modulator}${command}`, options);
  }

  /** Sends one line of the modem's own commands, once, and returns the answer. It starts no test. */
  async raw(unit: number, commands: string, options?: CallOptions): Promise<string> {
    const line = parseRaw(commands, parseUnit(unit));
    const job = (talk: HalSession): Promise<string> =>
      talk.ask(line.unit, line.text, ({ lines }) => lines.join("\n").trim(), { raw: true });
    return this.jobs.run("the raw command", line.unit, job, {
      signal: options?.signal,
      restarts: 0,
    });
  }

  /** Resolves with the report, also when it tells of a failure. Other calls wait meanwhile. */
  async selfTest(unit: number = 1, options: HalSelfTestOptions = {}): Promise<HalSelfTestReport> {
    const maxSeconds = parseMaxSeconds(options.maxSeconds ?? DEFAULT_TEST_SECONDS);
    return this.testing.selfTest(new SelfTest(parseUnit(unit), maxSeconds, options), options);
  }

  /** Starts a tone or loopback test, which runs until `stopTest`, its time limit or its signal. */
  async startTest(
    unit: number,
    test: HalToneTest,
    { maxSeconds = DEFAULT_TEST_SECONDS, signal }: HalToneOptions = {},
  ): Promise<HalTestStatus> {
    const name = parseChoice(test, "test", keysOf(HAL_TONE_TESTS));
    const limit = { maxSeconds: parseMaxSeconds(maxSeconds), signal };
    return this.testing.start(parseUnit(unit), name, limit);
  }

  /** Stops any test of the unit, ahead of all waiting calls. */
  async stopTest(unit: number = 1): Promise<void> {
    await this.testing.stop(parseUnit(unit));
  }

  /** The text of the modem's test menu. It ends a test that is running. */
  async readTestMenu(unit: number = 1, options: CallOptions = {}): Promise<string> {
    return this.testing.menu(parseUnit(unit), options);
  }

  private async run<T>(
    name: string,
    unit: unknown,
    job: Job<T>,
    options?: CallOptions,
  ): Promise<T> {
    const number = parseUnit(unit);
    return this.jobs.run(name, number, (talk) => job(talk, number), { signal: options?.signal });
  }

  private readSteadily<T>(
    unit: number,
    command: string,
    parse: (lines: readonly string[]) => T | undefined,
    options?: CallOptions,
  ): Promise<T> {
    const job: Job<T> = (talk, unit) =>
      readUntilStable(talk, unit, command, () => askReport(talk, unit, command, parse));
    return this.run("the status request", unit, job, options);
  }

  private command(
    unit: number,
    commands: string,
    options: CallOptions | undefined,
    tookEffect: (reply: Answer) => boolean = () => true,
  ): Promise<true> {
    const job: Job<true> = (talk, unit) =>
      talk.ask(unit, `${addressOf(unit)}${commands}G`, (reply) => tookEffect(reply) || undefined);
    return this.run("the command", unit, job, options);
  }

  private stopIfUnasked(unit: number): void {
    if (this.link.transmitters.isKeyed(transmitterOf(unit))) return;
    const started = `ST-8000A unit ${unit} started a test unasked, probably from noise on the line`;
    this.testing.stop(unit).then(
      () => this.emit("warning", `${started}. It has been stopped.`),
      (error: unknown) => {
        const message = `${started}, and may still be sending. ${messageOf(error)}`;
        this.emit("warning", message);
        this.emit("unreleased", { transmitter: transmitterOf(unit), message });
      },
    );
  }
}
