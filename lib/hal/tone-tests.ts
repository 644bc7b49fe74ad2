import { RadioError } from "../core/errors";
import { addressOf, TAKE_CONTROL } from "./codec/commands";
import { type HalTestStatus, lastTestStatus } from "./codec/replies";
import { type HalSession, PATIENCE_MS } from "./session";
import { askReport, takeControl } from "./readings";
import { garbled } from "./answer";
import { HAL_TONE_TESTS, type HalToneTest } from "./values";

/** The manual shows the answer to T only during a test, but the last line of G4 also without. */
async function askTest(talk: HalSession, unit: number, commands: string): Promise<HalTestStatus> {
  const line = `${addressOf(unit)}${commands}TG`;
  const status = await talk.ask(unit, line, ({ lines }) => lastTestStatus(lines) ?? null);
  return status ?? askReport(talk, unit, "G4", lastTestStatus);
}

export function readTest(talk: HalSession, unit: number): Promise<HalTestStatus> {
  return askTest(talk, unit, "");
}

/** Succeeds only when the unit itself says that no test is active. */
export async function stopTests(talk: HalSession, unit: number): Promise<void> {
  const stop = `${TAKE_CONTROL}T0`;
  // The confirmation can wait for a sign of life. The command cannot.
  if (talk.bus.silent.has(unit)) talk.send(addressOf(unit) + stop);
  let status = await askTest(talk, unit, stop);
  if (status.active) status = await askTest(talk, unit, stop);
  if (status.active) {
    throw new RadioError("REJECTED", `ST-8000A unit ${unit} did not stop: ${status.message}`);
  }
}

export function startTones(
  talk: HalSession,
  unit: number,
  test: HalToneTest,
): Promise<HalTestStatus> {
  const line = `${addressOf(unit, "modulator")}R1T0T${HAL_TONE_TESTS[test]}G`;
  const confirmed = ({ lines }: { lines: string[] }): HalTestStatus | undefined => {
    const status = lastTestStatus(lines);
    return status?.test === test ? status : undefined;
  };
  return talk.ask(unit, line, confirmed, { once: true });
}

/** The manual does not show the menu. It may wait for a choice, so it is left again with T0. */
export async function readTestMenu(talk: HalSession, unit: number): Promise<string> {
  await takeControl(talk, unit);
  await talk.getInStep();
  talk.send(`${addressOf(unit)}T9`);
  const lines: string[] = [];
  for await (const { text } of talk.listen(PATIENCE_MS.answer)) lines.push(text);
  await stopTests(talk, unit);
  if (lines.length === 0) throw garbled(unit);
  return lines.join("\n").trim();
}
