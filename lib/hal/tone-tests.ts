import { RadioError } from "../core/errors";
import { garbled } from "./answer";
import { addressOf, controlCommands, remoteCommands } from "./codec/commands";
import { type HalTestStatus, lastTestStatus } from "./codec/replies";
import { askReport, takeControl } from "./readings";
import { type HalSession, PATIENCE_MS } from "./session";
import { HAL_TONE_TESTS, type HalToneTest } from "./values";

/**
 * The manual shows an answer to T only while a test runs. If T gets none, G4 is asked, as its
 * report ends with the test status in either case (manual 4.4.5 and 4.5).
 */
async function askTest(session: HalSession, unit: number, stop?: string): Promise<HalTestStatus> {
  const commandLine = `${stop ?? addressOf(unit)}TG`;
  // A unit whose answers are lost or late may still hear, so a stop does not wait for those.
  const status = await session.ask(
    unit,
    commandLine,
    ({ lines }) => lastTestStatus(lines) ?? null,
    {
      ahead: stop,
    },
  );
  return status ?? askReport(session, unit, "G4", lastTestStatus);
}

export function readTest(session: HalSession, unit: number): Promise<HalTestStatus> {
  return askTest(session, unit);
}

export function stopCommands(unit: number): string {
  return `${controlCommands(unit)}T0`;
}

/** Succeeds only when the unit says, in its answer to this very stop, that no test is active. */
export async function stopTests(session: HalSession, unit: number): Promise<void> {
  const stop = stopCommands(unit);
  let status = await askTest(session, unit, stop);
  if (status.active) status = await askTest(session, unit, stop);
  if (status.active) {
    throw new RadioError("REJECTED", `ST-8000A unit ${unit} did not stop: ${status.message}`);
  }
}

export function startTones(
  session: HalSession,
  unit: number,
  test: HalToneTest,
): Promise<HalTestStatus> {
  const commandLine = `${remoteCommands(unit, true, "modulator")}T0T${HAL_TONE_TESTS[test]}G`;
  const confirmed = ({ lines }: { lines: string[] }): HalTestStatus | undefined => {
    const status = lastTestStatus(lines);
    return status?.test === test ? status : undefined;
  };
  return session.ask(unit, commandLine, confirmed, { once: true });
}

/** The manual does not show the menu. It may wait for a choice, so it is left again with T0. */
export async function readTestMenu(session: HalSession, unit: number): Promise<string> {
  await takeControl(session, unit);
  await session.getInStep(unit);
  session.send(`${addressOf(unit)}T9`);
  const lines: string[] = [];
  for await (const { text } of session.listen(PATIENCE_MS.answer)) lines.push(text);
  await stopTests(session, unit);
  if (lines.length === 0) throw garbled(unit);
  return lines.join("\n").trim();
}
