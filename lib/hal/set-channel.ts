import { isDeepStrictEqual } from "node:util";
import { RadioError } from "../core/errors";
import { notShown } from "./answer";
import { controlCommands, optionCommand, packLines, toneCommands } from "./codec/commands";
import type { HalChannels, HalChannelStatus } from "./codec/status";
import { askChannels, readChannels } from "./readings";
import type { HalSession } from "./session";
import { type Change, type HalChannelOptions, OPTIONS_OF } from "./settings";
import { givenTones, resolveTones, tonesOf } from "./tones";
import type { HalSide } from "./values";

type Values = Readonly<Record<string, unknown>>;

interface Plan {
  readonly side: HalSide;
  readonly commands: readonly string[];
  /** What the status must show afterwards. */
  readonly wanted: Values;
}

function planFor(change: Change, present: HalChannelStatus): Plan {
  const side = present.channel;
  const pair = givenTones(change.tones).length > 0 && resolveTones(change.tones, present);
  const options = OPTIONS_OF[side].flatMap(
    (name): [keyof HalChannelOptions, HalChannelOptions[keyof HalChannelOptions]][] => {
      const value = change.options[name];
      return value === undefined ? [] : [[name, value]];
    },
  );
  return {
    side,
    commands: [
      ...(pair ? toneCommands(present, pair) : []),
      ...options.map(([name, value]) => optionCommand(name, value)),
    ],
    wanted: { ...(pair && tonesOf(pair)), ...Object.fromEntries(options) },
  };
}

/** A field that the status does not show confirms nothing. */
function requireShown({ unit, channel, unread }: HalChannelStatus, names: readonly string[]): void {
  const missing = names.filter((name) => unread?.includes(name));
  if (missing.length > 0)
    throw notShown(
      unit,
      missing.map((name) => `${channel} ${name}`),
    );
}

function differences(status: HalChannelStatus, wanted: Values): string[] {
  requireShown(status, Object.keys(wanted));
  return Object.entries(status)
    .filter(([name, value]) => name in wanted && value !== null && value !== wanted[name])
    .map(([name, value]) => `${status.channel} ${name} is ${value}, not ${String(wanted[name])}`);
}

function verify(unit: number, found: readonly string[]): void {
  if (found.length === 0) return;
  const message = `ST-8000A unit ${unit} did not take every setting: ${found.join("; ")}.`;
  throw new RadioError("REJECTED", message);
}

function verifyPlans(unit: number, plans: readonly Plan[], channels: HalChannels): HalChannels {
  verify(
    unit,
    plans.flatMap(({ side, wanted }) => differences(channels[side], wanted)),
  );
  return channels;
}

export async function setChannel(session: HalSession, change: Change): Promise<HalChannels> {
  const { unit } = change;
  let before = await askChannels(session, unit, controlCommands(unit));
  // A single tone value is completed from the modem's own, so those must be read without error.
  if (givenTones(change.tones).length === 1) {
    before = await readChannels(session, unit);
    for (const side of change.sides) requireShown(before[side], ["mark", "space"]);
  }

  const plans = change.sides.map((side) => planFor(change, before[side]));
  const commandLines = packLines(unit, plans);
  let after = before;
  for (const commandLine of commandLines) {
    const due = commandLine === commandLines.at(-1) ? plans : [];
    after = await session.ask(
      unit,
      commandLine,
      ({ channels }) => channels && verifyPlans(unit, due, channels),
    );
  }

  const expected = plans.reduce<Values>(
    (channels, { side, wanted }) => ({ ...channels, [side]: { ...before[side], ...wanted } }),
    { ...before },
  );
  session.state.noteReading(`${unit} channels`, after);
  if (isDeepStrictEqual(after, expected)) return after;
  return verifyPlans(unit, plans, await readChannels(session, unit));
}

/** Copies one channel to the other with P1 or P2 (manual 4.3), and reads the copy back. */
export async function copyChannel(
  session: HalSession,
  unit: number,
  from: HalSide,
): Promise<HalChannels> {
  await askChannels(session, unit, `${controlCommands(unit)}P${from === "demodulator" ? 1 : 2}`);
  const channels = await readChannels(session, unit);
  const { mark, space, baud } = channels[from];
  requireShown(channels[from], ["mark", "space", "baud"]);
  const copy = channels[from === "demodulator" ? "modulator" : "demodulator"];
  verify(unit, differences(copy, { mark, space, baud }));
  return channels;
}
