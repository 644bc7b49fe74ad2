import { invalidInput, RadioError } from "../../core/errors";
import { keysOf } from "../../core/values";
import type { Protocol } from "../../link/protocol";
import { settingsOf, type SkantiCommand, type SkantiCommandValues } from "../control-values";
import { parseConfiguration, parseVersion } from "../codec/replies";
import type { SkantiState } from "../state";
import type {
  SkantiConfiguration,
  SkantiMeters,
  SkantiSelfTest,
  SkantiSettings,
  SkantiVersion,
} from "../types";
import {
  DEVICE,
  type DscOrder,
  type Job,
  lineAt,
  type Outcome,
  type ScanStep,
  type SelfTestChoice,
  type SkantiExchange,
  type SkantiFrame,
  type Transmission,
  tunerFailed,
  type Dialect,
  unsupported,
} from "../dialect";
import {
  DISTRESS_HZ,
  type SkantiChannel,
  type SkantiMode,
  type SkantiProtocol,
  type TunePlan,
} from "../values";
import {
  checkMatrices,
  fillCommand,
  COMMANDS,
  stepped,
  TU_COMMANDS,
  TUNE_STEPS,
  tuneCommands,
} from "./codec/commands";
import { describeReceived } from "./codec/frames";
import { parseBfoReport, parseRxReport, parseTxReport } from "./codec/replies";
import { TuSession } from "./session";

/** The transmitter's own time limit ends these waits. */
const UNTIL_RELEASED_MS = 3_600_000;
const QUIET_MS = 500;

interface Report {
  readonly line: string;
  readonly parse: (lines: readonly string[]) => SkantiSettings | undefined;
  readonly shows: readonly (keyof SkantiSettings)[];
}

const RX: Report = {
  line: COMMANDS.rxReport,
  parse: parseRxReport,
  shows: ["frequency", "mode", "filter", "agc", "rfAmplifier", "attenuator", "duplex"],
};
const TX: Report = {
  line: COMMANDS.txReport,
  parse: parseTxReport,
  shows: ["txFrequency", "txMode", "power", "transmitter"],
};
const BFO: Report = { line: COMMANDS.bfoReport, parse: parseBfoReport, shows: ["bfo"] };

/** The `tu` protocol: lines with a prompt, straight to the transceiver unit. */
export class TuDialect implements Dialect {
  readonly protocol: Protocol<SkantiFrame>;

  private readonly session: TuSession;
  /** The receiver's, as last read back. */
  private mode: SkantiMode | undefined;
  /** The unit has none: each of its steps names its size. */
  private tuneRate: keyof typeof TUNE_STEPS = 100;

  constructor(
    private readonly station: SkantiState,
    baud: number,
  ) {
    const session = (this.session = new TuSession(station));
    this.protocol = {
      device: DEVICE,
      line: lineAt(baud),
      quietMs: QUIET_MS,
      createParser: () => session.createParser(),
      onFrame: (frame) => session.onFrame(frame),
      reset: () => {
        session.markOutOfStep();
        this.mode = undefined;
      },
      handshake: async (exchange) => void (await this.readConfiguration()(exchange)),
      // Nothing else stops a tuning or a self-check.
      release: async (exchange) => {
        await session.release(exchange, COMMANDS.transmitterOff);
        delete station.commanded.transmitter;
      },
      describeReceived,
      describeSent: (bytes) => session.describeSent(bytes),
    };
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
    const line = TU_COMMANDS[command]?.(value);
    if (!line) throw unsupported(`${command} command`, "tu");
    if (line.once) return this.step(line.text, command.startsWith("bfo") ? BFO : undefined);
    return this.set([line.text], settingsOf(command, value));
  }

  readConfiguration(): Job<SkantiConfiguration> {
    return this.read(COMMANDS.configuration, (lines) => parseConfiguration(lines.join()));
  }

  readMeters(): Job<SkantiMeters> {
    // The unit tells of its warnings unasked, so this only shows that it is still there.
    return async (exchange) => {
      await this.readConfiguration()(exchange);
      return { rxSignal: null, txSignal: null, ...this.station.warnings };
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
    return this.read(COMMANDS.version, (lines) => parseVersion(lines.join()));
  }

  readHelp(): Job<string> {
    return this.read(COMMANDS.help, (lines) => (lines.length > 1 ? lines.join("\n") : undefined));
  }

  key(): Transmission {
    throw unsupported("keying command", "tu");
  }

  alarm(): Transmission {
    throw unsupported("alarm command", "tu");
  }

  tuneAntenna(): Transmission {
    const { session, station } = this;
    const failedOf = ([first, ...more]: readonly string[]): boolean | undefined =>
      first === undefined ? false : (more.length === 0 && /^ATU\W?$/.test(first)) || undefined;
    return {
      prepare: (exchange) =>
        session.perform(exchange, () => session.tell(exchange, COMMANDS.transmitterOn)),
      start: async (exchange) => {
        const failed = await this.transmit(exchange, "tuner", COMMANDS.txTune, failedOf);
        station.noteWarnings({ tunerFailed: failed });
        if (failed) throw tunerFailed("does not respond (ATU)");
      },
    };
  }

  /** The appendix is for the control unit. These are the same settings. */
  dsc({ frequency, wakeUp }: DscOrder): Transmission {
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
    const line = COMMANDS.selfCheck + String(test).padStart(2, "0");
    const codeOf = (lines: readonly string[]): number | undefined => {
      const [match, code = 0] = /^(?:#(\d\d))?$/.exec(lines.join()) ?? [];
      return match === undefined ? undefined : Number(code);
    };
    return {
      prepare: (exchange) => this.session.perform(exchange, async () => {}),
      start: async (exchange) => {
        const code = await this.transmit(exchange, "self-test", line, codeOf);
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

  private read<T>(line: string, parse: (lines: readonly string[]) => T | undefined): Job<T> {
    return (exchange) =>
      this.session.perform(exchange, () => this.session.ask(exchange, line, parse));
  }

  private async readReports(
    exchange: SkantiExchange,
    reports: readonly Report[],
  ): Promise<SkantiSettings> {
    const settings: SkantiSettings = {};
    for (const { line, parse } of reports) {
      Object.assign(settings, await this.read(line, parse)(exchange));
    }
    this.mode = settings.mode ?? this.mode;
    return settings;
  }

  /** A lost digit has no parity error, so all that a report shows is read back. */
  private set(lines: readonly string[], wanted: SkantiSettings): Job<Outcome> {
    if (wanted.mode) checkMatrices(wanted.mode, wanted);
    const names = keysOf(wanted);
    const reports = [RX, TX, BFO].filter(({ shows }) => shows.some((name) => name in wanted));
    const work = async (exchange: SkantiExchange): Promise<Outcome> => {
      for (const line of lines) await this.session.tell(exchange, line);
      const readBack = await this.readReports(exchange, reports);
      const wrong = names.find((name) => (readBack[name] ?? wanted[name]) !== wanted[name]);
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

  private step(line: string, report: Report | undefined): Job<Outcome> {
    return async (exchange) => {
      await this.session.perform(exchange, () => this.session.tell(exchange, line), true);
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
    line: string,
    parse: (lines: readonly string[]) => T | undefined,
  ): Promise<T> {
    const work = (): Promise<T> => this.session.ask(exchange, line, parse, UNTIL_RELEASED_MS);
    const result = await this.session.perform(exchange, work, true);
    this.station.link.transmitters.confirmReleased(transmitter);
    return result;
  }
}
