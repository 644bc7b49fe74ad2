import { refuseMissing } from "../../core/values";
/** What both channels of a modem have. Tones are in Hz. */
export interface HalSimulatedChannel {
  mark: number;
  space: number;
  baud: number;
  polarity: "normal" | "reverse";
  hold: boolean;
  /** Set by `E1`. While it is off, a tone that is entered is rounded down to whole hertz. */
  halfHertz: boolean;
}

export interface HalSimulatedDemodulator extends HalSimulatedChannel {
  mode: "fsk" | "mark-only" | "space-only";
  /** The bits of an asynchronous character, or 0 for synchronous data. */
  wordLength: number;
  regeneration: boolean;
  diversity: boolean;
  autoMarkHold: boolean;
}

export interface HalSimulatedModulator extends HalSimulatedChannel {
  mute: boolean;
}

/** One of a modem's two channels. */
export type HalSimulatedSide = "demodulator" | "modulator";

/** What `G4` reports while no loopback runs. */
export interface HalSimulatedSignal {
  levelDbm: number;
  lossOfSignal: boolean;
  txd: "mark" | "space";
  rxd: "mark" | "space";
  rts: boolean;
}

/** A switch on the control board, which `G3` can report as wrongly set. */
export type HalSimulatedSwitch = "keyline-delay" | "rate" | "unit";

/** The tests that run until `T0`, by their number. */
export const STEADY_TESTS = {
  2: "mark",
  3: "space",
  4: "alternating",
  5: "loopback-0",
  6: "loopback-20",
  7: "loopback-45",
} as const;

/** A test that runs until `T0` ends it. */
export type HalSimulatedTest = (typeof STEADY_TESTS)[keyof typeof STEADY_TESTS];

/** The code of an error that the modem gives, as in `E4` or `ERROR 4`. */
export type HalSimulatedError = "0" | "1" | "2" | "4" | "5" | "6" | "7" | "8" | "9" | "H";

/**
 * A modem's memory. Assigning to a field simulates a change made at the keypad, or from another
 * terminal.
 */
export class HalSimulatedState {
  /** The unit number, from 1 to 9. */
  readonly unit: number;
  demodulator: HalSimulatedDemodulator = factoryDemodulator();
  modulator: HalSimulatedModulator = factoryModulator();
  /** False is LOCAL, where every command that changes something gets error 4, except `R`. */
  remote = true;
  /**
   * Set it to give the modulator a REMOTE of its own, as in the examples of manual 4.4.2. `remote`
   * is then the demodulator's alone. While it is undefined, `remote` counts for both channels.
   */
  modulatorRemote: boolean | undefined;
  echo = false;
  format: "short" | "long" = "short";
  display: "mark-space" | "center-shift" = "mark-space";
  /** The channel that the last `Cxx` chose, if it is one of this modem's. */
  selected: HalSimulatedSide | undefined;
  /** The running test. It is the only field that a loss of power clears. */
  test: HalSimulatedTest | "self-test" | undefined;
  signal: HalSimulatedSignal = {
    levelDbm: -10,
    lossOfSignal: false,
    txd: "mark",
    rxd: "mark",
    rts: false,
  };
  /** The switches that `G3` marks as invalid. */
  invalidSwitches: HalSimulatedSwitch[] = [];
  /** The steps of the self-test that fail, by their labels: `"1"` to `"9"` and `"A"` to `"C"`. */
  failingSteps: string[] = [];

  /** @internal */
  constructor(unit: number) {
    this.unit = unit;
  }

  /** @internal */
  isRemote(side: HalSimulatedSide): boolean {
    return side === "modulator" ? (this.modulatorRemote ?? this.remote) : this.remote;
  }

  /**
   * The number by which `Cxx` selects this side: 1 and 2 on unit 1, 3 and 4 on unit 2, and so on.
   */
  channelNumber(side: HalSimulatedSide): number {
    refuseMissing(side, "side", "demodulator or modulator");
    return this.unit * 2 - (side === "demodulator" ? 1 : 0);
  }
}

// The manual does not list the factory settings. These are the ones of its examples.
function factoryChannel(): HalSimulatedChannel {
  return { mark: 1575, space: 2425, baud: 50, polarity: "normal", hold: false, halfHertz: false };
}

export function factoryDemodulator(): HalSimulatedDemodulator {
  return {
    ...factoryChannel(),
    mode: "fsk",
    wordLength: 5,
    regeneration: false,
    diversity: false,
    autoMarkHold: true,
  };
}

export function factoryModulator(): HalSimulatedModulator {
  return { ...factoryChannel(), mute: false };
}
