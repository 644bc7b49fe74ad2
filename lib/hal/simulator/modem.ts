import type { Cancel } from "../../core/clock";
import { HELP_PAGES, TEST_MENU } from "./help";
import {
  channelStatus,
  controlOptions,
  errorReport,
  signalStatus,
  SYSTEM_INFORMATION,
  testStatus,
} from "./reports";
import { selfTestReport } from "./self-test";
import { applySetting } from "./settings";
import {
  type HalSimulatedError,
  HalSimulatedState,
  type HalSimulatedSide,
  STEADY_TESTS,
} from "./state";

/** What a modem needs from the simulator of the serial line that it is on. */
export interface ModemPort {
  readonly baud: number;
  readonly selfTestMs: number;
  readonly busyMs: number;
  send(text: string): void;
  after(ms: number, action: () => void): Cancel;
  /** Tells the simulator that the modem is no longer busy. */
  ready(): void;
}

const LONGEST_LINE = 80;
const LAST_CHANNEL = 18;
const LOG_LENGTH = 100;
const COMMAND = /[^\d.][\d.]*|[\d.]+/g;
const SIDES = ["demodulator", "modulator"] as const;

function log<Entry>(entries: Entry[], entry: Entry): void {
  if (entries.push(entry) > LOG_LENGTH) entries.shift();
}

/** One ST-8000A. To change its settings or give it a fault, assign to the fields it inherits. */
export class HalSimulatedModem extends HalSimulatedState {
  /** The last 100 errors that it gave, oldest first. */
  readonly errors: HalSimulatedError[] = [];
  /** The last 100 command lines that it received, including those meant for other units. */
  readonly commandLines: string[] = [];
  /** How many characters came while it was busy. */
  lostCharacters = 0;

  private isOn = true;
  private typed = "";
  private typedLength = 0;
  private commands: string[] = [];
  private cancelWork: Cancel | undefined;

  /** @internal */
  constructor(
    unit: number,
    private readonly port: ModemPort,
  ) {
    super(unit);
  }

  /** Whether the modem signals UNIT BUSY. Characters that reach it in that time are lost. */
  get busy(): boolean {
    return this.cancelWork !== undefined;
  }

  /** Whether a test of `T2` to `T4` runs, which would drive a transmitter. */
  get sendingTones(): boolean {
    return this.test === "mark" || this.test === "space" || this.test === "alternating";
  }

  /** The operator presses REMOTE, which changes both channels to LOCAL or to REMOTE. */
  pressRemote(): void {
    this.remote = !this.remote;
    if (this.modulatorRemote !== undefined) this.modulatorRemote = this.remote;
  }

  /** Switches this modem off, and leaves the others on. It keeps its settings. */
  switchOff(): void {
    this.isOn = false;
    this.losePower();
    this.port.ready();
  }

  /** Switches this modem on again. */
  switchOn(): void {
    this.isOn = true;
  }

  /**
   * Forgets the half-typed command line and the running test. Everything else is kept (manual 4.2,
   * rule 4).
   * @internal
   */
  losePower(): void {
    this.cancelWork?.();
    this.cancelWork = undefined;
    this.commands = [];
    this.typed = "";
    this.typedLength = 0;
    this.test = undefined;
  }

  /**
   * Takes one character from the serial line.
   * @internal
   */
  hear(character: string): void {
    if (!this.isOn) return;
    if (this.busy) this.lostCharacters++;
    else if (character === "\r") this.endLine();
    else if (character === "\b" || character === "\x7f") this.erase();
    else if (character !== "\n") this.type(character);
  }

  private get newline(): string {
    return this.echo || this.format === "long" ? "\r\n" : "\r";
  }

  /**
   * A `Cxx` takes effect only at the end of its command line, so it is echoed by the unit that was
   * selected before.
   */
  private echoBack(text: string): void {
    if (this.echo && this.selected) this.port.send(text);
  }

  private type(character: string): void {
    this.echoBack(character);
    if (++this.typedLength <= LONGEST_LINE) this.typed += character;
  }

  private erase(): void {
    if (this.typedLength === 0) return;
    this.echoBack("\b \b");
    this.typed = this.typed.slice(0, --this.typedLength);
  }

  private endLine(): void {
    const { typed, typedLength } = this;
    this.typed = "";
    this.typedLength = 0;
    this.echoBack("\r\n");
    if (typedLength === 0) return;
    if (typedLength > LONGEST_LINE) return this.refuse("9");
    log(this.commandLines, typed);
    this.commands = typed.toUpperCase().replace(/[ ,]/g, "").match(COMMAND) ?? [];
    if (this.port.busyMs > 0) this.work(this.port.busyMs, () => undefined);
    else this.runCommands();
  }

  /** Makes the modem busy for `ms`, then goes on with the rest of the command line. */
  private work(ms: number, then: () => void): void {
    this.cancelWork = this.port.after(ms, () => {
      this.cancelWork = undefined;
      then();
      this.runCommands();
      if (!this.busy) this.port.ready();
    });
  }

  private runCommands(): void {
    while (!this.busy) {
      const command = this.commands.shift();
      if (command === undefined) return;
      const error = this.run(command.charAt(0), command.slice(1));
      if (error) this.refuse(error);
    }
  }

  private run(letter: string, digits: string): HalSimulatedError | void {
    const option = /^\d+$/.test(digits) ? Number(digits) : NaN;
    if (letter === "C") return this.select(option);
    const side = this.selected;
    if (!side) return;
    if (letter === "G") return this.answer(this.status(side, digits === "" ? undefined : option));
    if (letter === "L" || letter === "?") return this.answer(HELP_PAGES[digits ? option - 1 : 0]);
    return letter === "T" ? this.runTest(side, option) : applySetting(this, side, letter, digits);
  }

  private select(channel: number): HalSimulatedError | void {
    if (!(channel >= 1 && channel <= LAST_CHANNEL)) return "0";
    this.selected = SIDES.find((side) => this.channelNumber(side) === channel);
  }

  private status(
    side: HalSimulatedSide,
    option: number | undefined,
  ): readonly string[] | undefined {
    if (option === undefined) return channelStatus(this, side);
    if (option === 1) return channelStatus(this, "demodulator");
    if (option === 2) return channelStatus(this, "modulator");
    if (option === 3) return controlOptions(this, this.port.baud);
    if (option === 4) return signalStatus(this);
    return option === 5 ? SYSTEM_INFORMATION : undefined;
  }

  private runTest(side: HalSimulatedSide, option: number): HalSimulatedError | void {
    const steady = Object.entries(STEADY_TESTS).find(([number]) => Number(number) === option);
    // "The T command without a valid option number" shows the test status (manual 4.5).
    if (!steady && ![0, 1, 9].includes(option)) return this.answer([testStatus(this)]);
    if (!this.isRemote(side)) return "4";
    if (option === 9) return this.answer(TEST_MENU);
    if (option === 1) return this.runSelfTest();
    this.test = steady?.[1];
    if (steady) this.answer([testStatus(this), "Enter T0<CR> to End Test."]);
  }

  private runSelfTest(): void {
    const parts = selfTestReport(this.failingSteps, this.newline);
    const stepMs = this.port.selfTestMs / (parts.length - 1);
    const step = (): void => {
      this.port.send(parts.shift() ?? "");
      this.test = parts.length > 0 ? "self-test" : undefined;
      if (this.test) this.work(stepMs, step);
    };
    step();
  }

  /** Sends a report. If there is none, the command had a wrong number, which is error 0. */
  private answer(lines: readonly string[] | undefined): HalSimulatedError | void {
    if (!lines) return "0";
    this.port.send(lines.map((line) => line + this.newline).join(""));
  }

  private refuse(error: HalSimulatedError): void {
    if (!this.selected) return;
    log(this.errors, error);
    this.answer(errorReport(this, error));
  }
}
