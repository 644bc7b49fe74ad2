import { invalidInput } from "../../core/errors";
import { listOf, parseChoice, parseInteger, parseNumber } from "../../core/values";
import { Simulator, type SimulatorOptions } from "../../simulation/simulator";
import { type ModemPort, HalSimulatedModem } from "./modem";

export interface HalSimulatorOptions extends SimulatorOptions {
  /**
   * The unit numbers of the modems on the line, from 1 to 9. The first one's demodulator starts
   * selected. Default: `[1]`.
   */
  readonly units?: readonly number[];
  /** How long the self-test `T1` takes, in ms. The manual does not say. Default: 6000. */
  readonly selfTestMs?: number;
  /** How long a modem is busy with each command line before it answers, in ms. Default: 0. */
  readonly busyMs?: number;
  /**
   * Whether the cable carries UNIT BUSY to the host's CTS, so that characters wait and are not
   * lost. Default: false.
   */
  readonly flowControl?: boolean;
}

const RATES = [110, 300, 600, 1200, 2400, 4800, 9600, 19200, 38400];
const DURATION = { min: 0, max: 3_600_000, unit: "ms" };
const HOST_BUFFER_LENGTH = 4096;

/**
 * A remote control line with HAL ST-8000A modems on it, each in REMOTE, with echo off and the short
 * format. `powerOff()` acts on all of them, and `unit(n).switchOff()` on one.
 *
 * ```ts
 * const line = new HalSimulator({ units: [1, 2] });
 * line.unit(2).signal.lossOfSignal = true;
 * line.unit(2).pressRemote();
 * line.unit(1).modulator.mark; // 1575
 * ```
 */
export class HalSimulator extends Simulator {
  /** The modems on the line. */
  readonly units: readonly HalSimulatedModem[];
  /** The option of the same name. It may be changed at any time. */
  flowControl: boolean;

  private waiting: string[] = [];

  /** Creates the line and its modems, switched on and with their factory settings. */
  constructor(options?: HalSimulatorOptions) {
    options ??= {};
    const baud = parseChoice(options.baud ?? 9600, "baud", RATES);
    super({ baud, dataBits: 8, parity: "none", stopBits: 2 }, { clock: options.clock });
    const port: ModemPort = {
      baud,
      selfTestMs: parseNumber(options.selfTestMs ?? 6000, "selfTestMs", DURATION),
      busyMs: parseNumber(options.busyMs ?? 0, "busyMs", DURATION),
      send: (text) => this.send(text),
      after: (ms, action) => this.after(ms, action),
      ready: () => this.passOn(),
    };
    const numbers = new Set((options.units ?? [1]).map((unit) => parseInteger(unit, "unit", 1, 9)));
    this.units = Array.from(numbers, (unit) => new HalSimulatedModem(unit, port));
    this.flowControl = options.flowControl ?? false;
    const [first] = this.units;
    if (first) first.selected = "demodulator";
  }

  /** The modem with this unit number, by default 1. It throws `INVALID_INPUT` if there is none. */
  unit(number: number = 1): HalSimulatedModem {
    const modem = this.units.find(({ unit }) => unit === number);
    if (modem) return modem;
    const present = listOf(this.units.map(({ unit }) => unit));
    const advice = present ? `use unit ${present}` : "it has none";
    throw invalidInput(`The simulated line has no unit ${number}: ${advice}`);
  }

  protected override onByte(byte: number): void {
    // The eighth bit is the parity bit, which the modem ignores (manual 4.1.1).
    const character = String.fromCharCode(byte & 0x7f);
    if (this.waiting.length < HOST_BUFFER_LENGTH) this.waiting.push(character);
    this.passOn();
  }

  protected override onPowerOff(): void {
    this.waiting = [];
    for (const modem of this.units) modem.losePower();
  }

  protected override onPowerOn(): void {
    // A modem sends nothing when it starts, and has the settings that it was left with.
  }

  private passOn(): void {
    while (!(this.flowControl && this.units.some(({ busy }) => busy))) {
      const character = this.waiting.shift();
      if (character === undefined) return;
      for (const modem of this.units) modem.hear(character);
    }
  }
}
