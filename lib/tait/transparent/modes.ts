import { messageOf, RadioError } from "../../core/errors";
import { transparentCommand } from "../codec/commands";
import type { TaitFrame } from "../codec/frames";
import type { Context } from "../context";
import { Refusal } from "../refusals";
import { collect, errorsIn, isWorthRepeating, type TaitExchange } from "../session";
import { TAIT_DEFAULTS, type TaitMode } from "../values";

/** The idle time on each side of the escape sequence (manual, section 4.1). */
const GUARD_MS = 2000;
const GUARD_MARGIN_MS = 150;
/** Without an XON, only the lack of a rejection shows that Transparent mode has begun. */
const ENTRY_MS = 500;

export interface ModeHooks {
  /** Bytes that followed the prompt, and so are data. */
  onEarlyData(bytes: Buffer): void;
  /** The radio has just answered in Command mode. */
  onLeft(exchange: TaitExchange): Promise<void>;
}

/**
 * Knows which mode the radio is in. In Transparent mode every byte goes on the air, so in doubt
 * that mode is assumed, and the only way back is the escape sequence.
 */
export class Modes {
  current: TaitMode;
  /** What the user last asked for. */
  wanted: TaitMode;
  /** The radio is taken to be in Transparent mode, and may not be. */
  isInDoubt: boolean;
  escapeCharacter: string;
  /** When the line to the radio last fell idle. */
  idleSince: number;
  private isEntering = false;
  private isLeaving = false;

  constructor(
    private readonly context: Context,
    private readonly hooks: ModeHooks,
  ) {
    const { switchedWith } = context.saved.current;
    this.wanted = context.setup.powerUpMode;
    this.isInDoubt = switchedWith !== undefined;
    this.current = this.isInDoubt ? "transparent" : this.wanted;
    this.escapeCharacter = switchedWith ?? TAIT_DEFAULTS.escapeCharacter;
    this.idleSince = context.clock.now();
  }

  /** Whether what arrives is data, not CCDI. */
  get carriesData(): boolean {
    return this.current === "transparent" && !this.isLeaving;
  }

  /** A radio that powers up in Transparent mode may be back in it at any moment. */
  get mayWriteUnasked(): boolean {
    return this.current === "command" && this.context.setup.powerUpMode === "command";
  }

  get baud(): number {
    const { baud, transparentBaud } = this.context.setup;
    return this.current === "command" ? baud : transparentBaud;
  }

  /** The radio may have been switched off and on. */
  suspectRestart(): void {
    if (this.current === this.context.setup.powerUpMode) return;
    this.isInDoubt = true;
    this.idleSince = this.context.clock.now();
    if (this.current === "transparent") return;
    this.switchTo("transparent");
    this.context.events.emit(
      "warning",
      "The Tait may have restarted into Transparent mode, so no SDMs are read until the next command.",
    );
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
    if (this.wanted === "transparent") {
      const advice = "Send the command leave-transparent first.";
      throw new RadioError("UNSUPPORTED", `The Tait TM8100 is in Transparent mode. ${advice}`);
    }
    await this.leave(exchange);
    return this.guard(work);
  }

  async enter(exchange: TaitExchange): Promise<void> {
    if (this.current === "transparent" && !this.isInDoubt) return;
    const { transactions, setup, radio, saved, link } = this.context;
    if (link.transmitters.names.length > 0) {
      const reason = "it could not be released in Transparent mode";
      throw new RadioError("REJECTED", `Release the Tait's transmitter first: ${reason}.`);
    }
    this.checkRates(exchange);
    await this.leave(exchange);
    await this.guard(() => transactions.repeat(exchange, () => transactions.getInStep(exchange)));
    // One character for both ways in, since a restart can replace the one that was given.
    if (setup.powerUpMode === "command") this.escapeCharacter = setup.escapeCharacter;
    saved.save({ switchedWith: this.escapeCharacter });
    this.isEntering = true;
    try {
      const command = transparentCommand(this.escapeCharacter, radio.isCcdi3);
      const early = await this.confirmEntry(
        exchange,
        await transactions.prompted(exchange, command),
      );
      this.switchTo("transparent");
      if (early.length > 0) this.hooks.onEarlyData(early);
    } catch (error) {
      this.isInDoubt = !(error instanceof Refusal);
      this.switchTo(this.isInDoubt ? "transparent" : "command");
      throw error;
    } finally {
      this.isEntering = false;
      this.idleSince = exchange.clock.now();
    }
    await exchange.port.setBaud(setup.transparentBaud);
  }

  async leave(exchange: TaitExchange): Promise<void> {
    if (this.current === "command") return;
    const { setup, saved } = this.context;
    const { port, clock } = exchange;
    this.checkRates(exchange);
    await port.setBaud(setup.transparentBaud);
    const marginMs = GUARD_MARGIN_MS + port.allowanceMs;
    await exchange.sleep(this.idleSince + GUARD_MS + marginMs - clock.now());
    const wasInDoubt = this.isInDoubt;
    this.isInDoubt = true;
    saved.save({ switchedWith: this.escapeCharacter });
    try {
      exchange.write(this.escapeCharacter.repeat(3));
      await exchange.sleep(GUARD_MS - GUARD_MARGIN_MS);
      this.isLeaving = true;
      await exchange.sleep(GUARD_MARGIN_MS + marginMs);
      await port.setBaud(setup.baud);
      await this.verifyCommandMode(exchange);
      this.isInDoubt = false;
      this.switchTo("command");
    } catch (error) {
      exchange.check();
      // A radio that ignores the escape must go on carrying data, without another try each time.
      this.isInDoubt = wasInDoubt && setup.powerUpMode === "command";
      this.switchTo("transparent");
      throw error;
    } finally {
      this.isLeaving = false;
      this.idleSince = clock.now();
      if (port.transport) await port.setBaud(this.baud);
    }
    await this.guard(() => this.hooks.onLeft(exchange));
  }

  /** Silence is not asked twice: if the escape failed, the query has gone on the air. */
  private async verifyCommandMode(exchange: TaitExchange): Promise<void> {
    const { transactions, radio } = this.context;
    try {
      radio.model = await transactions.askModel(exchange).catch((error: unknown) => {
        // A radio that was in Command mode all along takes the escape for the start of the query.
        if (error instanceof Refusal) return transactions.askModel(exchange);
        throw error;
      });
    } catch (error) {
      exchange.check();
      throw new RadioError(
        "TIMEOUT",
        `The Tait TM8100 did not confirm that it has left Transparent mode. Check that "Ignore ` +
          `Escape Sequence" is off in its programming. ${messageOf(error)}`,
      );
    }
  }

  /** Returns the data that came on the heels of the prompt. */
  private async confirmEntry(exchange: TaitExchange, frames: TaitFrame[]): Promise<Buffer> {
    const { baud, transparentBaud, xon } = this.context.setup;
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
    const { baud, transparentBaud } = this.context.setup;
    if (baud === transparentBaud || !port.transport || port.transport.setBaud) return;
    throw new RadioError(
      "UNSUPPORTED",
      `This port cannot change between ${baud} and ${transparentBaud} baud. Use a local port or ` +
        `rfc2217://, or program one rate for both modes.`,
    );
  }

  private switchTo(mode: TaitMode): void {
    const { saved, setup, events } = this.context;
    const isAsAtPowerUp = mode === setup.powerUpMode && !this.isInDoubt;
    saved.save({ switchedWith: isAsAtPowerUp ? undefined : this.escapeCharacter });
    if (mode === this.current) return;
    this.current = mode;
    events.emit("mode", { mode });
  }
}
