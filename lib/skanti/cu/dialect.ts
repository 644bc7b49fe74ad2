import { RadioError } from "../../core/errors";
import { CR } from "../codec/frames";
import { isWholeConfiguration, parseConfiguration, parseVersion } from "../codec/replies";
import type { SkantiCommand, SkantiCommandValues } from "../control-values";
import {
  type Dialect,
  type DscRequest,
  type Job,
  type Outcome,
  type ScanStep,
  type SelfTestChoice,
  type SkantiLink,
  type Transmission,
} from "../dialect";
import { DEVICE, parsed, refuseWhileKeyed, unsupported } from "../errors";
import type { Setup } from "../options";
import { readingOf, ReplyCheck } from "../reply-check";
import type { SkantiState } from "../state";
import type {
  SkantiConfiguration,
  SkantiMeters,
  SkantiSelfTest,
  SkantiSettings,
  SkantiVersion,
} from "../types";
import {
  digitsOf,
  ENTRY_STEP_HZ,
  FINE_STEP_HZ,
  type SkantiChannel,
  type SkantiProtocol,
  type TunePlan,
} from "../values";
import { readBfo, setBfo, stepBfo } from "./bfo";
import type { CuCharacters } from "./characters";
import { KEY } from "./codec/codes";
import {
  CU_COMMANDS,
  type Keys,
  SECOND_FUNCTION,
  secondFunctionKeys,
  tuneKeys,
} from "./codec/commands";
import { isWholeState, parseSelfTest, parseState } from "./codec/replies";
import { pressEach } from "./presses";
import { scanBuffer, scanMemories } from "./scan";
import type { CuSession, RequestOptions } from "./session";
import { readOnce, StatusRun } from "./status";
import type { CuTransmissions } from "./transmissions";

const SELF_TEST_STEP_MS = 30_000;
const MOST_ENTRIES = 3;
const BUFFERED_CHARACTERS = 2;
const ONCE: RequestOptions = { once: true };

const isDelimited = (text: string): boolean => text.endsWith(">");

/** The `cu` protocol: a character at a time, to the CU8000R control unit. */
export class CuDialect implements Dialect {
  private statusRun: StatusRun | undefined;
  private lacksStateReadout = false;
  private readonly replyCheck = new ReplyCheck();

  constructor(
    private readonly link: SkantiLink,
    private readonly state: SkantiState,
    private readonly session: CuSession,
    private readonly transmissions: CuTransmissions,
    private readonly setup: Setup,
  ) {}

  /** After an outage another unit may answer, with other software. */
  forgetSoftware(): void {
    this.lacksStateReadout = false;
  }

  tune(plan: TunePlan): Job<Outcome> {
    const { session, setup } = this;
    const enter = this.press(() => ({ keys: tuneKeys(plan) }));
    const names = (["frequency", "txFrequency"] as const).filter((name) => name in plan);
    const takesFineSteps = (plan.frequency ?? 0) % ENTRY_STEP_HZ !== 0;
    const isWrong = (reported: number | undefined, wanted: number = 0): boolean =>
      reported === undefined ? session.hasDroppedTuning : digitsOf(reported) !== digitsOf(wanted);
    return async (exchange) => {
      if (takesFineSteps) this.state.noteSettings({ tuneRate: FINE_STEP_HZ });
      // A lost character and a doubled one leave the count of ACKs right. So on a noisy line the
      // frequency is read back unasked.
      const readsBack = setup.readBack || (session.isNoisy && names.length > 0);
      for (let entries = 0; entries < MOST_ENTRIES; entries++) {
        await enter(exchange);
        const reading = readsBack ? this.readSettings()(exchange) : Promise.resolve(null);
        const state = await (setup.readBack || entries > 0 ? reading : reading.catch(() => null));
        if (!names.some((name) => isWrong(state?.[name], plan[name]))) {
          return state ? { readBack: state } : {};
        }
      }
      throw new RadioError(
        "REJECTED",
        `The ${DEVICE} keeps resetting, or reporting another frequency.`,
      );
    };
  }

  control<Command extends SkantiCommand>(
    command: Command,
    value: SkantiCommandValues[Command],
  ): Job<Outcome> {
    const keysFor = CU_COMMANDS[command];
    if (keysFor) return this.press((now) => keysFor(value, now));
    if (command === "bfo") return setBfo(this.session, Number(value));
    if (command === "bfo-up") return stepBfo(this.session, KEY.bfoUp.repeat(Number(value)));
    if (command === "bfo-down") return stepBfo(this.session, KEY.bfoDown.repeat(Number(value)));
    if (command !== "reset") throw unsupported(`${command} command`, "cu");
    return this.job((characters) => this.session.reset(characters).then(() => ({})), {
      once: true,
    });
  }

  readConfiguration(): Job<SkantiConfiguration> {
    const parse = readingOf(parseConfiguration, isWholeConfiguration);
    const ask = this.job(
      (characters) => this.session.ask(characters, KEY.readConfiguration, isDelimited, parse),
      { provesItself: true },
    );
    return async (exchange) => (await this.replyCheck.read(() => ask(exchange))).value;
  }

  readMeters(): Job<SkantiMeters> {
    return this.job((characters) => readOnce(this.session, characters), { provesItself: true });
  }

  readSettings(): Job<SkantiSettings | null> {
    const ask = this.job(async (characters) => {
      const text = await this.session.askAllowingSilence(characters, KEY.readState, isDelimited);
      return text === undefined ? undefined : parsed(text, readingOf(parseState, isWholeState));
    });
    return async (exchange) => {
      if (this.lacksStateReadout) return null;
      // Older software never answers this. It is asked twice, since one silence may be a fault.
      const reading = await this.replyCheck.read(
        async () => (await ask(exchange)) ?? ask(exchange),
      );
      this.lacksStateReadout = !reading;
      return reading?.value ?? null;
    };
  }

  readBfo(): Job<number> {
    const keys = this.secondFunction(SECOND_FUNCTION.bfo);
    return this.notWhileKeyed(
      this.job((characters) => readBfo(this.session, characters, keys), ONCE),
    );
  }

  readVersion(of: SkantiProtocol): Job<SkantiVersion> {
    const keys = this.secondFunction(SECOND_FUNCTION[of]);
    const read = this.job(
      (characters) => this.session.ask(characters, keys, isDelimited, parseVersion),
      ONCE,
    );
    return this.notWhileKeyed(read);
  }

  readHelp(): Job<string> {
    throw unsupported("help text", "cu");
  }

  key(): Transmission {
    return this.transmissions.press(KEY.key);
  }

  alarm(action: "test" | "send"): Transmission {
    if (action === "send") return this.transmissions.press(KEY.sendAlarm);
    return { ...this.transmissions.press(KEY.testAlarm), prepare: this.transmissions.takePriority };
  }

  tuneAntenna(): Transmission {
    return this.transmissions.tuneAntenna();
  }

  dsc(order: DscRequest): Transmission {
    return this.transmissions.dsc(order);
  }

  selfTest({ test, manual }: SelfTestChoice): Transmission<SkantiSelfTest> {
    const { link, session } = this;
    const number = SECOND_FUNCTION.selfTest + (manual ? 1 : 0) + (test === undefined ? 0 : 2);
    const keys = this.secondFunction(number) + (test === undefined ? "" : test + CR);
    const isOver = (text: string): boolean => {
      // The release is confirmed here, or the reset that follows the test would count as a failure.
      if (isDelimited(text)) link.transmitters.confirmReleased("self-test");
      return isDelimited(text);
    };
    const run = this.job(async (characters) => {
      const text = await session.askAllowingSilence(characters, keys, isOver, SELF_TEST_STEP_MS);
      if (text === undefined) throw characters.exchange.timeout();
      await session.awaitReset(characters);
      return text;
    }, ONCE);
    return {
      prepare: this.transmissions.takePriority,
      async start(exchange) {
        const text = await run(exchange);
        if (text === "*>") throw new RadioError("REJECTED", `The ${DEVICE} has no test ${test}.`);
        return parsed(text, parseSelfTest);
      },
    };
  }

  scan(channels: readonly SkantiChannel[], check: () => void): ScanStep {
    return scanBuffer(this.session, channels, check);
  }

  scanMemories(): Job {
    return scanMemories(this.session);
  }

  monitor(isWanted: () => boolean): Job {
    const { session, state } = this;
    const follow = async (characters: CuCharacters): Promise<void> => {
      const run = (session.isStreaming && this.statusRun) || new StatusRun(session);
      this.statusRun = run;
      do {
        const meters = await run.advance(characters);
        if (meters) state.noteMeters(meters);
      } while (!run.isOver && isWanted() && !characters.exchange.demand.any());
      if (run.isOver) await session.cancelStream(characters);
    };
    return this.job(follow, { slipsIn: true, provesItself: true });
  }

  rest(): Job {
    const giveBack = this.job(async () => {});
    return async (exchange) => {
      if (this.session.hasPriority) await giveBack(exchange);
    };
  }

  close(): void {
    this.session.stopKeepAlive();
  }

  private job<T>(work: (characters: CuCharacters) => Promise<T>, options?: RequestOptions): Job<T> {
    return (exchange) => this.session.perform(exchange, work, options);
  }

  /** The keys are made when the job's turn has come, since they may hold the time of day. */
  private press(keysAt: (now: Date) => Keys): Job<Outcome> {
    const { session } = this;
    const jobFor = ({ keys, once }: Keys): Job<Outcome> => {
      const options = { once, slipsIn: true, provesItself: keys.length > BUFFERED_CHARACTERS };
      const tell = (characters: CuCharacters, some: string): Promise<Outcome> =>
        session.tell(characters, some).then(() => ({}));
      if (once && !keys.includes(CR)) return pressEach(session, keys, options, tell);
      return this.job((characters) => tell(characters, keys), options);
    };
    let job: Job<Outcome> | undefined;
    return (exchange) => (job ??= jobFor(keysAt(exchange.clock.date())))(exchange);
  }

  private secondFunction(number: number): string {
    const opening = this.setup.secondFunctionKeys;
    if (opening !== "") return secondFunctionKeys(opening, number);
    throw new RadioError(
      "UNSUPPORTED",
      `This needs second function ${number}. Put the keys that open a second function, from the ` +
        `radio's technical manual, in the connection's secondFunctionKeys setting.`,
    );
  }

  /** Second functions are refused while keyed, since wrong opening keys could enter a frequency. */
  private notWhileKeyed<T>(job: Job<T>): Job<T> {
    return (exchange) => {
      refuseWhileKeyed(this.link, "A second function");
      return job(exchange);
    };
  }
}
