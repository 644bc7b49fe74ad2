import { invalidInput } from "../../../lib/core/errors";
import type { Frequency } from "../../../lib/core/frequency";
import { isBlank, isPlainObject, parseNumber } from "../../../lib/core/values";
import type { OptoScanner } from "../../../lib/opto";
import { parseLockoutSeconds } from "../../../lib/opto/values";
import type { Message } from "../../framework";

type Given = Readonly<Record<string, unknown>>;

/** Returns the frequency that the command has acted on, if there is one. */
type Obey = (scanner: OptoScanner, given: Given) => number | void;

/** The scanner refuses a value of any other type, here and in `banksIn`. */
function channelIn({ frequency, name, value }: Given): Frequency | undefined {
  return [frequency, value, name].find((each) => !isBlank(each)) as Frequency | undefined;
}

function banksIn({ banks, bank, value }: Given): string | string[] | undefined {
  // The empty name is a value here, since it stands for the channels that are in no bank.
  return (banks ?? value ?? bank ?? undefined) as string | string[] | undefined;
}

function secondsIn({ seconds, minutes }: Given): number | undefined {
  if (!isBlank(seconds)) return parseLockoutSeconds(seconds);
  if (isBlank(minutes)) return undefined;
  return 60 * parseNumber(minutes, "minutes", { min: 0.01, max: 525_600 });
}

function switchBanks(on: boolean): Obey {
  return (scanner, given) => {
    const banks = banksIn(given);
    if (banks === undefined) throw invalidInput("bank is missing. Send it as msg.payload.bank.");
    scanner.switchBanks(banks, on);
  };
}

/** The commands that steer a scan, and are all answered alike. */
export const STEERING = {
  hold: (scanner, given) => scanner.hold(channelIn(given)),
  resume: (scanner) => scanner.resume(),
  skip: (scanner) => scanner.skip(),
  next: (scanner) => scanner.next(),
  previous: (scanner) => scanner.previous(),
  lockout: (scanner, given) => scanner.lockout(channelIn(given), { seconds: secondsIn(given) }),
  unlock: (scanner, given) => scanner.unlock(channelIn(given)),
  banks(scanner, given) {
    const banks = banksIn(given);
    if (banks !== undefined) scanner.selectBanks(banks);
  },
  "bank-on": switchBanks(true),
  "bank-off": switchBanks(false),
} as const satisfies Record<string, Obey>;

export type ScanCommand = "start" | "stop" | "activity" | keyof typeof STEERING;

export const COMMANDS = ["start", "stop", ...Object.keys(STEERING), "activity"] as ScanCommand[];

export function commandIn(value: unknown): ScanCommand | undefined {
  const word = typeof value === "string" && value.length < 20 && value.trim().toLowerCase();
  return COMMANDS.find((command) => command === word);
}

/** Only a start needs the fields, so a template that another command leaves blank is no error. */
export function startsNoScan(_earlier: unknown, { payload }: Message): boolean {
  return (commandIn(isPlainObject(payload) ? payload.command : payload) ?? "start") !== "start";
}

export function answerTo(command: ScanCommand, scanner: OptoScanner, frequency?: number): object {
  const { state, lockouts, timedLockouts, banks, channel } = scanner;
  const name = channel?.frequency === frequency && channel?.name;
  return {
    command,
    state,
    frequency: frequency ?? null,
    lockouts,
    ...(name && { name }),
    ...(timedLockouts.length > 0 && { timedLockouts }),
    ...((banks.length > 0 || command === "banks") && { banks }),
  };
}
