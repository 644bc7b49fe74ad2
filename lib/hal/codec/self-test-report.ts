import { compact } from "./fields";

export interface HalSelfTestStep {
  /** "1" to "9", then "A" to "C". */
  readonly id: string;
  readonly name: string;
  readonly passed: boolean;
}

export interface HalSelfTestReport {
  readonly passed: boolean;
  readonly tests: readonly HalSelfTestStep[];
  /** The names of the tests that failed. */
  readonly failed: readonly string[];
  /** The modem's closing line, if it sent one. */
  readonly summary: string | null;
}

export const SELF_TEST_STEPS = 12;

const STEP = /^\s*([1-9A-F])\s*(?:\.\s*)+([A-Z][^.]*)\.+(.*)$/i;
const RESULT = /^\W*(PASS|OK\b|FAIL)/i;

/** Gathers the answer to T1 (manual 4.5) line by line. The manual shows only one that passes. */
export class SelfTestReader {
  private readonly steps = new Map<string, HalSelfTestStep>();
  /** A step's result comes when it has run, so another unit's answer may get in between. */
  private running: Omit<HalSelfTestStep, "passed"> | undefined;
  /** The steps that were named, also those with a result such as SKIPPED that is not known. */
  private readonly named = new Set<number>();
  private summary: string | null = null;

  get hasEnded(): boolean {
    return this.summary !== null;
  }

  get hasAllSteps(): boolean {
    return this.steps.size >= SELF_TEST_STEPS;
  }

  /** Returns the step that this line finishes. */
  read(line: string): HalSelfTestStep | undefined {
    const [, id, name, rest = line] = STEP.exec(line) ?? [];
    if (id && name) {
      this.running = { id: id.toUpperCase(), name: name.trim() };
      this.named.add(parseInt(id, 16));
    } else if (/ST-?8000.*(?:PASS|FAIL)/.test(compact(line))) this.summary = line.trim();

    const result = RESULT.exec(rest)?.[1];
    if (!result || !this.running) return undefined;
    const step = { ...this.running, passed: result.toUpperCase() !== "FAIL" };
    this.running = undefined;
    this.steps.set(step.id, step);
    return step;
  }

  /**
   * One failed step is enough for a report, but a pass needs the closing line and every step. Where
   * the steps differ from the manual's, none may be missing, and that line must say PASSED ALL.
   */
  report(): HalSelfTestReport | undefined {
    const { summary } = this;
    const tests = [...this.steps.values()];
    const failed = tests.filter((step) => !step.passed).map((step) => step.name);
    const passed = failed.length === 0 && !/FAIL/i.test(summary ?? "");
    const isUnbroken = tests.length > 0 && Math.max(...this.named) === this.named.size;
    const isWhole = this.hasAllSteps || (isUnbroken && /PASSEDALL/.test(compact(summary ?? "")));
    if (passed && !(this.hasEnded && isWhole)) return undefined;
    return { passed, tests, failed, summary };
  }
}
