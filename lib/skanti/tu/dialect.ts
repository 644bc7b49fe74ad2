import { invalidInput, RadioError } from "../../core/errors";
import { keysOf } from "../../core/values";
import { parseVersion } from "../codec/replies";
import { settingsOf, type SkantiCommand, type SkantiCommandValues } from "../control-values";
import {
  type Dialect,
  type DscRequest,
  type Job,
  type Outcome,
  type ScanStep,
  type SelfTestChoice,
  type SkantiExchange,
  type SkantiLink,
  type Transmission,
} from "../dialect";
import { DEVICE, tunerFailed, unsupported } from "../errors";
import type { SkantiState } from "../state";
import type {
  SkantiConfiguration,
  SkantiMeters,
  SkantiSelfTest,
  SkantiSettings,
  SkantiVersion,
} from "../types";
import {
  DISTRESS_HZ,
  type SkantiChannel,
  type SkantiMode,
  type SkantiProtocol,
  type TunePlan,
} from "../values";
import {
  checkMatrices,
  COMMANDS,
  fillCommand,
  stepped,
  TU_COMMANDS,
  TUNE_STEPS,
  tuneCommands,
} from "./codec/commands";
import { parseBfoReport } from "./codec/replies";
import { BFO, type Report, RX, TuReports, TX } from "./reports";
import type { TuSession } from "./session";

/** The transmitter's own time limit ends these waits. */
const UNTIL_RELEASED_MS = 3_600_000;

/** The `tu` protocol: commands with a prompt, straight to the transceiver unit. */
export class TuDialect implements Dialect {
  /** The receiver's mode, as it was last read back. */
  private mode: SkantiMode | undefined;
  /** The unit keeps no tune rate, since each step command names its size. So it is kept here. */
  private tuneRate: keyof typeof TUNE_STEPS = 100;
  private readonly reports: TuReports;

  constructor(
    private readonly link: SkantiLink,
    private readonly state: SkantiState,
    private readonly session: TuSession,
  ) {
    this.reports = new TuReports(session);
  }

  /** During an outage the mode may have been changed. */
  forgetMode(): void {
    this.mode = undefined;
  }

  checkTuning(plan: TunePlan): void {
    if (plan.mode) checkMatrices(plan.mode, plan);
  }

  tune(plan: TunePlan): Job<Outcome> {
    return this.set(tuneCommands(plan), plan);
  }

  control<Command extends SkantiCommand>(
    command: Command,
    value: SkantiCommandValues[Command],
  ): Job<Outcome> {
    if (command === "tune-rate") return this.setTuneRate(value);
    if (command === "tune-up" || command === "tune-down") {
      const sign = command === "tune-up" ? "+" : "-";
      return (exchange) =>
        this.step(stepped(TUNE_STEPS[this.tuneRate], sign)(Number(value)).text, RX)(exchange);
    }
    const encoded = TU_COMMANDS[command]?.(value);
    if (!encoded) throw unsupported(`${command} command`, "tu");
    if (encoded.once) return this.step(encoded.text, command.startsWith("bfo") ? BFO : undefined);
    return this.set([encoded.text], settingsOf(command, value));
  }

  readConfiguration(): Job<SkantiConfiguration> {
    return (exchange) => this.reports.readConfiguration(exchange);
  }

  readMeters(): Job<SkantiMeters> {
    // The unit sends its warnings unasked, so the query only shows that it is still there.
    return async (exchange) => {
      await this.readConfiguration()(exchange);
      return { rxSignal: null, txSignal: null, ...this.state.warnings };
    };
  }

  readSettings(): Job<SkantiSettings> {
    return async (exchange) => {
      const { txMode, ...settings } = await this.readReports(exchange, [RX, TX]);
      return txMode && txMode !== settings.mode ? { ...settings, txMode } : settings;
    };
  }

  readBfo(): Job<number> {
    return this.read(COMMANDS.bfoReport, (lines) => parseBfoReport(lines)?.bfo);
  }

  readVersion(of: SkantiProtocol): Job<SkantiVersion> {
    if (of === "cu") throw unsupported("control unit to ask", "tu");
    return this.read(COMMANDS.version, (lines) => parseVersion(lines.join("\n")));
  }

  readHelp(): Job<string> {
    return this.read(COMMANDS.help, (lines) => (lines.length > 1 ? lines.join("\n") : undefined));
  }

  tuneAntenna(): Transmission {
    const { session, state } = this;
    const failedOf = ([first, ...more]: readonly string[]): boolean | undefined =>
      first === undefined ? false : (more.length === 0 && /^ATU\W?$/.test(first)) || undefined;
    return {
      prepare: (exchange) =>
        session.perform(exchange, () => session.tell(exchange, COMMANDS.transmitterOn)),
      start: async (exchange) => {
        const failed = await this.transmit(exchange, "tuner", COMMANDS.txTune, failedOf);
        state.noteWarnings({ tunerFailed: failed });
        if (failed) throw tunerFailed("does not respond (ATU)");
      },
    };
  }

  /** The manual's DSC appendix is for the control unit. This makes the same settings. */
  dsc({ frequency, wakeUp }: DscRequest): Transmission {
    if (wakeUp) throw unsupported("remote-site wake-up", "tu");
    const plan: TunePlan =
      frequency === undefined
        ? { frequency: DISTRESS_HZ, txFrequency: DISTRESS_HZ, mode: "usb" }
        : { txFrequency: frequency, mode: "telex", power: "full" };
    const setUp = this.set([COMMANDS.transmitterOn, ...tuneCommands(plan)], {
      ...plan,
      transmitter: true,
    });
    return { ...this.tuneAntenna(), prepare: async (exchange) => void (await setUp(exchange)) };
  }

  selfTest({ test, manual }: SelfTestChoice): Transmission<SkantiSelfTest> {
    if (manual) throw unsupported("manual self-test", "tu");
    if (test === undefined) throw invalidInput("The tu protocol needs the number of a test");
    const command = COMMANDS.selfCheck + String(test).padStart(2, "0");
    const codeOf = (lines: readonly string[]): number | undefined => {
      const [match, code = 0] = /^(?:#(\d\d))?$/.exec(lines.join()) ?? [];
      return match === undefined ? undefined : Number(code);
    };
    return {
      prepare: (exchange) => this.session.perform(exchange, async () => {}),
      start: async (exchange) => {
        const code = await this.transmit(exchange, "self-test", command, codeOf);
        return { passed: code === 0, tests: [{ test, code }] };
      },
    };
  }

  scan(channels: readonly SkantiChannel[], check: () => void): ScanStep {
    const { session } = this;
    let isFilled = false;
    const step = async (exchange: SkantiExchange, wanted: number): Promise<number> => {
      const index = isFilled ? wanted : 0;
      if (!isFilled) await session.tell(exchange, fillCommand(channels), check);
      isFilled = false;
      if (index === 0) await session.tell(exchange, COMMANDS.resetScan);
      await session.tell(exchange, COMMANDS.stepScan);
      isFilled = true;
      return index;
    };
    return (exchange, index) => session.perform(exchange, () => step(exchange, index));
  }

  scanMemories(): Job {
    throw unsupported("memories", "tu");
  }

  monitor(): Job {
    throw unsupported("meters", "tu");
  }

  rest(): Job {
    return async () => {};
  }

  private read<T>(command: string, parse: (lines: readonly string[]) => T | undefined): Job<T> {
    return (exchange) =>
      this.session.perform(exchange, () => this.session.ask(exchange, command, parse));
  }

  private async readReports(
    exchange: SkantiExchange,
    reports: readonly Report[],
  ): Promise<SkantiSettings> {
    const settings: SkantiSettings = {};
    for (const report of reports)
      Object.assign(settings, await this.reports.read(exchange, report));
    this.mode = settings.mode ?? this.mode;
    return settings;
  }

  /** The unit cannot notice a lost digit, so each setting that a report shows is read back. */
  private set(commands: readonly string[], wanted: SkantiSettings): Job<Outcome> {
    if (wanted.mode) checkMatrices(wanted.mode, wanted);
    const names = keysOf(wanted);
    const reports = [RX, TX, BFO].filter(({ shows }) => shows.some((name) => name in wanted));
    const work = async (exchange: SkantiExchange): Promise<Outcome> => {
      for (const command of commands) await this.session.tell(exchange, command);
      const readBack = await this.readReports(exchange, reports);
      const wrong = names.find((name) => this.reports.contradicts(name, readBack, wanted));
      if (!wrong) return { readBack };
      const values = `${String(readBack[wrong])}, not ${String(wanted[wrong])}`;
      throw new RadioError("REJECTED", `The ${DEVICE} reports its ${wrong} as ${values}.`);
    };
    return async (exchange) => {
      if (!wanted.mode && (wanted.filter || wanted.agc)) {
        const mode = this.mode ?? (await this.readReports(exchange, [RX])).mode;
        if (mode) checkMatrices(mode, wanted);
      }
      if (wanted.mode) this.mode = undefined;
      return this.session.perform(exchange, () => work(exchange));
    };
  }

  private step(command: string, report: Report | undefined): Job<Outcome> {
    return async (exchange) => {
      await this.session.perform(exchange, () => this.session.tell(exchange, command), true);
      return { readBack: await this.readReports(exchange, report ? [report] : []) };
    };
  }

  private setTuneRate(rate: unknown): Job<Outcome> {
    if (rate !== 10 && rate !== 100 && rate !== 1000) {
      throw unsupported(`tune rate "${String(rate)}"`, "tu");
    }
    return async () => {
      this.tuneRate = rate;
      return {};
    };
  }

  private async transmit<T>(
    exchange: SkantiExchange,
    transmitter: string,
    command: string,
    parse: (lines: readonly string[]) => T | undefined,
  ): Promise<T> {
    const work = (): Promise<T> => this.session.ask(exchange, command, parse, UNTIL_RELEASED_MS);
    const result = await this.session.perform(exchange, work, true);
    this.link.transmitters.confirmReleased(transmitter);
    return result;
  }
}
