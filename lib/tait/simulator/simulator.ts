import type { Cancel, Clock } from "../../core/clock";
import { invalidInput, RadioError } from "../../core/errors";
import { wireTimeMs } from "../../core/line";
import { keysOf, parseChoice, parseInteger, quote, refuseMissing } from "../../core/values";
import { Simulator } from "../../simulation/simulator";
import { type TaitAirStation, TaitAir } from "./air";
import type { Board, TaitConditions, TaitSettings } from "./board";
import { Firmware } from "./firmware";
import { type Command, LONGEST_PARAMETERS, REFUSALS, type TaitRefusal } from "./frames";
import { Gps } from "./gps";
import { reportSdm } from "./positions";
import { program, type TaitProgramming, type TaitProgrammingOptions } from "./programming";
import { Records, type TaitDialledCall, type TaitSentSdm } from "./records";
import { CALL_TYPES, type TaitIncomingCall, type TaitRingDetails } from "./reporter";
import { LONG_SDM_BYTES, type TaitIncomingSdm } from "./sdm";
import { Terminal } from "./terminal";
import {
  parseAddress,
  parseIncomingReport,
  parsePlace,
  parseReportOptions,
  type TaitIncomingReport,
  type TaitPlace,
  type TaitReportOptions,
} from "./values";

export interface TaitSimulatorOptions extends TaitProgrammingOptions {
  /** The source of time and timers. Default: the system's clock. */
  readonly clock?: Clock | undefined;
  /**
   * The air on which it hears other radios. Default: the one that all radios on this clock share.
   */
  readonly air?: TaitAir | undefined;
}

interface Interception {
  readonly prefix: string;
  readonly run: () => TaitRefusal | undefined;
}

/** No figure is published for how long the reset that ends emergency mode takes. */
const RESET_MS = 500;

function toBytes(data: string | Uint8Array): Buffer {
  refuseMissing(data, "data", "text or bytes");
  return typeof data === "string" ? Buffer.from(data, "utf8") : Buffer.from(data);
}

function parseCaller({ caller }: TaitRingDetails): string | undefined {
  if (caller === undefined || caller === null) return undefined;
  if (/^[!-~]{1,32}$/.test(caller)) return caller;
  throw invalidInput(`caller must be 1 to 32 printable characters, not ${quote(caller)}`);
}

/** A Tait TM8100 with CCDI 2 or 3. While it is switched off, nothing happens to it. */
export class TaitSimulator extends Simulator {
  /** The radio's programming, with the defaults filled in. */
  readonly programming: TaitProgramming;
  /** The air that the radio is on. Pass it to another simulator to let the two hear each other. */
  readonly air: TaitAir;
  /** The radio's measurements and surroundings, which may be changed at any time. */
  readonly conditions: TaitConditions = {
    signalDbm: -80,
    noiseDbm: -125,
    paTemperatureC: 28,
    forwardMv: 1200,
    reverseMv: 150,
    txInhibited: false,
    receiptsLost: false,
  };

  private readonly records = new Records();
  private readonly gps = new Gps(this.clock);
  private readonly interceptions: Interception[] = [];
  private readonly board: Board;
  private readonly leaveAir: Cancel;
  private firmware: Firmware;
  private terminal: Terminal;
  private outsideCarrier = false;
  private emergencyAtPowerOff = false;
  private startsInTransparentMode = false;
  private sentUntil = -Infinity;

  /** Creates the radio, switched on. It stays on its air until `close` is called. */
  constructor(options?: TaitSimulatorOptions) {
    options ??= {};
    const programming = program(options);
    super({ baud: programming.baud, dataBits: 8, parity: "none", stopBits: 1 }, options);
    this.programming = programming;
    this.air = options.air ?? TaitAir.sharedOn(this.clock);
    const station: TaitAirStation = {
      channel: () => this.channel,
      transmitting: () => this.transmitting,
      carriersChanged: () => this.running?.senseChannel(),
      hear: (burst) => this.running?.hear(burst),
    };
    this.board = this.buildBoard(station);
    [this.firmware, this.terminal] = this.load();
    this.leaveAir = this.air.join(station);
    this.boot();
  }

  /** Whether the radio is in Command mode or in Transparent mode. */
  get mode(): "command" | "transparent" {
    return this.firmware.modem.active ? "transparent" : "command";
  }

  /** Whether the radio is in CCR mode, where it refuses every CCDI command. */
  get inCcrMode(): boolean {
    return this.firmware.inCcrMode;
  }

  /** The baud rate of the radio's serial line now, which depends on the mode. */
  get baud(): number {
    return this.line.baud;
  }

  /** The number of the selected channel. */
  get channel(): number {
    return this.firmware.settings.channel;
  }

  /** The current values of the settings that commands can change. */
  get settings(): Readonly<TaitSettings> {
    return this.firmware.settings;
  }

  /** Whether a FUNCTION command holds the transmitter on. */
  get keyed(): boolean {
    return this.firmware.transmitter.heldBy("command");
  }

  /** Whether the carrier is on, for whatever reason. */
  get transmitting(): boolean {
    return this.firmware.transmitter.on;
  }

  /** Whether another carrier is on this channel. */
  get busy(): boolean {
    return this.board.channelBusy();
  }

  /** Whether the radio is in emergency mode. */
  get emergency(): boolean {
    return this.firmware.emergency;
  }

  /** Where the radio is now. It stands at 43.5° S, 172.6° E until `setPosition` is called. */
  get position(): TaitPlace {
    return { ...this.gps.place };
  }

  /** The SDM that waits to be read. */
  get sdmBuffer(): Buffer | undefined {
    return this.firmware.sdms.buffer;
  }

  /** How many SDMs were lost: refused by a full buffer, or overwritten in it. */
  get lostSdms(): number {
    return this.records.lostSdms;
  }

  /** How many bytes wait in the 128-byte buffer of Transparent mode. */
  get bufferedBytes(): number {
    return this.firmware.modem.bufferedBytes;
  }

  /** How many bytes were lost because the buffer of Transparent mode was full. */
  get overruns(): number {
    return this.records.overruns;
  }

  /** The last 2,000 well-formed commands, as identifier and parameters: `f91`, `q1`. */
  get commands(): readonly string[] {
    return this.records.commands;
  }

  /** The last 2,000 SDMs accepted for transmission. */
  get sentSdms(): readonly TaitSentSdm[] {
    return this.records.sdms;
  }

  /** The last 2,000 calls transmitted, retries included. */
  get dialledCalls(): readonly TaitDialledCall[] {
    return this.records.calls;
  }

  /** The last 64 KiB that Transparent mode put on the air. */
  get airBytes(): Buffer {
    return this.records.airBytes;
  }

  /** An SDM arrives now; text stands for its UTF-8 bytes. Returns whether the radio took it. */
  receiveSdm(data: string | Uint8Array, options?: TaitIncomingSdm): boolean {
    options ??= {};
    const bytes = toBytes(data);
    if (bytes.length > LONG_SDM_BYTES) {
      throw invalidInput(`An SDM holds up to ${LONG_SDM_BYTES} bytes, not ${bytes.length}`);
    }
    const caller = parseCaller(options);
    return this.running?.sdms.receive(bytes, { ...options, caller }) ?? false;
  }

  /** Places the radio. With a speed, it moves on from there as the clock runs. */
  setPosition(place: TaitPlace): void {
    this.gps.moveTo(parsePlace(place));
  }

  /** The radio sends its position to that identity. Returns whether it may transmit. */
  reportPosition(to: string, options?: TaitReportOptions): boolean {
    const [address, parsed] = [parseAddress(to, "to"), parseReportOptions(options)];
    this.checkForm(parsed);
    return this.running?.positions.report(address, parsed) ?? false;
  }

  /** Another unit's position report arrives now. Returns whether the radio took it. */
  receivePositionReport(report: TaitIncomingReport): boolean {
    const parsed = parseIncomingReport(report);
    this.checkForm(parsed);
    const sdm = reportSdm({ ...parsed, time: this.clock.date() }, parsed.from, parsed);
    return this.running?.sdms.receiveFromAir(sdm, { caller: parsed.from }) ?? false;
  }

  /** A Selcall arrives now. CCDI 3 reports it only once Selcall RING messages are turned on. */
  receiveCall(call?: TaitIncomingCall): void {
    call ??= {};
    const caller = parseCaller(call);
    const type = call.type === undefined ? undefined : parseChoice(call.type, "type", CALL_TYPES);
    if (call.status !== undefined) parseInteger(call.status, "status", 0, 99);
    this.running?.calls.receive({ ...call, caller, type });
  }

  /** Transparent data arrives now; text stands for its UTF-8 bytes. */
  receiveData(data: string | Uint8Array): void {
    const bytes = toBytes(data);
    this.running?.receiveData(bytes);
  }

  /**
   * A carrier from outside the simulation comes or goes, on whichever channel is selected.
   * `signalDbm` replaces `conditions.signalDbm`.
   */
  setBusy(busy: boolean, signalDbm?: number): void {
    refuseMissing(busy, "busy", "true or false");
    this.outsideCarrier = busy;
    this.conditions.signalDbm = signalDbm ?? this.conditions.signalDbm;
    this.running?.senseChannel();
  }

  /** The emergency switch is activated, or a remote reset ends emergency mode. */
  setEmergency(on: boolean): void {
    refuseMissing(on, "on", "true or false");
    this.running?.setEmergency(on);
  }

  /** Stuns the radio, which then does not transmit, or revives it. */
  setStunned(on: boolean): void {
    refuseMissing(on, "on", "true or false");
    if (!this.running || on === this.running.transmitter.stunned) return;
    this.running.transmitter.stunned = on;
    this.running.reporter.progress(on ? "stunned" : "revived");
  }

  /** The operator presses or releases the microphone's PTT. Pressing it answers a call. */
  setMicrophonePtt(pressed: boolean): void {
    refuseMissing(pressed, "pressed", "true or false");
    if (!this.running) return;
    const { reporter, calls, transmitter } = this.running;
    reporter.progress(pressed ? "ptt-pressed" : "ptt-released");
    if (pressed) calls.answer();
    transmitter.hold("microphone", pressed && transmitter.request());
  }

  /** Another program has put the radio into CCR mode. A restart ends that. */
  enterCcrMode(): void {
    if (this.running) this.running.inCcrMode = true;
  }

  /** The radio restarts once into Transparent mode, as if its Powerup State were that. */
  restartIntoTransparentMode(): void {
    this.startsInTransparentMode = true;
    this.powerCycle();
  }

  /** The operator selects a channel on the front panel, by default in the same zone. */
  selectChannel(channel: number, zone?: number): void {
    zone ??= undefined;
    if (zone !== undefined && !this.programming.zones.includes(zone)) {
      throw invalidInput(`The simulated radio has no zone ${quote(zone)}`);
    }
    if (!this.programming.channels.includes(channel)) {
      throw invalidInput(`The simulated radio has no channel ${quote(channel)}`);
    }
    this.running?.selectChannel(channel, zone);
  }

  /**
   * Sends any unsolicited message, with its framing and prompts. For example, `("e", "101")` is a
   * system error.
   */
  sendMessage(ident: string, parameters?: string): void {
    refuseMissing(ident, "ident", "one lower-case letter");
    parameters ??= "";
    if (!/^[a-z]$/.test(ident) || !/^[\0-\xff]*$/.test(parameters)) {
      throw invalidInput("A message needs one lower-case letter, and Latin-1 parameters");
    }
    parseInteger(parameters.length, "The length of the parameters", 0, LONGEST_PARAMETERS);
    this.running?.reporter.message(ident, parameters);
  }

  /**
   * Refuses the next command that starts with `prefix`, written as in `commands`. By default it
   * refuses any command, with a command error.
   */
  refuseNext(error: TaitRefusal = "command", prefix?: string): void {
    const refusal = parseChoice(error, "error", keysOf(REFUSALS));
    this.interceptions.push({ prefix: prefix ?? "", run: () => refusal });
  }

  /**
   * Runs the action between the arrival of the next command that starts with `prefix` and its
   * answer. By default any command counts.
   */
  duringNext(action: () => void, prefix?: string): void {
    refuseMissing(action, "action", "a function");
    this.interceptions.push({ prefix: prefix ?? "", run: () => void action() });
  }

  override close(): void {
    super.close();
    this.leaveAir();
  }

  protected override onByte(byte: number): void {
    if (this.firmware.modem.active) this.firmware.modem.push(byte);
    else this.terminal.push(byte);
  }

  protected override onPowerOff(): void {
    this.emergencyAtPowerOff = this.emergency;
    this.sentUntil = -Infinity;
    [this.firmware, this.terminal] = this.load();
    this.air.carriersChanged();
  }

  protected override onPowerOn(): void {
    this.boot(this.programming.announceRestart);
    if (this.emergencyAtPowerOff) this.firmware.reporter.progress("emergency-ended");
  }

  private get running(): Firmware | undefined {
    return this.powered ? this.firmware : undefined;
  }

  private checkForm({ form }: TaitReportOptions): void {
    if (form !== "nmea" || this.programming.ccdi === 3) return;
    throw new RadioError("UNSUPPORTED", "An NMEA sentence is too long for an SDM on CCDI 2.");
  }

  private load(): [Firmware, Terminal] {
    const firmware = new Firmware(this.board);
    return [firmware, new Terminal(firmware, (command) => this.intercept(command))];
  }

  private boot(isAnnounced: boolean = false): void {
    const isTransparent =
      this.startsInTransparentMode || this.programming.powerUpMode === "transparent";
    this.startsInTransparentMode = false;
    this.board.setBaud(this.programming.baud);
    if (isAnnounced) this.firmware.reporter.message("p", isTransparent ? "1F1" : "1F");
    if (isTransparent) this.firmware.modem.enter("+");
    this.firmware.senseChannel();
  }

  private intercept({ ident, parameters }: Command): TaitRefusal | undefined {
    const index = this.interceptions.findIndex(({ prefix }) =>
      (ident + parameters).startsWith(prefix),
    );
    return index < 0 ? undefined : this.interceptions.splice(index, 1)[0]?.run();
  }

  private buildBoard(station: TaitAirStation): Board {
    const { programming, conditions, records, gps, air } = this;
    return {
      programming,
      conditions,
      records,
      gps,
      now: () => this.now(),
      after: (ms, action) => this.after(ms, action),
      send: (bytes) => {
        this.send(bytes);
        const start = Math.max(this.sentUntil, this.now());
        return (this.sentUntil = start + wireTimeMs(this.line, bytes.length));
      },
      setBaud: (baud) => void (this.line = { ...this.line, baud }),
      restart: (offMs) => void this.after(RESET_MS, () => this.powerCycle(offMs)),
      channelBusy: () => this.outsideCarrier || air.isBusyFor(station),
      carrierChanged: () => air.carriersChanged(),
      radiate: (burst) => air.carry(station, burst),
    };
  }
}
