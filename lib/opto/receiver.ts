import { hasCode } from "../core/errors";
import { parseTunable } from "../core/frequency";
import { READ, READ_STATUS, SELECT, switchCommand, TRANSFER, WRITE } from "./codec/commands";
import type { Command, Query } from "./codec/commands";
import { encodeFrequency, encodeMode } from "./codec/fields";
import type { Tuned } from "./codec/fields";
import type { OptoIdentity, OptoStatusBits } from "./codec/replies";
import { NotUnderstood } from "./odd-answers";
import type { OptoExchange, OptoSession } from "./session";
import { OptoState, type Switches } from "./state";
import { knownModel, type OptoKnownModel, UNKNOWN } from "./tuning";
import { BROADCAST, formatAddress, OPTO_SWITCHES, type OptoSwitch } from "./values";

const POWER_UP: Required<Switches> = {
  tape: false,
  speaker: true,
  searchWindow: false,
  searchMode: false,
};

const NAMELESS = { model: UNKNOWN, softwareVersion: UNKNOWN, interfaceVersion: UNKNOWN };

export interface ReceiverSetup {
  readonly assumedModel: OptoKnownModel | undefined;
  readonly warn: (message: string) => void;
}

/** The commands to one address on the bus. They take REMOTE control where they need it. */
export class Receiver {
  readonly state: OptoState;
  private warnedOf: string | undefined;

  constructor(
    readonly session: OptoSession,
    readonly address: number,
    private readonly setup: ReceiverSetup,
  ) {
    this.state = new OptoState(setup.assumedModel);
  }

  async identify(exchange: OptoExchange): Promise<OptoIdentity> {
    return this.state.identity ?? this.readIdentity(exchange);
  }

  async readIdentity(exchange: OptoExchange): Promise<OptoIdentity> {
    const identity = await this.ask(exchange, READ.identity).catch(async (error: unknown) => {
      if (!hasCode(error, "REJECTED")) throw error;
      // Noise can earn two refusals as well, and an Icom radio refuses the status too.
      await this.ask(exchange, READ_STATUS[456]);
      return (await this.askIfKnown(exchange, READ.identity)) ?? NAMELESS;
    });
    this.state.noteIdentity(identity);
    if (!knownModel(identity.model) && this.warnedOf !== identity.model) {
      this.warnedOf = identity.model;
      this.setup.warn(
        `The ${this.describe(identity)} is no known model. It is driven as an OptoScan, with ` +
          `the coverage of ${this.state.coverage.device}.`,
      );
    }
    return { ...identity };
  }

  describe({ model }: OptoIdentity): string {
    const at = `at address ${formatAddress(this.address)}`;
    if (knownModel(model)) return `OptoScan${model} ${at}`;
    if (model === UNKNOWN) return `CI-V receiver ${at} that refuses the identification (NG)`;
    return `CI-V receiver "${model}" ${at}`;
  }

  /** Refuses a frequency that this model cannot tune. A broadcast may reach any model. */
  async checkCoverage(exchange: OptoExchange, frequency: number): Promise<void> {
    if (this.address !== BROADCAST) await this.identify(exchange);
    parseTunable(frequency, this.state.coverage);
  }

  /** For one of several readings: it is null if this receiver has none, or one of its own kind. */
  askIfKnown<T>(exchange: OptoExchange, query: Query<T>): Promise<T | null> {
    // A refusal after a power cycle must not make a mere reading take REMOTE control.
    return this.ask(exchange, { ...query, needsRemote: false }).catch((error: unknown) => {
      if (error instanceof NotUnderstood || hasCode(error, "REJECTED")) return null;
      throw error;
    });
  }

  ask<T>(exchange: OptoExchange, query: Query<T>): Promise<T> {
    return this.underControl(exchange, query, () =>
      this.session.ask(exchange, this.address, query),
    );
  }

  async readStatus(exchange: OptoExchange): Promise<OptoStatusBits> {
    await this.identify(exchange);
    const status = await this.ask(exchange, READ_STATUS[this.state.model]);
    this.state.noteStatus(status);
    return status;
  }

  async selectRemote(exchange: OptoExchange): Promise<void> {
    this.state.noteSelectingRemote();
    await this.tell(exchange, SELECT.remote);
    // A broadcast selects REMOTE each time, since no answer would reveal a power cycle.
    if (this.address !== BROADCAST) this.state.noteRemote();
  }

  async selectLocal(exchange: OptoExchange): Promise<void> {
    this.state.forget();
    await this.tell(exchange, SELECT.local);
    this.state.noteLocal();
  }

  async write(exchange: OptoExchange, { frequency, mode }: Partial<Tuned>): Promise<void> {
    const before = this.state.tuned;
    this.state.forgetTuning();
    if (mode) await this.tell(exchange, WRITE.mode, encodeMode(mode));
    if (frequency) await this.tell(exchange, WRITE.frequency, encodeFrequency(frequency));
    this.state.noteTuned({ frequency: frequency ?? before.frequency, mode: mode ?? before.mode });
  }

  /** Under LOCAL control a transfer is ignored in silence, so REMOTE is selected each time. */
  async transfer(exchange: OptoExchange, command: Command, data: number[]): Promise<void> {
    if (command !== TRANSFER.next) this.state.forgetTuning();
    await this.selectRemote(exchange);
    await this.session.tell(exchange, this.address, command, data);
  }

  async setSwitch(exchange: OptoExchange, name: OptoSwitch, on: boolean): Promise<void> {
    this.state.forgetSwitch(name);
    await this.tell(exchange, switchCommand(name, on));
    this.state.noteSwitch(name, on);
  }

  /**
   * Sets those switches that differ, until `returnSwitches` puts them back as at power-up. A speaker
   * that the user has muted stays off.
   */
  async borrowSwitches(exchange: OptoExchange, wanted: Switches): Promise<void> {
    for (const name of OPTO_SWITCHES) {
      if (wanted[name] === undefined) continue;
      const on = wanted[name] && this.mayTurnOn(name);
      this.state.noteBorrowed(name);
      if (this.state.switches[name] !== on) await this.setIfPresent(exchange, name, on);
    }
  }

  async returnSwitches(exchange: OptoExchange): Promise<void> {
    for (const name of this.state.borrowedSwitches) {
      await this.setIfPresent(exchange, name, POWER_UP[name] && this.mayTurnOn(name));
      this.state.noteReturned(name);
    }
  }

  /** Leaves the receiver to its front panel. */
  async giveBack(exchange: OptoExchange): Promise<void> {
    await this.returnSwitches(exchange);
    if (this.state.needsLocal) await this.selectLocal(exchange);
  }

  private mayTurnOn(name: OptoSwitch): boolean {
    return name !== "speaker" || !this.state.isMuted;
  }

  /** Only the OptoScan535's manual promises search mode, and a search works without it. */
  private async setIfPresent(exchange: OptoExchange, name: OptoSwitch, on: boolean): Promise<void> {
    try {
      await this.setSwitch(exchange, name, on);
    } catch (error) {
      if (this.state.model === "535" || !hasCode(error, "REJECTED")) throw error;
      this.state.noteSwitch(name, on);
    }
  }

  private tell(exchange: OptoExchange, command: Command, data?: number[]): Promise<void> {
    return this.underControl(exchange, command, () =>
      this.session.tell(exchange, this.address, command, data),
    );
  }

  private async underControl<T>(
    exchange: OptoExchange,
    { needsRemote }: Command,
    send: () => Promise<T>,
  ): Promise<T> {
    if (needsRemote && !this.state.isRemote) await this.selectRemote(exchange);
    try {
      return await send();
    } catch (error) {
      if (!hasCode(error, "REJECTED")) throw error;
    }
    // A refusal means that a power cycle has brought LOCAL control back, or that noise changed the
    // command. Both deserve a second try.
    if (needsRemote) {
      this.state.forget();
      await this.selectRemote(exchange);
    }
    return send();
  }
}
