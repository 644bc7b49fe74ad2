import { garbled } from "./answer";
import { addressOf, readBoth, TAKE_CONTROL } from "./codec/commands";
import type { HalChannels } from "./codec/status";
import type { HalSession } from "./session";

const MOST_READINGS = 4;

/** No answer has a checksum, so one that differs from the last is believed only once it repeats. */
export async function readUntilStable<T>(
  { state }: HalSession,
  unit: number,
  subject: string,
  read: () => Promise<T>,
): Promise<T> {
  for (let count = 0; count < MOST_READINGS; count++) {
    const reading = await read();
    if (state.noteReading(`${unit} ${subject}`, reading)) return reading;
  }
  throw garbled(unit);
}

/** Sends `commands`, then reads both channels, once. */
export function askChannels(
  session: HalSession,
  unit: number,
  commands = "",
): Promise<HalChannels> {
  const commandLine = addressOf(unit) + commands + readBoth(unit, "demodulator");
  return session.ask(unit, commandLine, (answer) => answer.channels);
}

export function readChannels(session: HalSession, unit: number): Promise<HalChannels> {
  return readUntilStable(session, unit, "channels", () => askChannels(session, unit));
}

/** A report has no end mark, so a status is asked for behind it. */
export function askReport<T>(
  session: HalSession,
  unit: number,
  command: string,
  parse: (lines: readonly string[]) => T | undefined,
): Promise<T> {
  return session.ask(unit, `${addressOf(unit)}${command}G`, (answer) => parse(answer.lines));
}

export async function takeControl(session: HalSession, unit: number): Promise<void> {
  await session.tell(unit, TAKE_CONTROL);
}

/** The unit is asked twice, since noise may destroy one question or its answer. */
export async function isPresent(session: HalSession, unit: number): Promise<boolean> {
  for (let tries = 0; tries < 2; tries++) {
    const answer = await session.askIfPresent(unit);
    if (answer.status) return true;
    if (!answer.isSilent) session.state.markOutOfStep();
  }
  return false;
}
