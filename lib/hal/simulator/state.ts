/** What both channels of a modem have. Tones are in Hz. */
export interface ChannelState {
  mark: number;
  space: number;
  baud: number;
  polarity: "normal" | "reverse";
  hold: boolean;
  /** Set by `E1`. While it is off, a tone that is entered is rounded down to whole hertz. */
  halfHertz: boolean;
}

export interface DemodulatorState extends ChannelState {
  mode: "fsk" | "mark-only" | "space-only";
  /** The bits of an asynchronous character, or 0 for synchronous data. */
  wordLength: number;
  regeneration: boolean;
  diversity: boolean;
  autoMarkHold: boolean;
}

export interface ModulatorState extends ChannelState {
  mute: boolean;
}

export type Side = "demodulator" | "modulator";

/** What `G4` reports while no loopback runs. */
export interface SignalState {
  levelDbm: number;
  lossOfSignal: boolean;
  txd: "mark" | "space";
  rxd: "mark" | "space";
  rts: boolean;
}

export type Switch = "keyline-delay" | "rate" | "unit";

/** The tests that run until `T0`, by their number. */
export const STEADY_TESTS = {
  2: "mark",
  3: "space",
  4: "alternating",
  5: "loopback-0",
  6: "loopback-20",
  7: "loopback-45",
} as const;

export type SteadyTest = (typeof STEADY_TESTS)[keyof typeof STEADY_TESTS];

export type ModemError = "0" | "1" | "2" | "4" | "5" | "6" | "7" | "8" | "9" | "H";

/**
 * A modem's memory. Assigning to a field simulates a change made at the keypad, or from another
 * terminal.
 */
export class ModemState {
  demodulator: DemodulatorState = factoryDemodulator();
  modulator: ModulatorState = factoryModulator();
  /** False is LOCAL, where every command that changes something gets error 4, except `R`. */
  remote = true;
  echo = false;
  format: "short" | "long" = "short";
  display: "mark-space" | "center-shift" = "mark-space";
  /** The channel that the last `Cxx` chose, if it is one of this modem's. */
  selected: Side | undefined;
  /** The running test. It is the only field that a loss of power clears. */
  test: SteadyTest | "self-test" | undefined;
  signal: SignalState = {
    levelDbm: -10,
    lossOfSignal: false,
    txd: "mark",
    rxd: "mark",
    rts: false,
  };
  /** The switches that `G3` marks as invalid. */
  invalidSwitches: Switch[] = [];
  /** The steps of the self-test that fail, by their labels: `"1"` to `"9"` and `"A"` to `"C"`. */
  failingSteps: string[] = [];

  constructor(readonly unit: number) {}

  channelNumber(side: Side): number {
    return this.unit * 2 - (side === "demodulator" ? 1 : 0);
  }
}

// The manual does not list the factory settings. These are the ones of its examples.
function factoryChannel(): ChannelState {
  return { mark: 1575, space: 2425, baud: 50, polarity: "normal", hold: false, halfHertz: false };
}

export function factoryDemodulator(): DemodulatorState {
  return {
    ...factoryChannel(),
    mode: "fsk",
    wordLength: 5,
    regeneration: false,
    diversity: false,
    autoMarkHold: true,
  };
}

export function factoryModulator(): ModulatorState {
  return { ...factoryChannel(), mute: false };
}
