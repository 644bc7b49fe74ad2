import { hasCode } from "../core/errors";
import { READ, READ_STATUS, SELECT, switchCommand, TRANSFER, WRITE } from "./codec/commands";
import type { Command, Query } from "./codec/commands";
import { encodeFrequency, encodeMode } from "./codec/fields";
import type { Tuned } from "./codec/fields";
import type { OptoIdentity, OptoStatusBits } from "./codec/replies";
import type { OptoExchange, OptoSession } from "./session";
import { OptoState, type Switches } from "./state";
import { BROADCAST, OPTO_SWITCHES, type OptoSwitch } from "./values";

const POWER_UP: Required<Switches> = {
  tape: false,
  speaker: true,
  searchWindow: false,
  searchMode: false,
};

/** The commands to one address on the bus. They take REMOTE control where they need it. */
export class Receiver {
  readonly state = new OptoState();

  constructor(
    readonly session: OptoSession,
    readonly address: number,
  ) {}

  async identify(exchange: OptoExchange): Promise<OptoIdentity> {
    const identity = this.state.identity ?? (await this.ask(exchange, READ.identity));
    this.state.noteIdentity(identity);
    return identity;
  }

  ask<T>(exchange: OptoExchange, query: Query<T>): Promise<T> {
    return this.underControl(exchange, query, () =>
      this.session.ask(exchange, this.address, query),
    );
  }

  async readStatus(exchange: OptoExchange): Promise<OptoStatusBits> {
    const { model } = await this.identify(exchange);
    const status = await this.ask(exchange, READ_STATUS[model]);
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

  /** Sets those switches that differ, until `returnSwitches` puts them back as at power-up. */
  async borrowSwitches(exchange: OptoExchange, wanted: Switches): Promise<void> {
    for (const name of OPTO_SWITCHES) {
      const on = wanted[name];
      if (on === undefined) continue;
      this.state.noteBorrowed(name);
      if (this.state.switches[name] !== on) await this.setIfPresent(exchange, name, on);
    }
  }

  async returnSwitches(exchange: OptoExchange): Promise<void> {
    for (const name of this.state.borrowedSwitches) {
      await this.setIfPresent(exchange, name, POWER_UP[name]);
      this.state.noteReturned(name);
    }
  }

  /** Leaves the receiver to its front panel. */
  async giveBack(exchange: OptoExchange): Promise<void> {
    await this.returnSwitches(exchange);
    if (this.state.needsLocal) await this.selectLocal(exchange);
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
