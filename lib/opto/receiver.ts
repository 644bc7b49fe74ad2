import { hasCode } from "../core/errors";
import type { OptoSession, OptoExchange } from "./session";
import { READ, READ_STATUS, SELECT, switchCommand, TRANSFER, WRITE } from "./codec/commands";
import type { Command, Query } from "./codec/commands";
import { encodeFrequency, encodeMode } from "./codec/replies";
import type { OptoIdentity, OptoStatusBits, Tuned } from "./codec/replies";
import type { OptoModel } from "./tuning";
import { BROADCAST, OPTO_SWITCHES, type OptoSwitch } from "./values";

const SETTLING_MS: Readonly<Record<OptoModel, number>> = { 535: 12, 456: 20 };

export type Switches = Partial<Record<OptoSwitch, boolean>>;

const POWER_UP: Required<Switches> = {
  tape: false,
  speaker: true,
  searchWindow: false,
  searchMode: false,
};

/** One address on the bus: what is known of the receiver there, and what we owe it. */
export class Receiver {
  identity: OptoIdentity | undefined;
  /** What it is tuned to, as far as that is certain. */
  tuned: Partial<Tuned> = {};
  /** Whether a scan has it. */
  isScanning = false;
  /** How often REMOTE has been selected. Each time may have followed a power cycle. */
  remoteSelections = 0;

  private remote = false;
  private owesLocal = false;
  private switches: Switches = {};
  private readonly borrowed = new Set<OptoSwitch>();

  constructor(
    readonly session: OptoSession,
    readonly address: number,
  ) {}

  get model(): OptoModel {
    return this.identity?.model ?? "535";
  }

  get settlingMs(): number {
    return SETTLING_MS[this.model];
  }

  /** Whether we have taken REMOTE control, and have seen no sign of losing it. */
  get isRemote(): boolean {
    return this.remote;
  }

  get isOwed(): boolean {
    return this.owesLocal || this.borrowed.size > 0;
  }

  /** It may have been switched off, or told something that we did not see. */
  forget(): void {
    this.remote = false;
    this.tuned = {};
    this.switches = {};
  }

  async identify(exchange: OptoExchange): Promise<OptoIdentity> {
    return (this.identity ??= await this.ask(exchange, READ.identity));
  }

  ask<T>(exchange: OptoExchange, query: Query<T>): Promise<T> {
    return this.underControl(exchange, query, () =>
      this.session.ask(exchange, this.address, query),
    );
  }

  async readStatus(exchange: OptoExchange): Promise<OptoStatusBits> {
    const { model } = await this.identify(exchange);
    const status = await this.ask(exchange, READ_STATUS[model]);
    if (!status.remote) this.forget();
    for (const name of OPTO_SWITCHES) this.switches[name] = status[name];
    return status;
  }

  async selectRemote(exchange: OptoExchange): Promise<void> {
    this.owesLocal = true;
    this.remoteSelections++;
    await this.tell(exchange, SELECT.remote);
    // Nothing tells when one of a broadcast's listeners has been switched off and on.
    this.remote = this.address !== BROADCAST;
  }

  async selectLocal(exchange: OptoExchange): Promise<void> {
    this.forget();
    await this.tell(exchange, SELECT.local);
    this.owesLocal = false;
  }

  async write(exchange: OptoExchange, { frequency, mode }: Partial<Tuned>): Promise<void> {
    const before = this.tuned;
    this.tuned = {};
    if (mode) await this.tell(exchange, WRITE.mode, encodeMode(mode));
    if (frequency) await this.tell(exchange, WRITE.frequency, encodeFrequency(frequency));
    this.tuned = { frequency: frequency ?? before.frequency, mode: mode ?? before.mode };
  }

  /** Under LOCAL control a transfer is ignored in silence, so REMOTE is selected each time. */
  async transfer(exchange: OptoExchange, command: Command, data: number[]): Promise<void> {
    if (command !== TRANSFER.next) this.tuned = {};
    await this.selectRemote(exchange);
    await this.session.tell(exchange, this.address, command, data);
  }

  async setSwitch(exchange: OptoExchange, name: OptoSwitch, on: boolean): Promise<void> {
    delete this.switches[name];
    await this.tell(exchange, switchCommand(name, on));
    this.switches[name] = on;
  }

  /** Sets those switches that differ, until `returnSwitches` puts them back as at power-up. */
  async borrowSwitches(exchange: OptoExchange, wanted: Switches): Promise<void> {
    for (const name of OPTO_SWITCHES) {
      const on = wanted[name];
      if (on === undefined) continue;
      this.borrowed.add(name);
      if (this.switches[name] !== on) await this.setIfPresent(exchange, name, on);
    }
  }

  async returnSwitches(exchange: OptoExchange): Promise<void> {
    for (const name of this.borrowed) {
      await this.setIfPresent(exchange, name, POWER_UP[name]);
      this.borrowed.delete(name);
    }
  }

  /** Leaves the receiver to its front panel. */
  async giveBack(exchange: OptoExchange): Promise<void> {
    await this.returnSwitches(exchange);
    if (this.owesLocal) await this.selectLocal(exchange);
  }

  /** Only the OptoScan535's manual promises search mode, and a search works without it. */
  private async setIfPresent(exchange: OptoExchange, name: OptoSwitch, on: boolean): Promise<void> {
    try {
      await this.setSwitch(exchange, name, on);
    } catch (error) {
      if (this.model === "535" || !hasCode(error, "REJECTED")) throw error;
      this.switches[name] = on;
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
    if (needsRemote && !this.remote) await this.selectRemote(exchange);
    try {
      return await send();
    } catch (error) {
      if (!hasCode(error, "REJECTED")) throw error;
    }
    // A power cycle has put it under LOCAL control, or the command was damaged unseen.
    if (needsRemote) {
      this.forget();
      await this.selectRemote(exchange);
    }
    return send();
  }
}
