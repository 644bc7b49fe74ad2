import { Timer } from "../../core/clock";
import { hasCode } from "../../core/errors";
import { UNKNOWN_ENTRY } from "../station";
import { CR, DEVICE, GaveUp, parsed, type SkantiExchange, type SkantiFrame } from "../unit";
import { ACK, DLE, KEY } from "./codes";
import { CuLine, type LineHistory } from "./line";
import { CuLink } from "./link";

const KEEP_ALIVE_MS = 2000;
const LATE_ANSWER_MS = 1000;
const NOISY_FOR_MS = 600_000;
const ATTEMPTS = 3;

export interface Manner {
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
  readonly prepare?: (line: CuLine) => Promise<void>;
}

/** Runs work on a control unit's link: it prepares, tries again, and keeps or gives back priority. */
export class CuSession extends CuLink {
  private busy = false;
  private hasEntered = false;
  private entryEndedAt = -Infinity;
  private readonly keepAliveTimer = new Timer(this.station.link.clock);
  private readonly history: LineHistory = { lastMs: 0, pacedAnswers: 0, faultAt: -Infinity };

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
      this.distrust();
      // A late end of TX TUNE needs its ACK like any reply.
      if (text === ">") this.station.link.write(ACK);
      else if (text === ACK && this.now() - this.entryEndedAt < LATE_ANSWER_MS) this.doubtEntry();
    }
  }

  async perform<T>(
    exchange: SkantiExchange,
    work: (line: CuLine) => Promise<T>,
    manner: Manner = {},
  ): Promise<T> {
    const { station } = this;
    const mustGiveWay = (): boolean => !manner.urgent && station.needsLine(exchange);
    this.busy = true;
    this.hasEntered = false;
    this.entryEndedAt = -Infinity;
    this.stopKeepAlive();
    try {
      return await this.attempt(new CuLine(exchange, this.history, mustGiveWay), work, manner);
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
  async enter(line: CuLine, keys: string, check?: () => void): Promise<void> {
    const isEntry = keys.includes(CR);
    for (const key of keys) {
      check?.();
      if (isEntry) this.entryOpen = this.hasEntered = true;
      await line.send(key);
    }
  }

  /** Sends keys, and reads their reply. Nothing if none begins. */
  async request(
    line: CuLine,
    keys: string,
    isWhole: (text: string) => boolean,
    ms?: number,
  ): Promise<string | undefined> {
    this.replyOpen = true;
    await this.enter(line, keys);
    const text = await line.reply(isWhole, ms);
    this.replyOpen = text === undefined;
    return text;
  }

  /** A request whose reply must come, and make sense. */
  async read<T>(
    line: CuLine,
    keys: string,
    isWhole: (text: string) => boolean,
    parse: (text: string) => T | undefined,
  ): Promise<T> {
    const text = await this.request(line, keys, isWhole);
    if (text === undefined) throw line.exchange.timeout();
    return parsed(text, parse);
  }

  stopKeepAlive(): void {
    this.keepAliveTimer.stop();
  }

  private async attempt<T>(
    line: CuLine,
    work: (line: CuLine) => Promise<T>,
    manner: Manner,
  ): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      let hasBegun = false;
      try {
        await (manner.prepare ? manner.prepare(line) : this.prepare(line, manner));
        hasBegun = true;
        const result = await work(line);
        this.notePriority();
        await this.finish(line, manner);
        if (this.hasEntered) this.entryEndedAt = this.now();
        this.entryOpen &&= !this.hasEntered;
        return result;
      } catch (error) {
        this.distrust();
        if (error instanceof GaveUp || !hasCode(error, "TIMEOUT", "PROTOCOL", "REJECTED")) {
          throw error;
        }
        // Clearing an entry gives up priority, which must not happen to a keyed transmitter.
        if (this.entryOpen && !manner.urgent) this.station.releaseAll();
        if (attempt === ATTEMPTS || (manner.once && hasBegun)) throw error;
        line.giveWay();
        await line.drain();
      }
    }
  }

  private async prepare(line: CuLine, manner: Manner): Promise<void> {
    if (this.scansMemories && !this.station.scanning) this.abandon();
    const isListening = this.hasPriority || (manner.provesItself && !manner.once);
    if (!this.isReady || !isListening) return this.initialise(line);
    await this.endStepping(line, this.station.scanning);
    if (this.streaming && !manner.slipsIn) await this.cancelStream(line);
  }

  private async finish(line: CuLine, { continues }: Manner): Promise<void> {
    if (this.isDeaf) return;
    if (continues || this.isHeld) return line.expectNoMore();
    if (this.streaming) await this.cancelStream(line);
    try {
      await this.endTransmission(line);
    } catch (error) {
      // All of the work was acknowledged in step. Only priority is in doubt, and the probe ends it.
      if (!hasCode(error, "TIMEOUT") || !this.isEnabled) throw error;
      this.distrust();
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
    const prepare = async (line: CuLine): Promise<void> => {
      if (!this.isReady) await this.initialise(line);
    };
    const job = async (exchange: SkantiExchange): Promise<void> => {
      // The two of 3.4. ENTER is silent, but would end a scan's syntax and perhaps the alarm.
      const key = link.transmitters.isKeyed("ptt") ? KEY.enter : KEY.beep;
      if (this.isHeld) await this.perform(exchange, (line) => line.send(key), { prepare });
    };
    this.keepAliveTimer.start(KEEP_ALIVE_MS, () => {
      link.run("the keeping of priority", job).catch((error: unknown) => {
        if (!hasCode(error, "QUEUE_FULL")) this.station.releaseAll();
        this.keepAlive();
      });
    });
  }
}
