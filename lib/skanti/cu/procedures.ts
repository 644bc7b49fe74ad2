import { RadioError } from "../../core/errors";
import type { SkantiState } from "../state";
import { CR, DEVICE, GaveUp } from "../dialect";
import { ACK, CAN, DLE, EOT, KEY, SOH, STX } from "./codec/codes";
import type { CuCharacters } from "./characters";

const DEAF_MS = 3000;
/** SOH is repeated for longer than a reset lasts. */
const ENABLE_LIMIT_MS = DEAF_MS + 1000;
const SOH_PAUSE_MS = 100;
/** The unit sends nothing for 100 ms after an ACK (3.6). */
const DLE_WITHIN_MS = 250;
const PRIORITY_MS = 5000;
const MOST_REPEATS = 3;

/** The state that a control unit's link is in, and the procedures of 4.1, 5.1 and 5.2.7. */
export class CuProcedures {
  /** Set while the status readout runs. Its last character is unacknowledged between jobs. */
  streaming = false;
  /** While the scan buffer's stepping syntax is open: the digits that tell the unit its channel. */
  stepping: string | undefined;
  /** Set while the unit scans its own memories, which only a reset is known to end. */
  scansMemories = false;
  /** Set while the end of priority will reset the unit (5.1.3). */
  resetsOnEot = false;
  /** Before each initialisation the unit may have reset unheard, and lost its scan buffer. */
  initialisations = 0;

  protected isEnabled = false;
  /** Half an entry may be in the unit, which a CR would complete. Another process may have left it. */
  protected entryOpen = true;
  protected replyOpen = false;

  private hasAnswered = false;
  private deafUntil = -Infinity;
  private priorityUntil = -Infinity;

  constructor(protected readonly station: SkantiState) {}

  get hasPriority(): boolean {
    return this.now() < this.priorityUntil;
  }

  get isDeaf(): boolean {
    return this.now() < this.deafUntil;
  }

  get isReady(): boolean {
    return this.isEnabled && !this.entryOpen && !this.replyOpen;
  }

  /** The link must be initialised before it is used again. */
  markOutOfStep(): void {
    this.isEnabled = this.streaming = false;
    if (this.stepping !== undefined) this.abandon();
  }

  /** Has the next initialisation end whatever syntax the unit is in. */
  abandon(): void {
    this.entryOpen = true;
    this.stepping = undefined;
  }

  /** The sequence of 5.2.7, after whatever a fault has left in the unit is cleared. */
  async getInStep(characters: CuCharacters): Promise<void> {
    this.initialisations++;
    await this.clearLeftovers(characters);
    for (let resets = 0; resets < 2; resets++) {
      await this.enable(characters);
      if (await this.isListening(characters)) {
        this.isEnabled = true;
        return;
      }
      await this.reset(characters);
      await characters.waitUntil(this.deafUntil);
    }
    throw new RadioError("REJECTED", `The ${DEVICE} refuses commands (NAK), even after a reset.`);
  }

  /** Waits out a reset, ends half an entry without completing it, and drops half a reply. */
  async clearLeftovers(characters: CuCharacters): Promise<void> {
    this.markOutOfStep();
    // Noise can look like DLE, and what is keyed must not wait for a reset that never was.
    if (!this.station.isKeyed) await characters.waitUntil(this.deafUntil);
    if (this.entryOpen) {
      await this.endEntry(characters);
      this.entryOpen = this.scansMemories = false;
      await characters.waitUntil(this.deafUntil);
    }
    if (this.replyOpen) {
      await this.enable(characters);
      await this.disable(characters);
    }
  }

  /** SOH until it is acknowledged, then STX. A looped-back cable never gets past this. */
  async enable(characters: CuCharacters): Promise<void> {
    const { exchange } = characters;
    const end = this.now() + ENABLE_LIMIT_MS;
    for (let sent = 0; ; sent++) {
      exchange.takeUnread();
      exchange.write(SOH);
      const due = this.now() + characters.roundTripMs + SOH_PAUSE_MS;
      if ((await characters.poll(due - this.now()))?.text === ACK) {
        // The ACK may be a late one for an earlier character.
        if (sent > 0) await characters.drain();
        break;
      }
      await characters.waitUntil(due);
      characters.giveWay();
      if (this.now() > end) throw new GaveUp("TIMEOUT", exchange.timeout().message);
    }
    this.hasAnswered = true;
    this.deafUntil = -Infinity;
    this.notePriority();
    await characters.send(STX);
  }

  /** DLE, which also flushes the unit's buffers. */
  async disable(characters: CuCharacters): Promise<void> {
    this.markOutOfStep();
    await characters.send(DLE);
    this.replyOpen = false;
  }

  async reset(characters: CuCharacters): Promise<void> {
    await characters.send(KEY.reset);
    this.noteReset(true);
    this.entryOpen = this.replyOpen = false;
  }

  async endTransmission(characters: CuCharacters): Promise<void> {
    await characters.send(EOT);
    this.priorityUntil = -Infinity;
    if (this.resetsOnEot) await this.awaitReset(characters);
  }

  /** Gives the unit the time to announce a reset. */
  async awaitReset(characters: CuCharacters): Promise<void> {
    if (!this.isDeaf) await characters.poll(DLE_WITHIN_MS + characters.roundTripMs);
    this.resetsOnEot = false;
  }

  async cancelStream(characters: CuCharacters): Promise<void> {
    await characters.send(CAN);
    this.streaming = false;
  }

  /** Without the channel's digits, the next command takes the radio back to before the scan. */
  async endStepping(characters: CuCharacters, keepsChannel: boolean): Promise<void> {
    if (this.stepping === undefined) return;
    await characters.send((keepsChannel ? this.stepping : "") + CR);
    this.stepping = undefined;
  }

  protected notePriority(): void {
    this.priorityUntil = this.now() + PRIORITY_MS;
  }

  protected noteReset(requested: boolean): void {
    const isNews = !this.isDeaf;
    this.markOutOfStep();
    this.resetsOnEot = false;
    this.deafUntil = this.now() + DEAF_MS;
    this.priorityUntil = -Infinity;
    if (isNews) this.station.emit("reset", { requested });
    // Only a release shows that nothing is keyed.
    this.station.releaseAll();
  }

  protected now(): number {
    return this.station.link.clock.now();
  }

  /** Two characters fit in the buffer while the operator is in the middle of an entry. */
  private async isListening(characters: CuCharacters): Promise<boolean> {
    for (const key of [CAN, CR, CR]) if (!(await characters.offer(key, MOST_REPEATS))) return false;
    return characters.offer(CR, 0);
  }

  /** Losing priority in the middle of a syntax resets the unit (5.1.3), which enters nothing. */
  private async endEntry(characters: CuCharacters): Promise<void> {
    if (!this.hasAnswered) {
      // A link that is disabled holds no entry, and is silent.
      characters.exchange.write(EOT);
      const answer = await characters.poll(characters.roundTripMs + SOH_PAUSE_MS);
      if (answer?.text === ACK) await this.awaitReset(characters);
      return;
    }
    this.station.releaseAll();
    await this.enable(characters);
    if (await characters.offer(EOT, MOST_REPEATS)) await this.awaitReset(characters);
    else await this.reset(characters);
  }
}
