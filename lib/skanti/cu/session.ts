// The control unit takes one character at a time and answers each with ACK, or with NAK if it must
// be sent again. A command is a key of the panel, and an entry is a key, its digits and CR. From
// manual 5.2.2, which sets the guard register to 37:
//
//   host   }     3     7     CR
//   unit     ACK   ACK   ACK    ACK
//
// Any character takes remote priority, which locks the panel until EOT or 5 s of silence. After a
// missing or extra answer the session is out of step. It never repeats a single character then, as
// a doubled digit would tune a wrong frequency. It drops the half entry, initialises the unit as in
// manual 5.2.7, and begins the whole work again, up to three times.
import { Timer } from "../../core/clock";
import type { Emit } from "../../core/emitter";
import { hasCode } from "../../core/errors";
import { CR, type SkantiFrame } from "../codec/frames";
import type { SkantiExchange, SkantiLink } from "../dialect";
import type { DscWindow } from "../dsc-window";
import { DEVICE, endsTheJob, parsed } from "../errors";
import type { SkantiEvents } from "../events";
import { type SkantiState, UNKNOWN_ENTRY } from "../state";
import { CuCharacters } from "./characters";
import { ACK, DLE, KEY, SOH, STX } from "./codec/codes";
import { CuProcedures, DEAF_MS, DLE_WITHIN_MS } from "./procedures";

const KEEP_ALIVE_MS = 2000;
const LATE_ANSWER_MS = 1000;
const BLIND_PAUSE_MS = 100;
const ATTEMPTS = 3;

export interface RequestOptions {
  /** The work has an effect each time, so it is not begun again. */
  readonly once?: boolean;
  /**
   * The work ends in a reply or is three characters long, and so shows by itself whether the unit
   * is listening. A shorter one could wait in the buffer behind an entry at the panel
   * (manual 5.2.7).
   */
  readonly provesItself?: boolean;
  /** The work can go in the middle of a status readout (manual 4.5.2.2). */
  readonly slipsIn?: boolean;
  /** More of the job follows, so priority is kept. */
  readonly continues?: boolean;
  /** The work is a release, so a fault in it need not queue another. */
  readonly isRelease?: boolean;
  /** Runs in place of the usual preparation. */
  readonly prepare?: (characters: CuCharacters) => Promise<void>;
}

/** Runs work on a control unit: it gets in step, tries again, and keeps or gives back priority. */
export class CuSession extends CuProcedures {
  private busy = false;
  private hasEntered = false;
  private entryEndedAt = -Infinity;
  /** Whether a frequency has been entered since remote priority last ended. */
  private hasTuned = false;
  /** When the EOT of the last tuning was acknowledged. It is Infinity while that is being sent. */
  private tuningEndedAt = -Infinity;
  private isTuningDropped = false;
  private readonly keepAliveTimer: Timer;

  constructor(
    link: SkantiLink,
    private readonly state: SkantiState,
    private readonly dscWindow: DscWindow,
    emit: Emit<SkantiEvents>,
  ) {
    super(link, emit);
    this.keepAliveTimer = new Timer(link.clock);
  }

  /** Whether a character was refused, garbled or one too many in the last ten minutes. */
  get isNoisy(): boolean {
    return this.history.isNoisy;
  }

  /** Whether the unit has reset at the end of the last tuning. */
  get hasDroppedTuning(): boolean {
    return this.isTuningDropped;
  }

  /** Whether remote priority must be kept after the job. */
  private get keepsPriority(): boolean {
    const { link, state, dscWindow } = this;
    const isMonitoring = state.isMonitoring && !dscWindow.isOpen;
    return !link.isClosing && (link.transmitters.isAnyKeyed || state.isScanning || isMonitoring);
  }

  onFrame({ text }: SkantiFrame): void {
    if (text === ACK) this.history.owed.noteAnswer();
    if (text === DLE) {
      this.link.write(ACK);
      this.noteSignOfReset();
      this.noteReset(false);
    } else if (!this.busy && this.isEnabled) {
      this.markOutOfStep();
      // This may be a DLE that noise has damaged.
      if (text !== ACK && text !== ">") this.noteSignOfReset();
      // A late end of TX TUNE needs its ACK like any reply.
      if (text === ">") this.link.write(ACK);
      else if (text === ACK && this.now() - this.entryEndedAt < LATE_ANSWER_MS) this.doubtEntry();
    }
  }

  async perform<T>(
    exchange: SkantiExchange,
    work: (characters: CuCharacters) => Promise<T>,
    options: RequestOptions = {},
  ): Promise<T> {
    const { link, state } = this;
    this.busy = true;
    this.hasEntered = false;
    this.entryEndedAt = -Infinity;
    this.stopKeepAlive();
    try {
      return await this.attempt(new CuCharacters(exchange, this.history), work, options);
    } catch (error) {
      if (this.hasEntered) state.forgetFrequency(UNKNOWN_ENTRY);
      // A probe will drop any half entry and give the panel back, so the caller need not wait for
      // it.
      link.requestProbe();
      throw error;
    } finally {
      this.busy = false;
      this.keepAlive();
    }
  }

  /** Sends keys that may hold an entry: a command, its digits and CR. */
  async tell(characters: CuCharacters, keys: string, check?: () => void): Promise<void> {
    const isEntry = keys.includes(CR);
    const isTuning = [KEY.rx, KEY.tx, KEY.recall].some((key) => keys.includes(key));
    for (const key of keys) {
      check?.();
      if (isEntry) this.entryOpen = this.hasEntered = true;
      await characters.send(key);
      if (isTuning && key === CR) this.history.noteRetuned();
    }
    if (!isTuning) return;
    this.hasTuned = true;
    this.isTuningDropped = false;
  }

  /**
   * A unit that resets on EOT has held an unfinished entry, and drops it (manual 5.1.3). Its DLE
   * comes after the job has ended, which does not wait for it. After a scan it resets in any case.
   */
  override async endTransmission(characters: CuCharacters): Promise<void> {
    const endsTuning = this.hasTuned && !this.resetsOnEot;
    this.hasTuned = false;
    if (endsTuning) this.tuningEndedAt = Infinity;
    try {
      await super.endTransmission(characters);
    } finally {
      if (this.tuningEndedAt === Infinity) this.tuningEndedAt = this.now();
    }
  }

  /** The closing waits for a reset that the last tuning may still bring, so that it is saved. */
  async awaitLateReset(exchange: SkantiExchange): Promise<void> {
    const waitMs = DLE_WITHIN_MS + exchange.port.allowanceMs + this.history.lateMs;
    const leftMs = this.tuningEndedAt + waitMs - this.now();
    if (leftMs > 0) await exchange.poll(leftMs);
  }

  /** Sends keys, and reads their reply. Returns undefined if none begins. */
  async askAllowingSilence(
    characters: CuCharacters,
    keys: string,
    isWhole: (text: string) => boolean,
    ms?: number,
  ): Promise<string | undefined> {
    this.replyOpen = true;
    await this.tell(characters, keys);
    const text = await characters.reply(isWhole, ms);
    if (text === undefined) {
      characters.giveWay();
      if (await characters.holdsReply()) throw characters.outOfStep();
    }
    this.replyOpen = false;
    return text;
  }

  /**
   * Sends keys, and returns their parsed reply. It fails if none comes, or if it makes no sense.
   */
  async ask<T>(
    characters: CuCharacters,
    keys: string,
    isWhole: (text: string) => boolean,
    parse: (text: string) => T | undefined,
  ): Promise<T> {
    const text = await this.askAllowingSilence(characters, keys, isWhole);
    if (text === undefined) throw characters.exchange.timeout();
    return parsed(text, parse);
  }

  /** A unit whose answers are lost may still hear. A release that is sent so stays unconfirmed. */
  async sendBlind(exchange: SkantiExchange, key: string): Promise<void> {
    const characters = new CuCharacters(exchange, this.history);
    for (const character of [SOH, STX, key]) {
      characters.write(character);
      await exchange.sleep(exchange.port.unsentMs + BLIND_PAUSE_MS);
    }
  }

  stopKeepAlive(): void {
    this.keepAliveTimer.stop();
  }

  private async attempt<T>(
    characters: CuCharacters,
    work: (characters: CuCharacters) => Promise<T>,
    options: RequestOptions,
  ): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      let hasBegun = false;
      try {
        await (options.prepare ? options.prepare(characters) : this.prepare(characters, options));
        hasBegun = true;
        const result = await work(characters);
        this.notePriority();
        await this.finish(characters, options);
        if (this.hasEntered) this.entryEndedAt = this.now();
        this.entryOpen &&= !this.hasEntered;
        return result;
      } catch (error) {
        this.markOutOfStep();
        if (endsTheJob(error) || !hasCode(error, "TIMEOUT", "PROTOCOL", "REJECTED")) {
          throw error;
        }
        // Clearing an entry gives up priority, which must not happen to a keyed transmitter.
        if (this.entryOpen && !options.isRelease) this.link.transmitters.queueReleases("failure");
        if (attempt === ATTEMPTS || (options.once && hasBegun)) throw error;
        characters.giveWay();
        await characters.drain();
      }
    }
  }

  private async prepare(characters: CuCharacters, options: RequestOptions): Promise<void> {
    if (this.scansMemories && !this.state.isScanning) this.abandon();
    // STOP ALARM need not wait for the rest of a reply, which it can interrupt (manual 4.5.2.2).
    if (options.isRelease && this.replyOpen && !this.entryOpen && this.hasPriority) {
      return void (await this.enableLink(characters));
    }
    const isListening = this.hasPriority || (options.provesItself && !options.once);
    if (this.isOutOfStep || !isListening) return this.getInStep(characters);
    await this.endStepping(characters, this.state.isScanning);
    if (this.isStreaming && !options.slipsIn) await this.cancelStream(characters);
  }

  private async finish(characters: CuCharacters, { continues }: RequestOptions): Promise<void> {
    if (this.isDeaf) return;
    if (continues || this.keepsPriority) return characters.expectNoMore();
    if (this.isStreaming) await this.cancelStream(characters);
    try {
      await this.endTransmission(characters);
      // An ACK too many may arrive together with the last one, and then `onFrame` cannot judge it.
      const hasExtraAck = characters.exchange.takeUnread().some(({ text }) => text === ACK);
      if (hasExtraAck && this.hasEntered) throw characters.outOfStep();
    } catch (error) {
      // All of the work was acknowledged in step. Only priority is in doubt, and the probe ends it.
      if (!hasCode(error, "TIMEOUT") || !this.isEnabled) throw error;
      this.markOutOfStep();
      this.link.requestProbe();
    }
  }

  private doubtEntry(): void {
    this.abandon();
    this.state.forgetFrequency(UNKNOWN_ENTRY);
    const message = `The ${DEVICE} acknowledged one character too many. Its last entry may be wrong.`;
    this.emit("warning", message);
  }

  /** A sign of a reset matters only just after a tuning. */
  protected noteSignOfReset(): void {
    if (this.now() > this.tuningEndedAt + DEAF_MS) return;
    this.tuningEndedAt = -Infinity;
    this.isTuningDropped = true;
    this.state.forgetFrequency("the radio has reset at the end of its last tuning");
    this.emit(
      "warning",
      `The ${DEVICE} seems to have reset at the end of a tuning, and may have dropped it.`,
    );
  }

  private keepAlive(): void {
    const { link } = this;
    if (!this.keepsPriority) return this.keepAliveTimer.stop();
    const prepare = async (characters: CuCharacters): Promise<void> => {
      if (this.isOutOfStep) await this.getInStep(characters);
    };
    const job = async (exchange: SkantiExchange): Promise<void> => {
      // Manual 3.4 gives two keys that keep priority: ENTER and BEEP. ENTER makes no sound, but it
      // would end a scan's syntax and perhaps the alarm.
      const key = link.transmitters.isKeyed("ptt") ? KEY.enter : KEY.beep;
      if (this.keepsPriority)
        await this.perform(exchange, (characters) => characters.send(key), { prepare });
    };
    this.keepAliveTimer.start(KEEP_ALIVE_MS, () => {
      link.run("the keeping of priority", job).catch((error: unknown) => {
        if (!hasCode(error, "QUEUE_FULL")) this.link.transmitters.queueReleases("failure");
        this.keepAlive();
      });
    });
  }
}
