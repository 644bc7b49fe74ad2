import { Emitter } from "../core/emitter";
import type { Simulator } from "../simulation/simulator";
import type { LinkEvents, LinkObserver, LinkState } from "./events";
import type { Frame } from "./frame";
import { Link } from "./link";
import type { CallOptions, ConnectionOptions } from "./options";
import type { Protocol } from "./protocol";
import type { Simulate } from "./transports";

/** What every driver has. It starts to connect when it is made, and keeps trying until `close`. */
export abstract class Driver<
  Events extends LinkEvents = LinkEvents,
  Sim extends Simulator = Simulator,
> extends Emitter<Events> {
  /** The owner of the port, from `buildLink` or `createLink`. */
  protected abstract readonly link: Pick<Link<Frame>, "state" | "simulator" | "close">;

  /** Whether the device is connected, and if not, why. The event `state` tells of each change. */
  get state(): LinkState {
    return this.link.state;
  }

  /** The simulated device on a `sim` port. On a real port it is undefined. */
  get simulator(): Sim | undefined {
    // The link knows no device. It has the simulator that this driver made, or was given as a port.
    return this.link.simulator as Sim | undefined;
  }

  /** Asks the device what it is, and tells it in a few words. It never transmits. */
  abstract identify(options?: CallOptions): Promise<string>;

  /** Fails the waiting calls, releases the transmitters, and closes the port. It never fails. */
  close(): Promise<void> {
    return this.link.close();
  }

  /** Builds the link. Call its `start` with the protocol once all parts of the driver exist. */
  protected buildLink<F extends Frame>(
    device: string,
    options: ConnectionOptions,
    simulate: Simulate,
  ): Link<F> {
    const observer: LinkObserver = {
      // Events extends LinkEvents, which the checker cannot follow through a generic key.
      emit: (name, payload) => this.emit(name, payload as Events[typeof name]),
      isTraced: () => this.listenerCount("frame") > 0,
    };
    return new Link(device, options, simulate, observer);
  }

  /** Builds the link and starts it, for a protocol that has no use for the link itself. */
  protected createLink<F extends Frame>(
    protocol: Protocol<F>,
    options: ConnectionOptions,
    simulate: Simulate,
  ): Link<F> {
    const link = this.buildLink<F>(protocol.device, options, simulate);
    link.start(protocol);
    return link;
  }
}
