import { type Clock, systemClock } from "../core/clock";
import { invalidInput } from "../core/errors";
import { isBlank, parseChoice, parseNumber, quote, refuseMissing } from "../core/values";
import { parseDirectory } from "../outbox/folder";
import { type AlarmPosition, parsePosition } from "./position";
import { ALARM_CHOICES, ALARM_DEFAULTS, type AlarmChoice, REPEAT_RANGE } from "./values";

export interface AlarmsOptions {
  /** A folder for these alarms alone, which is made when it is needed. Required. */
  readonly directory: string;
  /** What raises an alarm. Default: `distress`, `emergency`, `navtex`, `damaged` and `deaf`. */
  readonly raiseOn?: readonly AlarmChoice[] | undefined;
  /** How often `siren` is repeated while it is true, or 0 for never. Default: 30. */
  readonly repeatSeconds?: number | undefined;
  /** The own station's, for range and bearing, also as `50 09.1N 005 03.9W`. Default: none. */
  readonly position?: AlarmPosition | string | undefined;
  /** The source of time and timers. Default: the system's clock. */
  readonly clock?: Clock | undefined;
}

/** The options after checking. */
export interface Setup {
  readonly directory: string;
  readonly raiseOn: readonly AlarmChoice[];
  readonly repeatMs: number;
  readonly position: AlarmPosition | null;
  readonly clock: Clock;
}

export function parseSetup(options: AlarmsOptions): Setup {
  refuseMissing(options, "options", "an object with a directory");
  const raiseOn: unknown = options.raiseOn ?? ALARM_DEFAULTS.raiseOn;
  if (!Array.isArray(raiseOn))
    throw invalidInput(`raiseOn must be an array, not ${quote(raiseOn)}`);
  const repeatSeconds = options.repeatSeconds ?? ALARM_DEFAULTS.repeatSeconds;
  return {
    directory: parseDirectory(options.directory),
    raiseOn: raiseOn.map((choice) => parseChoice(choice, "raiseOn", ALARM_CHOICES)),
    repeatMs: parseNumber(repeatSeconds, "repeatSeconds", REPEAT_RANGE) * 1000,
    position: isBlank(options.position) ? null : parsePosition(options.position),
    clock: options.clock ?? systemClock,
  };
}
