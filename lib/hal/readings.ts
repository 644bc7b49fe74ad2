import { hasCode } from "../core/errors";
import { readUntilAlike } from "../link/alike-readings";
import { GaveWay } from "../link/exchange";
import { garbled } from "./answer";
import { addressOf, controlCommands, readBoth } from "./codec/commands";
import type { HalPartlyRead } from "./codec/fields";
import { parseHelp } from "./codec/replies";
import type { HalChannels } from "./codec/status";
import type { HalSession } from "./session";
import { HAL_UNITS } from "./values";

const MOST_READINGS = 4;
const MOST_READINGS_WITH_GAPS = 5;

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

/** A reading with fields that cannot be read is believed once it repeats with the same gaps. */
function readDespiteGaps<T>(
  { state }: HalSession,
  unit: number,
  subject: string,
  read: () => Promise<T>,
  partsOf: (reading: T) => readonly HalPartlyRead[],
): Promise<T> {
  const usualGaps = `${unit} gaps in ${subject}`;
  return readUntilAlike(read, {
    mostReadings: MOST_READINGS_WITH_GAPS,
    oddityOf(reading) {
      const unread = partsOf(reading).map((part) => part.unread ?? []);
      const gaps = JSON.stringify(unread);
      return unread.flat().length === 0 || state.hasReading(usualGaps, gaps) ? undefined : gaps;
    },
    learn: (gaps) => void state.noteReading(usualGaps, gaps),
    failure: () => garbled(unit),
  });
}

/** Sends `commands`, which begin with an address, then reads both channels, once. */
export function askChannels(
  session: HalSession,
  unit: number,
  commands = addressOf(unit),
): Promise<HalChannels> {
  const commandLine = commands + readBoth(unit, "demodulator");
  return session.ask(unit, commandLine, (answer) => answer.channels);
}

export function readChannels(session: HalSession, unit: number): Promise<HalChannels> {
  const ask = (): Promise<HalChannels> => askChannels(session, unit);
  return readUntilStable(session, unit, "channels", () =>
    readDespiteGaps(session, unit, "channels", ask, (both) => [both.demodulator, both.modulator]),
  );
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

/** Reads a report of `NAME = VALUE` lines, as far as it can be understood. */
export function readReport<T extends HalPartlyRead>(
  session: HalSession,
  unit: number,
  command: string,
  parse: (lines: readonly string[]) => T | undefined,
): Promise<T> {
  const ask = (): Promise<T> => askReport(session, unit, command, parse);
  return readDespiteGaps(session, unit, command, ask, (report) => [report]);
}

/** A page that lacks the manual's heading or closing note is believed once it repeats. */
export async function readHelp(session: HalSession, unit: number, page: number): Promise<string> {
  const command = `L${page}`;
  try {
    return await askReport(session, unit, command, (lines) => parseHelp(lines, page));
  } catch (error) {
    if (!hasCode(error, "PROTOCOL")) throw error;
    const asItIs = (lines: readonly string[]): string | undefined =>
      lines.join("\n").trim() || undefined;
    return readUntilStable(session, unit, command, () => askReport(session, unit, command, asItIs));
  }
}

export async function takeControl(session: HalSession, unit: number): Promise<void> {
  await session.tell(unit, controlCommands(unit));
}

/** The unit is asked twice, since noise may destroy one question or its answer. */
export async function lookFor(session: HalSession, unit: number): Promise<void> {
  for (let tries = 0; tries < 2; tries++) {
    const answer = await session.askIfPresent(unit);
    if (answer.status) return;
    if (!answer.isSilent) session.state.markOutOfStep();
  }
}

/**
 * Ends a search for units that began at `since`, and returns those that have answered. A late one
 * may not have done so yet, so a last question is asked, whose answer comes after all others.
 */
export async function unitsFound(session: HalSession, since: number): Promise<number[]> {
  const { state } = session;
  const found = (): number[] => HAL_UNITS.filter((unit) => state.wasHeardSince(unit, since));
  await session.getInStep(state.likeliestUnit).catch((error: unknown) => {
    if (error instanceof GaveWay || !hasCode(error, "TIMEOUT") || found().length > 0) throw error;
    session.exchange.check();
  });
  return found();
}
