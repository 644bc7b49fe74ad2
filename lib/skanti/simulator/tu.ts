import type { Cancel } from "../../core/clock";
import {
  SELF_TEST_MS,
  SELF_TESTS,
  type SkantiSimulatedAlarm,
  SkantiSimulator,
  type SkantiSimulatorOptions,
  type SkantiSimulatedWarnings,
} from "./simulator";
import { runCommand } from "./tu-commands";

export interface SkantiTuSimulatorOptions extends SkantiSimulatorOptions {
  /** The answer to an illegal command. It is illegible in the manual. Default: `!`. */
  readonly illegalMark?: string;
}

const XON = "\x11";
const XOFF = "\x13";
const SYNTAX_ERROR = "?";
/** Stands for a damaged or lost character, so that the text around it matches no command. */
const SPOILED = "\x7f";
const LONGEST_LINE = 8192;
// The manual gives no buffer size. The slack is for what was on its way when XOFF went out.
const BUFFER_CHARACTERS = 32;
const SLACK_CHARACTERS = 16;

/** A TRP8000's transceiver unit on its own: lines of text, and a `>` prompt. */
export class SkantiTuSimulator extends SkantiSimulator {
  private readonly illegalMark: string;
  private command = "";
  /** What has arrived while it was busy or paused. */
  private waiting = "";
  private stopSelfTest: Cancel | undefined;
  private endPause: Cancel | undefined;
  /** How many more characters fit in the buffer. It is set only between an XOFF and its XON. */
  private slack: number | undefined;
  private lostCount = 0;

  /** Creates the radio, switched on and ready for a command. */
  constructor(options?: SkantiTuSimulatorOptions) {
    super(options);
    this.illegalMark = options?.illegalMark ?? "!";
  }

  /** Always `local`, since this protocol never locks the operator out. */
  get priority(): "local" | "remote" {
    return "local";
  }

  /** Always `off`, since the alarm generator is in the control unit. */
  get alarm(): SkantiSimulatedAlarm {
    return "off";
  }

  /** How many characters found no room in the buffer, because the host went on after XOFF. */
  get lostCharacters(): number {
    return this.lostCount;
  }

  reset(): void {
    if (this.powered) this.restart();
  }

  protected get keyedByHost(): boolean {
    return false;
  }

  protected onCharacter(character: string, damaged: boolean): void {
    if (this.slack === 0) {
      this.lostCount++;
      if (!this.waiting.endsWith(SPOILED)) this.waiting += SPOILED;
      return;
    }
    if (this.slack !== undefined) this.slack--;
    this.waiting += damaged ? SPOILED : character;
    this.work();
    if (this.waiting.length >= BUFFER_CHARACTERS) this.stopHost();
  }

  protected onWarning(warning: keyof SkantiSimulatedWarnings): void {
    if (warning === "tuningFailed") return;
    this.send(`${warning === "highSwr" ? "SWR" : "PWR"}${this.warnings[warning] ? "?" : "!"}\r\n`);
  }

  protected onPause(ms: number): void {
    this.stopHost();
    this.endPause?.();
    this.endPause = this.later(ms, () => {
      this.endPause = undefined;
      this.work();
    });
  }

  protected forget(): void {
    this.stopSelfTest?.();
    this.endPause?.();
    this.stopSelfTest = this.endPause = this.slack = undefined;
    this.command = this.waiting = "";
  }

  private get busy(): boolean {
    return this.tuning || this.stopSelfTest !== undefined || this.endPause !== undefined;
  }

  private stopHost(): void {
    if (this.slack !== undefined) return;
    this.slack = SLACK_CHARACTERS;
    this.send(XOFF);
  }

  private work(): void {
    if (this.slack !== undefined && !this.busy) {
      this.slack = undefined;
      this.send(XON);
    }
    while (this.waiting !== "" && !this.busy) {
      const character = this.waiting.charAt(0);
      this.waiting = this.waiting.slice(1);
      if (character === "\r") this.execute();
      else if (this.command.length >= LONGEST_LINE) this.command = SPOILED;
      else if (!" .\n".includes(character)) this.command += character;
    }
  }

  private execute(): void {
    const { command } = this;
    this.command = "";
    const [, test] = /^(?:CHECK|CC)(\d{1,2})$/.exec(command) ?? [];
    if (test !== undefined) return this.runSelfTest(Number(test));
    if (command === "XTUNE" || command === "XT") {
      return this.tuneAntenna(() => this.finish(this.warnings.tuningFailed ? ["ATU"] : []));
    }
    const outcome = runCommand(this.radio, command) ?? [SYNTAX_ERROR];
    this.logTransmission();
    this.answer(outcome === true ? [] : outcome === false ? [this.illegalMark] : outcome);
  }

  private runSelfTest(test: number): void {
    if (test < 1 || test > SELF_TESTS) return this.answer([this.illegalMark]);
    this.stopSelfTest = this.later(SELF_TEST_MS, () => {
      const fault = this.selfTestFault;
      this.stopSelfTest = undefined;
      this.finish(fault?.test === test ? [`#${String(fault.code).padStart(2, "0")}`] : []);
    });
  }

  private finish(lines: readonly string[]): void {
    this.answer(lines);
    this.work();
  }

  private answer(lines: readonly string[]): void {
    const text = lines.map((line) => `${line}\r\n`).join("");
    this.send(`${text === "" ? text : this.reword(text)}>`);
  }
}
