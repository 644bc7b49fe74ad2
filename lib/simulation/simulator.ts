import { type Cancel, type Clock, systemClock, Timer } from "../core/clock";
import type { LineSettings } from "../core/line";
import type { Direction, Noise } from "./noise";
import { Wire, type WireByte } from "./wire";

export interface SimulatorOptions {
  readonly clock?: Clock;
  readonly baud?: number;
}

/** The computer at the other end of the cable. */
export interface Host {
  /**
   * The baud rate of the host's port. If it differs from the device's, both receive rubbish.
   * Default: always the device's rate.
   */
  readonly baud?: number;
  receive(bytes: Buffer): void;
  unplugged?(): void;
}

/** The modem lines: RTS from the host, and DCD from the device. */
export interface SimulatedLines {
  setRts(on: boolean): void;
  readDcd(): boolean;
}

/** The cable, the power switch and the timers that every simulated device has. */
export abstract class Simulator {
  readonly clock: Clock;
  /** Set it to disturb the cable. */
  noise: Noise | undefined;
  /** Present where the device and its cable carry modem lines. */
  lines: SimulatedLines | undefined;

  private host: Host | undefined;
  private isPowered = true;
  private isPluggedIn = true;
  private eventTime: number | undefined;
  private readonly toDevice: Wire;
  private readonly toHost: Wire;
  private readonly timers = new Set<Cancel>();
  private readonly powerTimer: Timer;

  /** On a `bus` both directions share one wire, so each waits for the other. */
  protected constructor(
    protected line: LineSettings,
    { clock = systemClock, bus = false }: { clock?: Clock | undefined; bus?: boolean },
  ) {
    this.clock = clock;
    this.powerTimer = new Timer(clock);
    this.toDevice = new Wire(clock, (arrived) => this.deliver(arrived));
    this.toHost = bus ? this.toDevice : new Wire(clock, (arrived) => this.deliver(arrived));
  }

  get powered(): boolean {
    return this.isPowered;
  }

  get pluggedIn(): boolean {
    return this.isPluggedIn;
  }

  /** Connects a host in place of any other, and returns the function that disconnects it. */
  attach(host: Host): Cancel {
    this.host = host;
    return () => {
      if (this.host === host) this.host = undefined;
    };
  }

  /** Bytes from the host. Text stands for its Latin-1 bytes. */
  write(bytes: Iterable<number> | string): void {
    if (this.isPluggedIn) this.transmit(bytes, "to-device", this.clock.now());
  }

  /** The port vanishes, as with a pulled USB adapter. The device itself runs on. */
  unplug(): void {
    const { host } = this;
    this.isPluggedIn = false;
    this.host = undefined;
    this.toDevice.clear();
    this.toHost.clear();
    host?.unplugged?.();
  }

  plugIn(): void {
    this.isPluggedIn = true;
  }

  powerOff(): void {
    this.powerTimer.stop();
    if (!this.isPowered) return;
    this.isPowered = false;
    this.toHost.clear();
    for (const cancel of this.timers) cancel();
    this.onPowerOff();
  }

  powerOn(): void {
    this.powerTimer.stop();
    if (this.isPowered) return;
    this.isPowered = true;
    this.onPowerOn();
  }

  powerCycle(offMs: number = 0): void {
    this.powerOff();
    if (offMs > 0) this.powerTimer.start(offMs, () => this.powerOn());
    else this.powerOn();
  }

  /** Ends the simulation, leaving no timer behind. */
  close(): void {
    this.powerOff();
    this.unplug();
  }

  /** One byte has reached the device. */
  protected abstract onByte(byte: number, damaged: boolean): void;

  /**
   * Called when the power goes, to forget whatever the device does not keep. The timers of `after`
   * have already been cancelled.
   */
  protected abstract onPowerOff(): void;

  protected abstract onPowerOn(): void;

  /** Whether the host hears its own bytes, which on a bus needs no power. */
  protected get echoes(): boolean {
    return false;
  }

  /**
   * The device's own time in ms. Inside the handler of a byte or a timer, this is the moment at
   * which that event was due, even if the real timer fired late.
   */
  protected now(): number {
    return this.eventTime ?? this.clock.now();
  }

  protected send(bytes: Iterable<number> | string): void {
    if (this.isPowered && this.isPluggedIn) this.transmit(bytes, "to-host", this.now());
  }

  /** A timer that a loss of power cancels. */
  protected after(ms: number, action: () => void): Cancel {
    const due = this.now() + ms;
    const stop = this.clock.after(due - this.clock.now(), () => {
      this.timers.delete(cancel);
      this.at(due, action);
    });
    const cancel = (): void => {
      this.timers.delete(cancel);
      stop();
    };
    this.timers.add(cancel);
    return cancel;
  }

  /**
   * Delivers the bytes that are due but whose timer is late. Call it before a modem line is changed
   * or read, to keep the two in order.
   */
  protected catchUp(): void {
    this.toDevice.catchUp();
  }

  private at(time: number, action: () => void): void {
    const outer = this.eventTime;
    this.eventTime = time;
    try {
      action();
    } finally {
      this.eventTime = outer;
    }
  }

  private transmit(bytes: Iterable<number> | string, direction: Direction, from: number): void {
    const wire = direction === "to-host" ? this.toHost : this.toDevice;
    for (const byte of typeof bytes === "string" ? Buffer.from(bytes, "latin1") : bytes) {
      wire.put(byte, direction, from, this.line, this.noise?.(byte, direction));
    }
  }

  private deliver(arrived: readonly WireByte[]): void {
    const forHost: number[] = [];
    for (const { value, direction, at, baud, damaged } of arrived) {
      // A device that changes its rate finishes what it is sending at the old one.
      const deviceBaud = direction === "to-host" ? baud : this.line.baud;
      const wrongRate = (this.host?.baud ?? deviceBaud) !== deviceBaud;
      const heard = wrongRate ? ((value << 3) & 0xff) | 0x80 : value;
      if (direction === "to-host") {
        forHost.push(heard);
        continue;
      }
      if (this.echoes) forHost.push(value);
      if (this.isPowered) this.at(at, () => this.onByte(heard, damaged || wrongRate));
    }
    if (forHost.length > 0) this.host?.receive(Buffer.from(forHost));
  }
}
