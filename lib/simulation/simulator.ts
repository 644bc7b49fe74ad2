import { type Cancel, type Clock, systemClock, Timer } from "../core/clock";
import type { LineSettings } from "../core/line";
import { refuseMissing } from "../core/values";
import { Delay } from "./delay";
import type { Noise, NoiseDirection } from "./noise";
import { Wire, type WireByte } from "./wire";

export interface SimulatorOptions {
  /** The source of time and timers. Default: the system's clock. */
  readonly clock?: Clock;
  /** The device's baud rate. Default: 300 for a Skanti, and 9600 for an OptoScan or a HAL. */
  readonly baud?: number;
}

/** The computer at the other end of the cable. */
export interface SimulatorHost {
  /**
   * The baud rate of the host's port. If it differs from the device's, both receive rubbish.
   * Default: always the device's rate.
   */
  readonly baud?: number;
  /** Called with the bytes that have arrived from the device. */
  receive(bytes: Buffer): void;
  /** Called when the simulator is unplugged, which also disconnects this host. */
  unplugged?(): void;
}

/** The modem lines: RTS from the host, and DCD from the device. */
export interface SimulatorModemLines {
  /** The host sets RTS. */
  setRts(on: boolean): void;
  /** The host reads DCD. */
  readDcd(): boolean;
}

function toBuffer(bytes: Iterable<number> | string): Buffer {
  return typeof bytes === "string" ? Buffer.from(bytes, "latin1") : Buffer.from([...bytes]);
}

/** The cable, the power switch and the timers that every simulated device has. */
export abstract class Simulator {
  /** The clock that the simulation runs on. */
  readonly clock: Clock;
  /** Set it to disturb the cable. */
  noise: Noise | undefined;
  /** How long each byte is held up between the host and the cable, each way, as by a network. */
  delayMs: number = 0;
  /** Present where the device and its cable carry modem lines. */
  lines: SimulatorModemLines | undefined;

  private host: SimulatorHost | undefined;
  private isPowered = true;
  private isPluggedIn = true;
  private eventTime: number | undefined;
  private readonly toDevice: Wire;
  private readonly toHost: Wire;
  private readonly delays: Readonly<Record<NoiseDirection, Delay>>;
  private readonly timers = new Set<Cancel>();
  private readonly powerTimer: Timer;

  /**
   * The device starts powered and plugged in, with the rate and framing of `line`. On a `bus` both
   * directions share one wire, so each waits for the other.
   */
  protected constructor(
    protected line: LineSettings,
    options?: { clock?: Clock | undefined; bus?: boolean },
  ) {
    refuseMissing(line, "line", "an object with the baud rate and the framing");
    const clock = options?.clock ?? systemClock;
    this.clock = clock;
    this.powerTimer = new Timer(clock);
    this.toDevice = new Wire(clock, (arrived) => this.deliver(arrived));
    this.toHost = options?.bus
      ? this.toDevice
      : new Wire(clock, (arrived) => this.deliver(arrived));
    this.delays = {
      "to-device": new Delay(clock, (bytes) => this.transmit(bytes, "to-device", clock.now())),
      "to-host": new Delay(clock, (bytes) => this.host?.receive(bytes)),
    };
  }

  /** Whether the device is switched on. */
  get powered(): boolean {
    return this.isPowered;
  }

  /** False between `unplug` and `plugIn`. */
  get pluggedIn(): boolean {
    return this.isPluggedIn;
  }

  /** Connects a host in place of any other, and returns the function that disconnects it. */
  attach(host: SimulatorHost): Cancel {
    refuseMissing(host, "host", "an object with a receive function");
    this.host = host;
    return () => {
      if (this.host === host) this.host = undefined;
    };
  }

  /**
   * The host sends bytes, which arrive after their wire time. Text stands for its Latin-1 bytes.
   */
  write(bytes: Iterable<number> | string): void {
    refuseMissing(bytes, "bytes", "text or bytes");
    if (this.isPluggedIn) this.delays["to-device"].pass(toBuffer(bytes), this.delayMs);
  }

  /** The port vanishes, as with a pulled USB adapter. The device itself runs on. */
  unplug(): void {
    const { host } = this;
    this.isPluggedIn = false;
    this.host = undefined;
    this.toDevice.clear();
    this.toHost.clear();
    for (const delay of Object.values(this.delays)) delay.clear();
    host?.unplugged?.();
  }

  /** The port returns. A host must attach itself again. */
  plugIn(): void {
    this.isPluggedIn = true;
  }

  /** Switches the device off. The port stays, but nothing answers on it. */
  powerOff(): void {
    this.powerTimer.stop();
    if (!this.isPowered) return;
    this.isPowered = false;
    this.toHost.clear();
    for (const cancel of this.timers) cancel();
    this.onPowerOff();
  }

  /** Switches the device on, unless it is on already. */
  powerOn(): void {
    this.powerTimer.stop();
    if (this.isPowered) return;
    this.isPowered = true;
    this.onPowerOn();
  }

  /** Switches the device off, and on again after `offMs`, by default at once. */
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

  /**
   * Called for each byte that reaches the device. `damaged` is true if noise or a wrong baud rate
   * has changed it.
   */
  protected abstract onByte(byte: number, damaged: boolean): void;

  /**
   * Called when the power goes, to forget whatever the device does not keep. The timers of `after`
   * have already been cancelled.
   */
  protected abstract onPowerOff(): void;

  /** Called when the power returns, but not when the simulator is created. */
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

  /**
   * Sends bytes to the host, unless the device is off or unplugged. Text stands for its Latin-1
   * bytes.
   */
  protected send(bytes: Iterable<number> | string): void {
    if (this.isPowered && this.isPluggedIn) this.transmit(toBuffer(bytes), "to-host", this.now());
  }

  /** Starts a timer that a loss of power cancels, and returns the function that cancels it. */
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

  private transmit(bytes: Buffer, direction: NoiseDirection, from: number): void {
    const wire = direction === "to-host" ? this.toHost : this.toDevice;
    // A host at a wrong rate sends at its own pace.
    const baud = (direction === "to-device" ? this.host?.baud : undefined) ?? this.line.baud;
    const line = { ...this.line, baud };
    for (const byte of bytes) {
      wire.put(byte, direction, from, line, this.noise?.(byte, direction));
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
    if (forHost.length > 0) this.delays["to-host"].pass(Buffer.from(forHost), this.delayMs);
  }
}
