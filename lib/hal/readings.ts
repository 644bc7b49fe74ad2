import { addressOf, readBoth, TAKE_CONTROL } from "./codec/commands";
import type { HalChannels } from "./codec/status";
import type { HalSession } from "./session";
import { garbled } from "./answer";

const MOST_READINGS = 4;

/** No answer has a checksum, so one that differs from the last is believed only once it repeats. */
export async function readUntilStable<T>(
  { bus }: HalSession,
  unit: number,
  subject: string,
  read: () => Promise<T>,
): Promise<T> {
  for (let count = 0; count < MOST_READINGS; count++) {
    const reading = await read();
    if (bus.repeats(`${unit} ${subject}`, reading)) return reading;
  }
  throw garbled(unit);
}

/** Sends `commands`, then reads both channels, once. */
export function askChannels(talk: HalSession, unit: number, commands = ""): Promise<HalChannels> {
  const line = addressOf(unit) + commands + readBoth(unit, "demodulator");
  return talk.ask(unit, line, (reply) => reply.channels);
}

export function readChannels(talk: HalSession, unit: number): Promise<HalChannels> {
  return readUntilStable(talk, unit, "channels", () => askChannels(talk, unit));
}

/** A report has no end mark, so a status is asked for behind it. */
export function askReport<T>(
  talk: HalSession,
  unit: number,
  command: string,
  parse: (lines: readonly string[]) => T | undefined,
): Promise<T> {
  return talk.ask(unit, `${addressOf(unit)}${command}G`, (reply) => parse(reply.lines));
}

export async function takeControl(talk: HalSession, unit: number): Promise<void> {
  await talk.ask(unit, `${addressOf(unit)}${TAKE_CONTROL}G`, (reply) => reply.status);
}

/** A second knock is for a unit whose first was lost to noise. */
export async function isPresent(talk: HalSession, unit: number): Promise<boolean> {
  for (let knocks = 0; knocks < 2; knocks++) {
    const reply = await talk.knock(unit);
    if (reply.status) return true;
    if (!reply.isSilent) talk.bus.unsettled = true;
  }
  return false;
}
