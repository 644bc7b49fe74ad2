import type { Cancel } from "../../core/clock";
import { digits } from "./cu-replies";
import { SELF_TEST_MS, SELF_TESTS } from "./simulator";

const SECOND_FUNCTIONS = [200, 201, 202, 203, 244, 246, 247] as const;

/** The number of a second function that the simulator has (manual 4.6.3 to 4.6.6). */
export type SkantiSimulatedSecondFunction = (typeof SECOND_FUNCTIONS)[number];

/** All the keys that open each second function, such as `{ 246: "~246\r" }`. */
export type SkantiSimulatedSecondFunctionKeys = Readonly<
  Partial<Record<SkantiSimulatedSecondFunction, string>>
>;

/** Holds keys back for as long as they may be the start of a second function. */
export class SecondFunctionMatcher {
  private held = "";

  constructor(private readonly sequences: SkantiSimulatedSecondFunctionKeys) {}

  get inSyntax(): boolean {
    return this.held !== "";
  }

  /** Returns the function that the key completes, or else the keys that prove to be ordinary. */
  press(key: string): SkantiSimulatedSecondFunction | string {
    const keys = this.held + key;
    const opened = SECOND_FUNCTIONS.find((number) => this.sequences[number] === keys);
    const mayOpen = SECOND_FUNCTIONS.some((number) => this.sequences[number]?.startsWith(keys));
    this.held = mayOpen && !opened ? keys : "";
    return opened ?? (mayOpen ? "" : keys);
  }

  reset(): void {
    this.held = "";
  }
}

export interface SelfTestUnit {
  resultOf(test: number): number;
  reply(text: string, done: () => void): void;
  after(ms: number, action: () => void): Cancel;
  finished(): void;
}

/**
 * The self-test of manual 4.6.3. The manual shows only an automatic run that passes. Here, an
 * automatic run stops at the test that fails, with the error code in place of the total result.
 */
export function runSelfTest(unit: SelfTestUnit, first: number, manual: boolean): Cancel {
  let cancelTest: Cancel | undefined;
  const start = (test: number): void =>
    unit.reply(`*${digits(test, 2)}`, () => {
      cancelTest = unit.after(SELF_TEST_MS, () => report(test));
    });
  const report = (test: number): void => {
    const result = unit.resultOf(test);
    if (test === SELF_TESTS || (result !== 0 && !manual)) {
      unit.reply(`${digits(result, 2)}>`, () => unit.finished());
    } else if (manual) {
      unit.reply(digits(result, 2), () => start(test + 1));
    } else {
      start(test + 1);
    }
  };
  start(first);
  return () => cancelTest?.();
}
