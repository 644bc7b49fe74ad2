import type { Cancel } from "../../core/clock";
import { wireTimeMs } from "../../core/line";
import { CuKeypad, type SkantiSimulatedMemory } from "./cu-keypad";
import {
  bfoReply,
  configurationReply,
  CU_VERSIONS,
  stateReply,
  statusReadout,
  TU_VERSION,
} from "./cu-replies";
import {
  runSelfTest,
  type SkantiSimulatedSecondFunction,
  type SkantiSimulatedSecondFunctionKeys,
  SecondFunctionMatcher,
  type SelfTestUnit,
} from "./cu-second-functions";
import { ACK, CAN, CuSender, DLE, EOT, ETX, NAK, SOH, STX } from "./cu-sender";
import {
  SELF_TESTS,
  type SkantiSimulatedAlarm,
  SkantiSimulator,
  type SkantiSimulatorOptions,
} from "./simulator";

export interface SkantiCuSimulatorOptions extends SkantiSimulatorOptions {
  /**
   * The control unit's software version. 92 answers `)` with its state; 80, which the manual
   * describes, does not answer it. Default: 92.
   */
  readonly software?: 80 | 92;
  /**
   * The keys that open each second function. 200 and 202 are taken to be the automatic self-tests,
   * and 202 and 203 are followed by the first test's number and CR. Default: none, since the real
   * keys are unknown.
   */
  readonly secondFunctions?: SkantiSimulatedSecondFunctionKeys;
  /**
   * If true, the unit stays keyed when remote priority ends. This is the worse case, which
   * manual 5.1.3 does not rule out. Default: false, with which a keyed unit resets.
   */
  readonly keyOutlastsPriority?: boolean;
  /**
   * For this long after a change of frequency the unit's buffer is full, and it answers NAK. A real
   * one passes the change on to the transceiver at 300 baud. Default: 0.
   */
  readonly busyAfterRetuneMs?: number;
}

/**
 * SOH takes the unit's link from `closed` to `open`, where only STX has an effect: it leads to
 * `commands`. ETX then suspends commands, but ACK and NAK still work.
 */
type LinkState = "closed" | "open" | "commands" | "suspended";

const RESET = "!";
const PRIORITY_MS = 5000;
const BUFFERED_KEYS = 2;
const ALARM_KEYS: Readonly<Record<string, SkantiSimulatedAlarm>> = {
  a: "test",
  b: "off",
  c: "send",
};

/** A TRP8000 behind its CU8000R control unit: a character at a time, with ACK and NAK. */
export class SkantiCuSimulator extends SkantiSimulator {
  private readonly options: SkantiCuSimulatorOptions;
  private readonly sender: CuSender;
  private readonly keypad: CuKeypad;
  private readonly secondFunctions: SecondFunctionMatcher;
  private link: LinkState = "closed";
  private cancelPriority: Cancel | undefined;
  private stopSelfTest: Cancel | undefined;
  private alarmState: SkantiSimulatedAlarm = "off";
  private keyCommanded = false;
  private beepCount = 0;
  private entriesToMiss = 0;
  private pausedUntil = -Infinity;
  /** The host's keys that wait while the operator is in the middle of a syntax. */
  private waitingKeys: string[] | undefined;

  /** Creates the radio, switched on, in local priority and waiting for the host's SOH. */
  constructor(options?: SkantiCuSimulatorOptions) {
    super(options);
    this.options = options ?? {};
    this.sender = new CuSender({
      characterMs: wireTimeMs(this.line, 1),
      now: () => this.now(),
      after: (ms, action) => this.after(ms, action),
      send: (character) => this.send(character),
    });
    this.keypad = new CuKeypad(this.radio, (ms, action) => this.later(ms, action));
    this.secondFunctions = new SecondFunctionMatcher(this.options.secondFunctions ?? {});
  }

  get priority(): "local" | "remote" {
    return this.cancelPriority ? "remote" : "local";
  }

  get alarm(): SkantiSimulatedAlarm {
    return this.alarmState;
  }

  /**
   * Whether a KEY TRANSMITTER command is in force. It keys the radio as soon as the mode and the
   * transmitter allow that.
   */
  get keyRequested(): boolean {
    return this.keyCommanded;
  }

  /** Whether the host has enabled the remote link with SOH. DLE or a reset disables it. */
  get linkEnabled(): boolean {
    return this.link !== "closed";
  }

  /** Whether the unit is scanning its memories or stepping through the scan buffer. */
  get scanning(): boolean {
    return this.keypad.scanning;
  }

  /** The memories that have been stored, by their numbers. */
  get memories(): ReadonlyMap<number, SkantiSimulatedMemory> {
    return this.keypad.memories;
  }

  /** How many entries were out of range or malformed. The host is never told of them. */
  get refusedEntries(): number {
    return this.keypad.refusedEntries;
  }

  /** How many BEEP commands the unit has carried out. */
  get beeps(): number {
    return this.beepCount;
  }

  reset(): void {
    if (!this.powered) return;
    if (this.linkEnabled) this.after(this.sender.quietMs, () => this.send(DLE));
    this.restart();
  }

  /**
   * The unit acknowledges the ENTER of the next entry and misses it. The entry stays unfinished, so
   * the end of remote priority resets the unit (manual 5.1.3).
   */
  missNextEnter(): void {
    this.entriesToMiss++;
  }

  /**
   * The operator begins an entry and leaves it unfinished, which holds up the host's commands.
   * Returns false if the radio is off or in remote priority.
   */
  operatorStartsEntry(): boolean {
    if (!this.powered || this.priority === "remote") return false;
    this.waitingKeys ??= [];
    return true;
  }

  /** The operator finishes the entry, and the host's keys that waited for that are carried out. */
  operatorEndsEntry(): void {
    const keys = this.waitingKeys ?? [];
    this.waitingKeys = undefined;
    if (keys.length > 0) this.holdPriority();
    for (const key of keys) this.execute(key);
    this.logTransmission();
  }

  protected get keyedByHost(): boolean {
    const { txMode, presetRegister } = this.radio.settings;
    const isMorse = txMode === "cw" || txMode === "mcw";
    const modeAllows = txMode === "telex" ? presetRegister % 2 === 0 : !isMorse;
    return this.keyCommanded && modeAllows && this.keypad.enablesKeying;
  }

  protected onCharacter(character: string, damaged: boolean): void {
    if (this.link === "closed") {
      if (character !== SOH || damaged) return;
      this.link = "open";
    }
    if (damaged) return this.sender.answer(NAK);
    // A host hands the radio back with EOT and then DLE, so DLE must not take priority again.
    const takesPriority = ![SOH, EOT, ACK, DLE, NAK].includes(character) && !this.waitingKeys;
    if (takesPriority || this.priority === "remote") this.holdPriority();

    if (character === ACK || character === NAK) this.onAnswer(character);
    else if (this.hasNoRoomFor(character)) this.sender.answer(NAK);
    else this.accept(character);
  }

  protected onWarning(): void {
    // There is nothing to send now: the status readout finds the change when its next character is
    // due.
  }

  protected onPause(ms: number): void {
    this.pausedUntil = this.now() + ms;
  }

  protected forget(): void {
    this.cancelPriority?.();
    this.stopSelfTest?.();
    this.cancelPriority = this.stopSelfTest = this.waitingKeys = undefined;
    this.link = "closed";
    this.alarmState = "off";
    this.keyCommanded = false;
    this.sender.clear();
    this.keypad.reset();
    this.secondFunctions.reset();
  }

  private onAnswer(answer: string): void {
    if (this.link === "open") return;
    if (answer === ACK) this.sender.onAck();
    else this.sender.onNak();
  }

  private hasNoRoomFor(character: string): boolean {
    if ([SOH, STX, ETX, EOT, DLE, CAN, RESET].includes(character)) return false;
    return this.now() < this.pausedUntil || this.waitingKeys?.length === BUFFERED_KEYS;
  }

  private accept(character: string): void {
    this.sender.answer(ACK);
    if (character === STX) {
      this.link = "commands";
    } else if (character === DLE) {
      this.link = "closed";
      this.waitingKeys &&= [];
      this.sender.flush();
    } else if (this.link === "commands" && character !== SOH) {
      this.onCommand(character);
    }
  }

  private onCommand(character: string): void {
    if (character === ETX) this.link = "suspended";
    else if (character === EOT) this.losePriority();
    else if (character === CAN) this.sender.onCancel();
    // The initialisation in manual 5.2.7 shows no DLE after a reset that the host asked for.
    else if (character === RESET) this.restart();
    else if (this.waitingKeys) this.waitingKeys.push(character);
    else if (!this.stopSelfTest) this.execute(character);
  }

  private execute(key: string): void {
    if (key === "\x07") this.beepCount++;
    else if (key === '"' || key === "#") this.keyCommanded = key === '"';
    else if (key === "(") this.reply(configurationReply(this.radio));
    else if (key === ")") this.replyWithState();
    else if (key === "*") this.sender.startStatus(statusReadout(this.warnings, () => this.meters));
    else if (this.keypad.inSyntax) this.press(key);
    else {
      const meaning = this.secondFunctions.press(key);
      if (typeof meaning === "number") this.runSecondFunction(meaning);
      else for (const each of meaning) this.press(each);
    }
  }

  private press(key: string): void {
    if (!"@ARabc".includes(key)) return this.pressOnKeypad(key);
    this.keypad.interrupt();
    if (key === "R") {
      this.tuneAntenna(() => this.reply(">"));
    } else if (key === "@" || key === "A") {
      this.radio.setBfo(this.radio.settings.bfo + (key === "A" ? 100 : -100));
      this.reply(bfoReply(this.radio.settings));
    } else {
      this.alarmState = ALARM_KEYS[key] ?? "off";
    }
  }

  private pressOnKeypad(key: string): void {
    const { rxFrequency, txFrequency } = this;
    if (key === "\r" && this.keypad.inSyntax && this.entriesToMiss > 0) {
      this.entriesToMiss--;
      return;
    }
    this.keypad.press(key);
    const { busyAfterRetuneMs } = this.options;
    const hasRetuned = rxFrequency !== this.rxFrequency || txFrequency !== this.txFrequency;
    if (hasRetuned && busyAfterRetuneMs) this.onPause(busyAfterRetuneMs);
  }

  private replyWithState(): void {
    if (this.options.software !== 80) this.reply(stateReply(this.radio.settings));
  }

  private runSecondFunction(number: SkantiSimulatedSecondFunction): void {
    this.keypad.interrupt();
    if (number === 244) this.reply(bfoReply(this.radio.settings));
    else if (number === 246) this.reply(CU_VERSIONS[this.options.software ?? 92]);
    else if (number === 247) this.reply(TU_VERSION);
    else if (number <= 201) this.startSelfTest(1, number === 201);
    else this.keypad.askNumber((first) => this.startSelfTest(Number(first), number === 203));
  }

  private startSelfTest(first: number, manual: boolean): boolean {
    if (first < 1 || first > SELF_TESTS) {
      this.reply("*>");
      return false;
    }
    const unit: SelfTestUnit = {
      resultOf: (test) => (this.selfTestFault?.test === test ? this.selfTestFault.code : 0),
      reply: (text, done) => this.reply(text, done),
      after: (ms, action) => this.after(ms, action),
      finished: () => this.reset(),
    };
    this.stopSelfTest = runSelfTest(unit, first, manual);
    return true;
  }

  private reply(text: string, done?: () => void): void {
    if (this.linkEnabled) this.sender.reply(this.reword(text), done);
    else done?.();
  }

  private holdPriority(): void {
    this.cancelPriority?.();
    this.cancelPriority = this.later(PRIORITY_MS, () => this.losePriority());
  }

  private losePriority(): void {
    this.cancelPriority?.();
    this.cancelPriority = undefined;
    const inSyntax = this.secondFunctions.inSyntax || this.stopSelfTest !== undefined;
    const keyed = this.keyCommanded && !this.options.keyOutlastsPriority;
    if (inSyntax || keyed || this.keypad.needsRemotePriority || this.alarm !== "off") this.reset();
    else this.keypad.interrupt();
  }
}
