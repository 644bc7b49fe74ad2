// CCR is the radio's other protocol, in which another program may have left it. It refuses every
// CCDI command there, and one command restarts it into CCDI:
//
//   host   q002F<CR>
//   radio  -0301q9E<CR>
//   host   E005B<CR>
//   radio  +01E2F<CR>
import { hasCode, RadioError } from "../core/errors";
import type { CallOptions } from "../link/options";
import { QUIET_MS } from "./answers";
import { COMMANDS } from "./codec/commands";
import type { TaitFrame } from "./codec/frames";
import type { Queries } from "./queries";
import type { Recovery } from "./recovery";
import { InCcrMode } from "./refusals";
import type { TaitExchange, TaitLink, TaitSession } from "./session";
import type { Modes } from "./transparent/modes";

/** Real radios are back after 6 to 8 s. */
const RESTART_MS = { usual: 8000, longest: 20_000 };

export interface CcrModeParts {
  readonly link: TaitLink;
  readonly session: TaitSession;
  readonly queries: Queries;
  readonly modes: Modes;
  readonly recovery: Recovery;
}

/**
 * Takes the radio out of CCR mode when the user asks for that. The link runs no job until a radio
 * is connected, so the command is sent by the model query of the handshake.
 */
export class CcrMode {
  private isInCcrMode = false;
  private callers = 0;
  private restartedAt = -Infinity;

  constructor(private readonly parts: CcrModeParts) {}

  onFrame({ kind }: TaitFrame): void {
    if (kind === "model") this.isInCcrMode = false;
    if (kind !== "ccr" || this.isInCcrMode) return;
    this.isInCcrMode = true;
    this.parts.link.requestProbe();
  }

  /** Resolves once the radio answers in CCDI, at once if it does so already. */
  async leave(options: CallOptions): Promise<void> {
    const { link } = this.parts;
    const giveUpAt = link.clock.now() + RESTART_MS.longest;
    this.callers++;
    try {
      for (;;) {
        try {
          return await link.run(
            "the return from CCR mode",
            (exchange) => this.check(exchange),
            options,
          );
        } catch (error) {
          const mayComeBack = this.isInCcrMode || this.isRestarting;
          if (!mayComeBack || !hasCode(error, "NOT_CONNECTED", "PROTOCOL", "TIMEOUT")) throw error;
          if (link.clock.now() < giveUpAt) continue;
          const message = "The Tait TM8100 has not come back from CCR mode. Switch it off and on.";
          throw new RadioError("TIMEOUT", message);
        }
      }
    } finally {
      this.callers--;
    }
  }

  /** The model query of a handshake or a probe. */
  async askModel(exchange: TaitExchange): Promise<void> {
    try {
      await this.parts.queries.model(exchange);
    } catch (error) {
      if (error instanceof InCcrMode && this.callers > 0) await this.restart(exchange);
      else if (!(this.isInCcrMode && this.isRestarting && hasCode(error, "TIMEOUT"))) throw error;
      throw new RadioError("PROTOCOL", "The Tait TM8100 is restarting, to leave CCR mode.");
    }
  }

  private get isRestarting(): boolean {
    return this.parts.link.clock.now() - this.restartedAt < RESTART_MS.longest;
  }

  private async check(exchange: TaitExchange): Promise<void> {
    if (this.parts.modes.mayWriteUnasked) return this.askModel(exchange);
    if (!this.isInCcrMode) {
      const reason = "so nothing was sent: in Transparent mode it would go on the air";
      throw new RadioError(
        "UNSUPPORTED",
        `The Tait TM8100 has not answered in CCR mode, ${reason}.`,
      );
    }
    // This radio comes back in Transparent mode, where it cannot be asked.
    await this.restart(exchange);
    this.isInCcrMode = false;
    await exchange.sleep(RESTART_MS.usual);
  }

  /** Only the next model query shows whether this has worked, so the answer is just let pass. */
  private async restart(exchange: TaitExchange): Promise<void> {
    const { link, session, recovery } = this.parts;
    session.write(exchange, COMMANDS.leaveCcr);
    this.restartedAt = exchange.clock.now();
    recovery.suspectRestart();
    link.requestProbe();
    await exchange.sleep(QUIET_MS + exchange.port.allowanceMs);
  }
}
