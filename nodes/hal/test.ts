import { keysOf, parseChoice } from "../../lib/core/values";
import type { HalSelfTestProgress, HalSelfTestReport, HalTest, HalTestStatus } from "../../lib/hal";
import { DEFAULT_TEST_SECONDS, HAL_TESTS, HAL_UNITS, transmitterOf } from "../../lib/hal/values";
import { actionNode, maxSecondsField, words } from "../framework";
import { connection } from "./connection";
import { onUnit, unit } from "./unit";

const NUMBERS = { ...HAL_TESTS, stop: 0 };

type Result = { readonly unit: number; readonly test: HalTest | "stop" } & (
  HalSelfTestReport | Partial<Omit<HalTestStatus, "test">>
);

/** Also takes the manual's names, `T0` to `T7`. */
function parseTest(value: unknown, name: string): keyof typeof NUMBERS {
  const asCommand = typeof value === "string" ? value.trim().toUpperCase() : "";
  const numbered = keysOf(NUMBERS).find((test) => `T${NUMBERS[test]}` === asCommand);
  return numbered ?? parseChoice(value, name, keysOf(NUMBERS));
}

function summary(result: Result): string {
  if (!("passed" in result)) return result.active ? `${result.test} test running` : "stopped";
  return result.passed ? "self-test passed" : words("self-test FAILED", result.failed.join(", "));
}

/** For each deployed node, the transmitter of the last test that it started. */
const lastStarted = new WeakMap<object, string>();

export const test = actionNode({
  type: "hal-test",
  connection,
  main: "test",
  transmitters: HAL_UNITS.map(transmitterOf),
  fields: {
    test: {
      label: "Test",
      help: "The test to run. The manual's `T0` to `T7` are taken too.",
      parse: parseTest,
      choices: keysOf(NUMBERS),
      required: true,
    },
    unit,
    maxSeconds: {
      ...maxSecondsField(DEFAULT_TEST_SECONDS),
      help: "The test is ended after this time, from 0.1 to 3600.",
      showWhen: (form) => form.value("test") !== "stop",
      unusedWhen: ({ test }) => test === "stop",
    },
  },
  input: "test",
  output: "report",
  label(form) {
    const name = form.value("test") || "modem";
    return words(name, name !== "self-test" && "test", onUnit(form));
  },
  start(context) {
    const stopListening = context.driver.on("released", ({ transmitter, reason }) => {
      if (transmitter !== lastStarted.get(context)) return;
      lastStarted.delete(context);
      context.show(reason === "time-limit" ? "stopped at the time limit" : "stopped");
    });
    context.onClose(stopListening);
  },
  async run({ test, unit, maxSeconds }, context): Promise<Result> {
    const { driver, signal, show } = context;
    if (test === "stop") {
      await driver.stopTest(unit);
      return { unit, test, active: false };
    }
    if (test === "self-test") {
      show("self-test", "busy");
      const onProgress = ({ done, total, name }: HalSelfTestProgress): void =>
        show(`self-test ${done}/${total}: ${name}`, "busy");
      return { unit, test, ...(await driver.selfTest(unit, { maxSeconds, signal, onProgress })) };
    }
    const { active, message } = await driver.startTest(unit, test, { maxSeconds, signal });
    lastStarted.set(context, transmitterOf(unit));
    return { unit, test, active, message };
  },
  summary,
  isBad: (result) => "passed" in result && !result.passed,
});
