import { Timer } from "../../core/clock";
import { hasCode } from "../../core/errors";
import { UNKNOWN_ENTRY } from "../state";
import { CR, DEVICE, GaveUp, parsed, type SkantiExchange, type SkantiFrame } from "../dialect";
import { ACK, DLE, KEY } from "./codec/codes";
import { CuCharacters, type AnswerHistory } from "./characters";
import { CuProcedures } from "./procedures";

const KEEP_ALIVE_MS = 2000;
const LATE_ANSWER_MS = 1000;
const NOISY_FOR_MS = 600_000;
const ATTEMPTS = 3;

export interface RequestOptions {
  /** The work has an effect each time, so it is not begun again. */
  readonly once?: boolean;
  /**
   * The work ends in a reply or is three characters long, and so shows by itself whether the unit
   * is listening. A shorter one could wait in the buffer behind an entry at the panel (5.2.7).
   */
  readonly provesItself?: boolean;
  /** The work can go in the middle of a status readout (4.5.2.2). */
  readonly slipsIn?: boolean;
  /** More of the job follows, so priority is kept. */
  readonly continues?: boolean;
  /** A release, which gives way to nothing. */
  readonly urgent?: boolean;
  /** Stands in for the link's usual preparation. */
  readonly prepare?: (characters: CuCharacters) => Promise<void>;
}

/** Runs work on a control unit's link: it prepares, tries again, and keeps or gives back priority. */
export class CuSession extends CuProcedures {
  private busy = false;
  private hasEntered = false;
  private entryEndedAt = -Infinity;
  private readonly keepAliveTimer = new Timer(this.station.link.clock);
  private readonly history: AnswerHistory = { lastMs: 0, pacedAnswers: 0, faultAt: -Infinity };

  /** Whether a character was refused, garbled or one too many in the last ten minutes. */
  get isNoisy(): boolean {
    return this.now() - this.history.faultAt < NOISY_FOR_MS;
  }

  private get isHeld(): boolean {
    const { isKeyed, scanning, monitoring, dscWindow, link } = this.station;
    return !link.isClosing && (isKeyed || scanning || (monitoring && !dscWindow.isOpen));
  }

  onFrame({ text }: SkantiFrame): void {
    if (text === DLE) {
      this.station.link.write(ACK);
      this.noteReset(false);
    } else if (!this.busy && this.isEnabled) {
      this.markOutOfStep();
      // A late end of TX TUNE needs its ACK like any reply.
      if (text === ">") this.station.link.write(ACK);
      else if (text === ACK && this.now() - this.entryEndedAt < LATE_ANSWER_MS) this.doubtEntry();
    }
  }

  async perform<T>(
    exchange: SkantiExchange,
    work: (characters: CuCharacters) => Promise<T>,
    options: RequestOptions = {},
  ): Promise<T> {
    const { station } = this;
    const mustGiveWay = (): boolean => !options.urgent && station.needsLine(exchange);
    this.busy = true;
    this.hasEntered = false;
    this.entryEndedAt = -Infinity;
    this.stopKeepAlive();
    try {
      return await this.attempt(
        new CuCharacters(exchange, this.history, mustGiveWay),
        work,
        options,
      );
    } catch (error) {
      if (this.hasEntered) station.forgetFrequency(UNKNOWN_ENTRY);
      // The probe takes back half an entry, and priority, without making the caller wait.
      station.link.requestProbe();
      throw error;
    } finally {
      this.busy = false;
      this.keepAlive();
    }
  }

  /** Sends keys that may hold an entry: a command, its digits and CR. */
  async tell(characters: CuCharacters, keys: string, check?: () => void): Promise<void> {
    const isEntry = keys.includes(CR);
    for (const key of keys) {
      check?.();
      if (isEntry) this.entryOpen = this.hasEntered = true;
      await characters.send(key);
    }
  }

  /** Sends keys, and reads their reply. Nothing if none begins. */
  async askAllowingSilence(
    characters: CuCharacters,
    keys: string,
    isWhole: (text: string) => boolean,
    ms?: number,
  ): Promise<string | undefined> {
    this.replyOpen = true;
    await this.tell(characters, keys);
    const text = await characters.reply(isWhole, ms);
    this.replyOpen = text === undefined;
    return text;
  }

  /** A request whose reply must come, and make sense. */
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
        if (error instanceof GaveUp || !hasCode(error, "TIMEOUT", "PROTOCOL", "REJECTED")) {
          throw error;
        }
        // Clearing an entry gives up priority, which must not happen to a keyed transmitter.
        if (this.entryOpen && !options.urgent) this.station.releaseAll();
        if (attempt === ATTEMPTS || (options.once && hasBegun)) throw error;
        characters.giveWay();
        await characters.drain();
      }
    }
  }

  private async prepare(characters: CuCharacters, options: RequestOptions): Promise<void> {
    if (this.scansMemories && !this.station.scanning) this.abandon();
    const isListening = this.hasPriority || (options.provesItself && !options.once);
    if (!this.isReady || !isListening) return this.getInStep(characters);
    await this.endStepping(characters, this.station.scanning);
    if (this.streaming && !options.slipsIn) await this.cancelStream(characters);
  }

  private async finish(characters: CuCharacters, { continues }: RequestOptions): Promise<void> {
    if (this.isDeaf) return;
    if (continues || this.isHeld) return characters.expectNoMore();
    if (this.streaming) await this.cancelStream(characters);
    try {
      await this.endTransmission(characters);
    } catch (error) {
      // All of the work was acknowledged in step. Only priority is in doubt, and the probe ends it.
      if (!hasCode(error, "TIMEOUT") || !this.isEnabled) throw error;
      this.markOutOfStep();
      this.station.link.requestProbe();
    }
  }

  private doubtEntry(): void {
    this.abandon();
    this.station.forgetFrequency(UNKNOWN_ENTRY);
    const message = `The ${DEVICE} acknowledged one character too many. Its last entry may be wrong.`;
    this.station.emit("warning", message);
  }

  private keepAlive(): void {
    const { link } = this.station;
    if (!this.isHeld) return this.keepAliveTimer.stop();
    const prepare = async (characters: CuCharacters): Promise<void> => {
      if (!this.isReady) await this.getInStep(characters);
    };
    const job = async (exchange: SkantiExchange): Promise<void> => {
      // The two of 3.4. ENTER is silent, but would end a scan's syntax and perhaps the alarm.
      const key = link.transmitters.isKeyed("ptt") ? KEY.enter : KEY.beep;
      if (this.isHeld)
        await this.perform(exchange, (characters) => characters.send(key), { prepare });
    };
    this.keepAliveTimer.start(KEEP_ALIVE_MS, () => {
      link.run("the keeping of priority", job).catch((error: unknown) => {
        if (!hasCode(error, "QUEUE_FULL")) this.station.releaseAll();
        this.keepAlive();
      });
    });
  }
}
