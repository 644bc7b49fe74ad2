import { messageOf, RadioError } from "../../core/errors";
import { collect, errorsIn, isWorthRepeating } from "../answers";
import { transparentCommand } from "../codec/commands";
import type { TaitFrame } from "../codec/frames";
import { restartsIntoData, type TaitProgress } from "../codec/replies";
import type { Announcer } from "../events";
import type { Setup } from "../options";
import { InCcrMode, Refusal } from "../refusals";
import type { SavedState } from "../saved-state";
import type { TaitExchange, TaitLink, TaitSession } from "../session";
import type { TaitState } from "../state";
import { TAIT_DEFAULTS, type TaitMode } from "../values";

/** The idle time on each side of the escape sequence (manual 4.1). */
const GUARD_MS = 2000;
const GUARD_MARGIN_MS = 150;
/** Without an XON, only the lack of a rejection shows that Transparent mode has begun. */
const ENTRY_MS = 500;

const RESTARTED_INTO_DATA =
  "The Tait TM8100 has restarted into Transparent mode, where every byte goes on the air, so " +
  "nothing is written to it. Send the tait-control command leave-transparent. Then program its " +
  "Powerup State as C-Mode, or set the connection's Powers up in to Transparent mode.";

export interface ModeHooks {
  /** Gets the bytes that followed the prompt of TRANSPARENT, and so are data. */
  onEarlyData(bytes: Buffer): void;
  /** Runs when the radio has just answered in Command mode again. */
  onLeft(exchange: TaitExchange): Promise<void>;
}

export interface ModesParts {
  readonly link: TaitLink;
  readonly setup: Setup;
  readonly session: TaitSession;
  readonly state: TaitState;
  readonly saved: SavedState;
  readonly events: Announcer;
}

/**
 * Knows which mode the radio is in. In Transparent mode every byte goes on the air, so in doubt
 * that mode is assumed, and the only way back is the escape sequence.
 */
export class Modes {
  private mode: TaitMode;
  private wantedMode: TaitMode;
  private inDoubt: boolean;
  private escape: string;
  private idleAt: number;
  private isEntering = false;
  private isLeaving = false;
  private halted: boolean;

  constructor(
    private readonly parts: ModesParts,
    private readonly hooks: ModeHooks,
  ) {
    const { switchedWith, restartedIntoData = false } = parts.saved.current;
    this.halted = restartedIntoData && parts.setup.powerUpMode === "command";
    this.wantedMode = parts.setup.powerUpMode;
    this.inDoubt = switchedWith !== undefined;
    this.mode = this.isInDoubt ? "transparent" : this.wanted;
    this.escape = switchedWith ?? TAIT_DEFAULTS.escapeCharacter;
    this.idleAt = parts.link.clock.now();
  }

  get current(): TaitMode {
    return this.mode;
  }

  /** The mode that the user last asked for. */
  get wanted(): TaitMode {
    return this.wantedMode;
  }

  /** Whether Transparent mode is only assumed. */
  get isInDoubt(): boolean {
    return this.inDoubt;
  }

  /** Whether an unexpected restart into Transparent mode has left it to the user to go on. */
  get isHalted(): boolean {
    return this.halted;
  }

  get escapeCharacter(): string {
    return this.escape;
  }

  /** When the line to the radio last fell idle. */
  get idleSince(): number {
    return this.idleAt;
  }

  /** Whether what arrives is data, not CCDI. */
  get carriesData(): boolean {
    return this.current === "transparent" && !this.isLeaving;
  }

  /** A radio that powers up in Transparent mode may be back in it at any moment. */
  get mayWriteUnasked(): boolean {
    return this.current === "command" && this.parts.setup.powerUpMode === "command";
  }

  get baud(): number {
    const { baud, transparentBaud } = this.parts.setup;
    return this.current === "command" ? baud : transparentBaud;
  }

  want(mode: TaitMode): void {
    this.wantedMode = mode;
  }

  /** Bytes were just written, so the idle time before an escape sequence starts when they end. */
  noteWritten({ clock, port }: TaitExchange): void {
    this.idleAt = clock.now() + port.unsentMs;
  }

  /** The radio has sent CCDI messages, which it does not do in Transparent mode. */
  doubtTransparentMode(): void {
    this.inDoubt = true;
  }

  /** The radio may have been switched off and on. */
  suspectRestart(): void {
    if (this.current === this.parts.setup.powerUpMode) return;
    this.inDoubt = true;
    this.idleAt = this.parts.link.clock.now();
    if (this.current === "transparent") return;
    this.switchTo("transparent");
    this.parts.events.emit(
      "warning",
      "The Tait may have restarted into Transparent mode, so no SDMs are read until the next command.",
    );
  }

  onFrame(frame: TaitFrame): void {
    if (frame.kind === "progress" && restartsIntoData(frame.progress)) {
      this.onRestartIntoData(frame.progress);
    }
  }

  /** Stops the job that is running before its next write, and all that would follow it. */
  onRestartIntoData({ restartMode }: TaitProgress): void {
    const { setup, session, link, events } = this.parts;
    const wasAsExpected = this.current === "transparent" && restartMode === "transparent";
    this.halted = setup.powerUpMode === "command";
    const message = this.isHalted
      ? RESTARTED_INTO_DATA
      : "The Tait has restarted into Transparent mode, so no SDMs are read until the next command.";
    session.halt(new RadioError("UNSUPPORTED", message));
    this.inDoubt = false;
    this.escape = TAIT_DEFAULTS.escapeCharacter;
    this.idleAt = link.clock.now();
    this.switchTo("transparent");
    link.requestProbe();
    if (this.isHalted || !wasAsExpected) events.emit("warning", message);
  }

  /** Tells the user why a new connection writes nothing. */
  warnIfHalted(): void {
    if (this.isHalted) this.parts.events.emit("warning", RESTARTED_INTO_DATA);
  }

  onStrayBytes(): void {
    if (this.current === "command" && !this.isEntering) this.suspectRestart();
  }

  /** Runs work in Command mode. If that meets silence, the radio may have left the mode. */
  async guard<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (isWorthRepeating(error) && !(error instanceof Refusal)) this.suspectRestart();
      throw error;
    }
  }

  async inCommandMode<T>(exchange: TaitExchange, work: () => Promise<T>): Promise<T> {
    if (this.isHalted) throw new RadioError("UNSUPPORTED", RESTARTED_INTO_DATA);
    if (this.wanted === "transparent") {
      const advice = "Send the command leave-transparent first.";
      throw new RadioError("UNSUPPORTED", `The Tait TM8100 is in Transparent mode. ${advice}`);
    }
    await this.leave(exchange);
    return this.guard(work);
  }

  async enter(exchange: TaitExchange): Promise<void> {
    if (this.current === "transparent" && !this.isInDoubt) return;
    const { session, setup, state, saved, link } = this.parts;
    if (link.transmitters.isAnyKeyed) {
      const reason = "it could not be released in Transparent mode";
      throw new RadioError("REJECTED", `Release the Tait's transmitter first: ${reason}.`);
    }
    this.checkRates(exchange);
    await this.leave(exchange);
    await this.guard(() => session.repeat(exchange, () => session.getInStep(exchange)));
    // A radio that powers up in Transparent mode uses "+" after each restart, so it is given no
    // other.
    if (setup.powerUpMode === "command") this.escape = setup.escapeCharacter;
    saved.save({ switchedWith: this.escapeCharacter });
    this.isEntering = true;
    try {
      const command = transparentCommand(this.escapeCharacter, state.isCcdi3);
      const early = await this.confirmEntry(exchange, await session.prompted(exchange, command));
      this.switchTo("transparent");
      if (early.length > 0) this.hooks.onEarlyData(early);
    } catch (error) {
      this.inDoubt = !(error instanceof Refusal);
      this.switchTo(this.isInDoubt ? "transparent" : "command");
      throw error;
    } finally {
      this.isEntering = false;
      this.idleAt = exchange.clock.now();
    }
    await exchange.port.setBaud(setup.transparentBaud);
  }

  async leave(exchange: TaitExchange): Promise<void> {
    if (this.current === "command") return;
    const { setup, saved } = this.parts;
    const { port, clock } = exchange;
    this.checkRates(exchange);
    await port.setBaud(setup.transparentBaud);
    const marginMs = GUARD_MARGIN_MS + port.allowanceMs;
    await exchange.sleep(this.idleSince + GUARD_MS + marginMs - clock.now());
    const wasInDoubt = this.isInDoubt;
    this.inDoubt = true;
    saved.save({ switchedWith: this.escapeCharacter });
    try {
      exchange.write(this.escapeCharacter.repeat(3));
      await exchange.sleep(GUARD_MS - GUARD_MARGIN_MS);
      this.isLeaving = true;
      await exchange.sleep(GUARD_MARGIN_MS + marginMs);
      await port.setBaud(setup.baud);
      this.parts.session.resume();
      await this.verifyCommandMode(exchange);
      this.inDoubt = this.halted = false;
      this.switchTo("command");
    } catch (error) {
      exchange.check();
      // A radio that is programmed to ignore the escape must go on carrying data. Doubt would make
      // each later call try the escape again.
      this.inDoubt = wasInDoubt && setup.powerUpMode === "command";
      this.switchTo("transparent");
      throw error;
    } finally {
      this.isLeaving = false;
      this.idleAt = clock.now();
      if (port.transport) await port.setBaud(this.baud);
    }
    await this.guard(() => this.hooks.onLeft(exchange));
  }

  /** The query is not repeated after silence, since it has gone on the air if the escape failed. */
  private async verifyCommandMode(exchange: TaitExchange): Promise<void> {
    const { session, state } = this.parts;
    try {
      const model = await session.askModel(exchange).catch((error: unknown) => {
        // A radio that was in Command mode all along takes the escape for the start of the query.
        if (error instanceof Refusal) return session.askModel(exchange);
        throw error;
      });
      state.setModel(model);
    } catch (error) {
      exchange.check();
      if (error instanceof InCcrMode) throw error;
      throw new RadioError(
        "TIMEOUT",
        `The Tait TM8100 did not confirm that it has left Transparent mode. Check that "Ignore ` +
          `Escape Sequence" is off in its programming. ${messageOf(error)}`,
      );
    }
  }

  /** Returns the data that came straight after the prompt. */
  private async confirmEntry(exchange: TaitExchange, frames: TaitFrame[]): Promise<Buffer> {
    const { baud, transparentBaud, xon } = this.parts.setup;
    // What arrives at another rate is rubbish until ours has followed.
    const isOtherRate = baud !== transparentBaud;
    const showsEntry = ({ kind, bytes }: TaitFrame): boolean =>
      isOtherRate ? kind === "noise" : bytes.includes(xon);
    if (!frames.some(showsEntry)) {
      frames.push(...(await collect(exchange, ENTRY_MS + exchange.port.allowanceMs, showsEntry)));
    }
    const [error] = errorsIn(frames);
    if (error) throw new Refusal("enter Transparent mode", error);
    if (isOtherRate) return Buffer.alloc(0);
    const lastMessage = frames.findLastIndex(({ kind }) => kind !== "prompt" && kind !== "noise");
    const rest = Buffer.concat(frames.slice(lastMessage + 1).map(({ bytes }) => bytes));
    const text = rest.toString("latin1").replace(lastMessage < 0 ? /^[^.]*\./ : /^\.+/, "");
    if (!text.endsWith("\r.")) return Buffer.from(text, "latin1");
    const cause = "The answer to the command was damaged";
    throw new RadioError("PROTOCOL", `${cause}, so the Tait's mode is unknown. Check the cable.`);
  }

  private checkRates({ port }: TaitExchange): void {
    const { baud, transparentBaud } = this.parts.setup;
    if (baud === transparentBaud || !port.transport || port.transport.setBaud) return;
    throw new RadioError(
      "UNSUPPORTED",
      `This port cannot change between ${baud} and ${transparentBaud} baud. Use a local port or ` +
        `rfc2217://, or program one rate for both modes.`,
    );
  }

  private switchTo(mode: TaitMode): void {
    const { saved, setup, events } = this.parts;
    const isAsAtPowerUp = mode === setup.powerUpMode && !this.isInDoubt;
    saved.save({
      switchedWith: isAsAtPowerUp ? undefined : this.escapeCharacter,
      restartedIntoData: this.isHalted || undefined,
    });
    if (mode === this.current) return;
    this.mode = mode;
    events.emit("mode", { mode });
  }
}
