import type { Emit } from "../../core/emitter";
import { RadioError } from "../../core/errors";
import { CR } from "../codec/frames";
import type { SkantiLink } from "../dialect";
import { DEVICE, GaveUp } from "../errors";
import type { SkantiEvents } from "../events";
import { QUIET_MS } from "../owed-answers";
import { AnswerHistory } from "./answer-history";
import type { CuCharacters } from "./characters";
import { ACK, CAN, DLE, EOT, KEY, SOH, STX } from "./codec/codes";

/** After a reset the unit hears nothing for this long (manual 4.1.2). */
export const DEAF_MS = 3000;
/** SOH is repeated for longer than a reset lasts. */
const ENABLE_LIMIT_MS = DEAF_MS + 1000;
const SOH_PAUSE_MS = 100;
/** Each SOH that goes unanswered makes a release longer to confirm, so a deaf unit gets few. */
const DEAF_SOH_PAUSE_MS = 1000;
/** The unit sends nothing for 100 ms after an ACK (manual 3.6), so its DLE can take this long. */
export const DLE_WITHIN_MS = 250;
const PRIORITY_MS = 5000;

/**
 * The procedures of manual 4.1, 5.1 and 5.2.7, which enable, reset and give back a control unit's
 * remote interface, and what they have left it doing.
 */
export abstract class CuProcedures {
  protected readonly history: AnswerHistory;
  protected isEnabled = false;
  /**
   * Whether the unit may hold half an entry, which any CR would complete. It is true at first,
   * since another process may have left one.
   */
  protected entryOpen = true;
  /** Whether the unit may still be waiting to send the rest of a reply. */
  protected replyOpen = false;

  private streaming = false;
  /** While the scan buffer's stepping syntax is open: the digits that tell the unit its channel. */
  private stepping: string | undefined;
  private memoryScan = false;
  private scanBufferUsed = false;
  private initialisationCount = 0;
  private hasAnswered = false;
  private deafUntil = -Infinity;
  private priorityUntil = -Infinity;

  constructor(
    protected readonly link: SkantiLink,
    protected readonly emit: Emit<SkantiEvents>,
  ) {
    this.history = new AnswerHistory(link.clock);
  }

  /** Whether the status readout runs. Its last character stays unacknowledged between jobs. */
  get isStreaming(): boolean {
    return this.streaming;
  }

  /** Whether the syntax that steps through the scan buffer is open (manual 4.4.2.2). */
  get isStepping(): boolean {
    return this.stepping !== undefined;
  }

  /** Whether the unit scans its own memories, which only a reset is known to end. */
  get scansMemories(): boolean {
    return this.memoryScan;
  }

  /** After its scan buffer was used, the unit resets when remote priority ends (manual 5.1.3). */
  get resetsOnEot(): boolean {
    return this.scanBufferUsed;
  }

  /** Before each initialisation the unit may have reset unheard, and lost its scan buffer. */
  get initialisations(): number {
    return this.initialisationCount;
  }

  get hasPriority(): boolean {
    return this.now() < this.priorityUntil;
  }

  get isDeaf(): boolean {
    return this.now() < this.deafUntil;
  }

  get isOutOfStep(): boolean {
    return !this.isEnabled || this.entryOpen || this.replyOpen;
  }

  noteStreaming(): void {
    this.streaming = true;
  }

  noteScanBufferUsed(): void {
    this.scanBufferUsed = true;
  }

  noteStepping(channelDigits: string): void {
    this.stepping = channelDigits;
  }

  noteMemoryScan(): void {
    this.memoryScan = true;
  }

  /** The next job must initialise the unit before it sends a command. */
  markOutOfStep(): void {
    this.isEnabled = this.streaming = false;
    if (this.stepping !== undefined) this.abandon();
  }

  /** Has the next initialisation end whatever syntax the unit is in. */
  abandon(): void {
    this.entryOpen = true;
    this.stepping = undefined;
  }

  /** Clears what a fault has left in the unit, then initialises it as in manual 5.2.7. */
  async getInStep(characters: CuCharacters): Promise<void> {
    this.initialisationCount++;
    await this.clearLeftovers(characters);
    for (let resets = 0; resets < 2; resets++) {
      await this.enable(characters);
      if (await this.isListening(characters)) {
        await this.expectInStep(characters);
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
    // Noise can look like the DLE that announces a reset, so nothing waits for it while keyed.
    if (!this.link.transmitters.isAnyKeyed) await characters.waitUntil(this.deafUntil);
    if (this.entryOpen) {
      await this.endEntry(characters);
      this.entryOpen = this.memoryScan = false;
      await characters.waitUntil(this.deafUntil);
    }
    if (!this.replyOpen) return;
    await this.enable(characters);
    if (!this.link.transmitters.isAnyKeyed) return this.disable(characters);
    // The manual does not say what DLE does to a keyed transmitter, and UNKEY would not follow it.
    await characters.send(CAN);
    await characters.skipReply();
    this.replyOpen = false;
  }

  /** Enables the unit's link and its commands. */
  async enable(characters: CuCharacters): Promise<void> {
    const isPrompt = await this.enableLink(characters);
    if (!isPrompt || !this.history.isPrompt) await this.drainOwed(characters);
    await characters.send(STX);
  }

  /**
   * Sends SOH until an ACK comes, and tells whether that followed the first SOH as soon as the wire
   * allows. Any other ACK may be a late one. A looped-back cable never gets past this.
   */
  async enableLink(characters: CuCharacters): Promise<boolean> {
    const { exchange } = characters;
    const startedAt = this.now();
    for (let sent = 0; ; sent++) {
      exchange.takeUnread();
      characters.write(SOH);
      const deafMs = sent > 0 ? Math.min(this.deafUntil - this.now(), DEAF_SOH_PAUSE_MS) : 0;
      const due = this.now() + Math.max(characters.roundTripMs + SOH_PAUSE_MS, deafMs);
      if (await characters.awaitAck(due)) break;
      // Two SOHs in a row go unanswered when the unit is deaf after a reset.
      if (sent === 1) this.noteSignOfReset();
      characters.giveWay();
      if (this.now() > startedAt + ENABLE_LIMIT_MS) {
        throw new GaveUp("TIMEOUT", exchange.timeout().message);
      }
    }
    this.hasAnswered = true;
    this.deafUntil = -Infinity;
    this.notePriority();
    return characters.isPrompt(this.now() - startedAt);
  }

  /** Late answers to a repeated SOH come as far apart as the SOHs did, and one may be missing. */
  drainOwed(characters: CuCharacters): Promise<boolean> {
    const repeatMs = characters.roundTripMs + characters.exchange.port.wireMs(1) + SOH_PAUSE_MS;
    return characters.drainOwed(Math.max(2 * repeatMs, this.history.slowestMs) + SOH_PAUSE_MS);
  }

  /** Sends DLE, which also flushes the unit's buffers. */
  async disable(characters: CuCharacters): Promise<void> {
    this.markOutOfStep();
    await characters.send(DLE);
    this.replyOpen = false;
  }

  async reset(characters: CuCharacters): Promise<void> {
    await characters.send(KEY.reset);
    this.noteOwnReset();
  }

  /** Sends UNKEY or STOP ALARM, and returns once an ACK has come that can only be its own. */
  async release(characters: CuCharacters, key: string): Promise<void> {
    const { owed } = this.history;
    // Without STX the unit may acknowledge a command and not carry it out (manual 4.1.1).
    const keys = new Set(this.isOutOfStep ? [STX, key] : [key]);
    // Becoming certain can take seconds, for which the transmitter should not stay on.
    if (owed.isUncertain || (this.isOutOfStep && !owed.isEmpty)) {
      for (const each of keys) await characters.sendAndWait(each);
      if (owed.isUncertain) await this.awaitQuiet(characters);
    }
    for (const each of keys) await characters.sendUntilCertain(each);
  }

  /**
   * Stops TX TUNE or a self-test. RESET cannot be repeated until its ACK is certain, since it makes
   * the unit deaf. So it is sent once no other answer can still come.
   */
  async releaseByReset(characters: CuCharacters): Promise<void> {
    const { owed } = this.history;
    if (this.isOutOfStep || owed.isUncertain) await this.release(characters, STX);
    await characters.drainOwed(Infinity);
    if (owed.isUncertain) await this.awaitQuiet(characters);
    await characters.sendUntilCertain(KEY.reset);
    this.noteOwnReset();
  }

  async endTransmission(characters: CuCharacters): Promise<void> {
    await characters.send(EOT);
    this.priorityUntil = -Infinity;
    if (this.resetsOnEot) await this.awaitReset(characters);
  }

  /** Gives the unit the time to announce a reset. */
  async awaitReset(characters: CuCharacters): Promise<void> {
    if (!this.isDeaf) await characters.poll(DLE_WITHIN_MS + characters.roundTripMs);
    this.scanBufferUsed = false;
  }

  async cancelStream(characters: CuCharacters): Promise<void> {
    await characters.send(CAN);
    this.streaming = false;
  }

  /**
   * Without `keepsChannel`, the next command takes the radio back to where it was before the scan.
   */
  async endStepping(characters: CuCharacters, keepsChannel: boolean): Promise<void> {
    if (this.stepping === undefined) return;
    await characters.send((keepsChannel ? this.stepping : "") + CR);
    this.stepping = undefined;
  }

  protected abstract noteSignOfReset(): void;

  protected notePriority(): void {
    this.priorityUntil = this.now() + PRIORITY_MS;
  }

  protected noteReset(requested: boolean): void {
    const isNews = !this.isDeaf;
    this.markOutOfStep();
    this.scanBufferUsed = false;
    this.deafUntil = this.now() + DEAF_MS;
    this.priorityUntil = -Infinity;
    if (isNews) this.emit("reset", { requested });
    // A reset probably unkeys the radio, but only a confirmed release proves it.
    this.link.transmitters.queueReleases("failure");
  }

  /** Lets all that a stalled line has held back arrive, which shows the other answers to be lost. */
  private async awaitQuiet(characters: CuCharacters): Promise<void> {
    await characters.drain(QUIET_MS);
    if (this.history.owed.isUncertain) throw characters.outOfStep();
  }

  private noteOwnReset(): void {
    this.noteReset(true);
    this.entryOpen = this.replyOpen = false;
  }

  protected now(): number {
    return this.link.clock.now();
  }

  /**
   * While the operator is in the middle of an entry, the unit stores two characters without acting
   * on them. So a NAK for the third CR shows that it is not listening (manual 5.2.7), once the NAKs
   * have gone on for longer than a full buffer explains.
   */
  private async isListening(characters: CuCharacters): Promise<boolean> {
    for (const key of [CAN, CR, CR, CR]) if (!(await characters.offer(key))) return false;
    return true;
  }

  /** Fails if an answer is still on its way, since then each was taken for a later character's. */
  private async expectInStep(characters: CuCharacters): Promise<void> {
    const { history } = this;
    if (history.owed.isEmpty) return;
    if (history.isPrompt) {
      await characters.expectNoMore();
      // Nothing holds up this line, so what has not come by now was lost.
      history.owed.clear();
    } else if (await this.drainOwed(characters)) throw characters.outOfStep();
  }

  /** EOT in the middle of an entry resets the unit, which drops the entry (manual 5.1.3). */
  private async endEntry(characters: CuCharacters): Promise<void> {
    if (!this.hasAnswered) {
      // A unit whose remote interface is disabled holds no entry, and does not answer this.
      characters.write(EOT);
      const answer = await characters.poll(characters.roundTripMs + SOH_PAUSE_MS);
      if (answer?.text === ACK) await this.awaitReset(characters);
      return;
    }
    this.link.transmitters.queueReleases("failure");
    await this.enable(characters);
    if (await characters.offer(EOT)) await this.awaitReset(characters);
    else await this.reset(characters);
  }
}
