import { RULE, TITLE } from "./reports";

const STEPS: Readonly<Record<string, string>> = {
  1: "Timer Frequency Test....",
  2: "EPROM Memory Test.....",
  3: "RAM Memory Test.....",
  4: "EEPROM Memory Test.....",
  5: "Display Test.....",
  6: "Loopback Test #1.....",
  7: "Loopback Test #2.....",
  8: "Loopback Test #3.....",
  9: "Loopback Test #4.....",
  A: "Loopback Test #5.....",
  B: "Remote Port Test.....",
  C: "Deadman Timer Test.....",
};

const PORT_STEP = "B";
const PORT_PATTERN = "THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG'S BACK 0123456789";

/**
 * The report of the manual's Table 4.10, in parts. Each part ends after a step's name, where the
 * modem pauses to run that step.
 */
export function selfTestReport(failingSteps: readonly string[], newline: string): string[] {
  const parts: string[] = [];
  let text = [TITLE, "BUILT-IN-TEST (BIT) SUMMARY", RULE, ""].join(newline);
  let failed = false;
  for (const [label, name] of Object.entries(STEPS)) {
    const start = `${label} .. ${name}`;
    const fails = failingSteps.includes(label);
    failed ||= fails;
    parts.push(text + start);
    text = label === PORT_STEP ? ["", PORT_PATTERN, PORT_PATTERN, start].join(newline) : "";
    text += ` ${fails ? "FAILED" : "PASSED"}${newline}`;
  }
  // The manual shows no failure, so its wording is a guess.
  const verdict = failed ? "ST-8000A FAILED ONE OR MORE TESTS." : "ST-8000A PASSED ALL TESTS.";
  return [...parts, text + newline + verdict + newline];
}
