import { RadioError } from "../core/errors";
import { keysOf, parseBoolean, parseChoice, parseMaxSeconds } from "../core/values";
import { Driver } from "../link/driver";
import type { LinkEvents } from "../link/events";
import type { Link } from "../link/link";
import { callOf, type CallOptions } from "../link/options";
import type { Answer } from "./answer";
import {
  addressOf,
  controlCommands,
  readBoth,
  remoteCommands,
  takesRemote,
} from "./codec/commands";
import type { HalPartlyRead } from "./codec/fields";
import type { HalFrame } from "./codec/frames";
import type { HalSignal, HalSwitches, HalSystem, HalTestStatus } from "./codec/replies";
import { parseSignal, parseSwitches, parseSystem } from "./codec/replies";
import type { HalSelfTestReport } from "./codec/self-test-report";
import type { HalChannels } from "./codec/status";
import { Jobs } from "./jobs";
import {
  type HalOptions,
  type HalSelfTestOptions,
  type HalToneOptions,
  parseSetup,
} from "./options";
import { DEVICE, HalProtocol } from "./protocol";
import { parseRaw } from "./raw";
import {
  askChannels,
  lookFor,
  readChannels,
  readHelp,
  readReport,
  readUntilStable,
  unitsFound,
} from "./readings";
import { SelfTest } from "./self-test";
import type { HalSession } from "./session";
import { copyChannel, setChannel } from "./set-channel";
import { type HalSettings, parseSettings } from "./settings";
import { HalSimulator } from "./simulator";
import { HalState, type NoiseHandlers } from "./state";
import { TestRunner } from "./test-runner";
import { readTest } from "./tone-tests";
import {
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
  parseUnit,
} from "./values";

type Job<T> = (session: HalSession, unit: number) => Promise<T>;

const SIMULATED_UNITS = [1, 2, 3];

/** Up to nine ST-8000A modems on one remote control line. Reading never takes one from LOCAL. */
export class HalDriver extends Driver<LinkEvents, HalSimulator> {
  protected readonly link: Link<HalFrame>;
  private readonly jobs: Jobs;
  private readonly tests: TestRunner;

  /** Begins to connect. It throws `INVALID_INPUT` for an option that it cannot use. */
  constructor(options: HalOptions) {
    super();
    const setup = parseSetup(options);
    const simulate = (): HalSimulator =>
      new HalSimulator({ clock: options.clock, baud: setup.baud, units: SIMULATED_UNITS });
    this.link = this.buildLink(DEVICE, options, simulate);
    const { clock } = this.link;
    const noiseHandlers: NoiseHandlers = {
      testStarted: (unit) => this.tests.stopIfUnasked(unit),
      wrongUnitAnswered: (unit, commandLine) =>
        this.emit(
          "warning",
          `ST-8000A unit ${unit} answered ${commandLine}, which was for another. Check its settings.`,
        ),
    };
    const state = new HalState(clock, noiseHandlers);
    this.jobs = new Jobs(this.link, state);
    this.tests = new TestRunner(this.link, state, this.jobs, this.emit.bind(this));
    const keyedAtClosing = (): string[] =>
      this.link.isClosing ? this.link.transmitters.names : [];
    this.link.start(new HalProtocol(setup, state, keyedAtClosing));
  }

  /** Looks for all nine units, and names those that answer. */
  async identify(options?: CallOptions): Promise<string> {
    const units = await this.findUnits(options);
    if (units.length === 0) throw new RadioError("TIMEOUT", "No ST-8000A unit answered.");
    return `HAL ST-8000A, ${units.length === 1 ? "unit" : "units"} ${units.join(", ")}`;
  }

  /** Returns the numbers of the units that answer. Other calls get their turn between two units. */
  async findUnits(options?: CallOptions): Promise<number[]> {
    const name = "the search for units";
    const since = this.link.clock.now();
    for (const unit of HAL_UNITS) await this.run(name, unit, lookFor, options);
    return this.run(name, HAL_UNITS[0], (session) => unitsFound(session, since), options);
  }

  /** Sets the demodulator, the modulator or both, and returns both as read back. */
  async setChannel(settings: HalSettings, options?: CallOptions): Promise<HalChannels> {
    const change = parseSettings(settings);
    return this.run("the setting", change.unit, (session) => setChannel(session, change), options);
  }

  /** Reads the settings of the demodulator and the modulator. */
  readChannels(unit: number = 1, options?: CallOptions): Promise<HalChannels> {
    return this.run("the status request", unit, readChannels, options);
  }

  /** Reads the received level, the loss-of-signal flag and the data lines (G4). */
  readSignal(unit: number = 1, options?: CallOptions): Promise<HalSignal> {
    const job: Job<HalSignal> = (session, unit) => readReport(session, unit, "G4", parseSignal);
    return this.run("the status request", unit, job, options);
  }

  /** Reads the jumpers and the DIP switches (G3). */
  readSwitches(unit: number = 1, options?: CallOptions): Promise<HalSwitches> {
    return this.readStableReport(unit, "G3", parseSwitches, options);
  }

  /** Reads the firmware version and the fitted options (G5). */
  readSystem(unit: number = 1, options?: CallOptions): Promise<HalSystem> {
    return this.readStableReport(unit, "G5", parseSystem, options);
  }

  /** Reads which test is running, if any. */
  readTest(unit: number = 1, options?: CallOptions): Promise<HalTestStatus> {
    return this.run("the status request", unit, readTest, options);
  }

  /** Reads page 1, 2 or 3 of the modem's own help. */
  async readHelp(unit: number = 1, page: number = 1, options?: CallOptions): Promise<string> {
    const number = parseHelpPage(page);
    const job: Job<string> = (session, unit) => readHelp(session, unit, number);
    return this.run("the help request", unit, job, options);
  }

  /** Copies the settings of one channel to the other, and returns both as read back. */
  async copyChannel(unit: number, from: HalSide, options?: CallOptions): Promise<HalChannels> {
    const side = parseChoice(from, "The channel to copy", HAL_SIDES);
    return this.run(
      "the copying",
      unit,
      (session, unit) => copyChannel(session, unit, side),
      options,
    );
  }

  /** Sets both channels to the factory defaults, and returns them as read back. */
  restoreDefaults(unit: number, options?: CallOptions): Promise<HalChannels> {
    const job: Job<HalChannels> = async (session, unit) => {
      await askChannels(session, unit, `${controlCommands(unit)}P0`);
      return readChannels(session, unit);
    };
    return this.run("the reset", unit, job, options);
  }

  /** Sets both channels to REMOTE, which locks the keypad, or to LOCAL, which gives it back. */
  async setRemote(unit: number, remote: boolean, options?: CallOptions): Promise<void> {
    const on = parseBoolean(remote, "remote");
    const tookEffect = ({ channels }: Answer): true | undefined =>
      HAL_SIDES.every((side) => channels?.[side].remote === on) || undefined;
    const job: Job<unknown> = (session, unit) => {
      const commandLine = remoteCommands(unit, on) + readBoth(unit, "demodulator");
      // A modem with one REMOTE for both channels may refuse the second R0, being in LOCAL by then.
      return session.ask(unit, commandLine, tookEffect, { harmlessError: "4" });
    };
    await this.run("the command", unit, job, options);
  }

  /** Turns the echo of commands on or off. The driver works with either. */
  async setEcho(unit: number, echo: boolean, options?: CallOptions): Promise<void> {
    await this.runCommand(unit, `X${Number(parseBoolean(echo, "echo"))}`, options);
  }

  /** Chooses short or long answers. The driver reads both. */
  async setFormat(unit: number, format: HalFormat, options?: CallOptions): Promise<void> {
    const long = parseChoice(format, "format", HAL_FORMATS) === "long";
    await this.runCommand(unit, `F${Number(long)}`, options, ({ isLong }) => isLong === long);
  }

  /** Chooses whether tones are shown as mark and space, or as centre and shift. */
  async setDisplay(unit: number, display: HalDisplay, options?: CallOptions): Promise<void> {
    const digit = HAL_DISPLAYS.indexOf(parseChoice(display, "display", HAL_DISPLAYS));
    await this.runCommand(unit, `Q${digit}`, options);
  }

  /** Allows or forbids tones in steps of 0.5 Hz, on both channels. */
  async setHalfHertz(unit: number, on: boolean, options?: CallOptions): Promise<void> {
    const command = `E${Number(parseBoolean(on, "halfHertz"))}`;
    // The manual does not say whether each channel has its own.
    const modulator = addressOf(parseUnit(unit), "modulator");
    await this.runCommand(unit, `${command}${modulator}${command}`, options);
  }

  /** Sends the modem's own commands once, and returns the answer. It refuses to start a test. */
  async raw(unit: number, commands: string, options?: CallOptions): Promise<string> {
    const raw = parseRaw(commands, parseUnit(unit));
    const job = async (session: HalSession): Promise<string> => {
      // The raw line has room only for the REMOTE of one channel.
      if (takesRemote(raw.text)) await session.tell(raw.unit, remoteCommands(raw.unit));
      return session.ask(raw.unit, raw.text, ({ lines }) => lines.join("\n").trim(), { raw: true });
    };
    return this.jobs.run("the raw command", raw.unit, job, {
      signal: options?.signal,
      restarts: 0,
    });
  }

  /**
   * Runs the self-test, and returns its report also if a step failed. Other calls wait meanwhile.
   */
  async selfTest(unit: number = 1, options?: HalSelfTestOptions): Promise<HalSelfTestReport> {
    const maxSeconds = parseMaxSeconds(options?.maxSeconds ?? DEFAULT_TEST_SECONDS);
    return this.tests.selfTest(
      new SelfTest(parseUnit(unit), maxSeconds, options ?? {}),
      callOf(options),
    );
  }

  /** Starts a tone or loopback test, which runs until `stopTest`, its time limit or its signal. */
  async startTest(
    unit: number,
    test: HalToneTest,
    options?: HalToneOptions,
  ): Promise<HalTestStatus> {
    const name = parseChoice(test, "test", keysOf(HAL_TONE_TESTS));
    const { maxSeconds = DEFAULT_TEST_SECONDS, signal } = options ?? {};
    const limit = { maxSeconds: parseMaxSeconds(maxSeconds), signal };
    return this.tests.start(parseUnit(unit), name, limit);
  }

  /** Stops any test of the unit, ahead of all waiting calls. */
  async stopTest(unit: number = 1): Promise<void> {
    await this.tests.stop(parseUnit(unit));
  }

  /** Returns the text of the modem's test menu. Opening the menu ends a test that is running. */
  async readTestMenu(unit: number = 1, options?: CallOptions): Promise<string> {
    return this.tests.menu(parseUnit(unit), callOf(options));
  }

  private async run<T>(
    name: string,
    unit: unknown,
    job: Job<T>,
    options?: CallOptions,
  ): Promise<T> {
    const number = parseUnit(unit);
    return this.jobs.run(name, number, (session) => job(session, number), callOf(options));
  }

  private readStableReport<T extends HalPartlyRead>(
    unit: number,
    command: string,
    parse: (lines: readonly string[]) => T | undefined,
    options?: CallOptions,
  ): Promise<T> {
    const job: Job<T> = (session, unit) =>
      readUntilStable(session, unit, command, () => readReport(session, unit, command, parse));
    return this.run("the status request", unit, job, options);
  }

  private runCommand(
    unit: number,
    commands: string,
    options: CallOptions | undefined,
    tookEffect?: (answer: Answer) => boolean,
  ): Promise<void> {
    const job: Job<void> = (session, unit) =>
      session.tell(unit, remoteCommands(unit) + commands, tookEffect);
    return this.run("the command", unit, job, options);
  }
}
