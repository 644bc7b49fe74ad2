import { Receiver, type ReceiverSetup } from "./receiver";
import type { OptoSession } from "./session";
import { BROADCAST, DEFAULT_ADDRESS } from "./values";

/** The receivers on one bus. Each comes into being when its address is first used. */
export class Receivers {
  private readonly byAddress = new Map<number, Receiver>();
  private answeredFirst = DEFAULT_ADDRESS;

  constructor(
    private readonly session: OptoSession,
    private readonly setup: ReceiverSetup,
  ) {}

  get all(): Receiver[] {
    return [...this.byAddress.values()];
  }

  /** The address that answered the handshake. */
  get firstAddress(): number {
    return this.answeredFirst;
  }

  at(address: number): Receiver {
    const known = this.byAddress.get(address);
    if (known) return known;
    const receiver = new Receiver(this.session, address, this.setup);
    receiver.state.noteMuted(this.byAddress.get(BROADCAST)?.state.isMuted ?? false);
    this.byAddress.set(address, receiver);
    return receiver;
  }

  noteFirstAddress(address: number): void {
    this.answeredFirst = address;
  }

  /** The user has switched the speaker at this address, or by a broadcast every speaker. */
  noteMuted(address: number, isMuted: boolean): void {
    for (const { state } of address === BROADCAST ? this.all : [this.at(address)]) {
      state.noteMuted(isMuted);
    }
  }

  /** A command that we did not send has reached this address. */
  forget(address: number): void {
    this.byAddress.get(address)?.state.forget();
  }

  forgetAll(): void {
    for (const { state } of this.byAddress.values()) state.forget();
  }
}
