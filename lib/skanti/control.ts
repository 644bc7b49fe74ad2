import { keysOf } from "../core/values";
import {
  NOT_WHILE_KEYED,
  RETUNING,
  SETTINGS_CHANGED,
  settingsOf,
  type SkantiCommand,
  type SkantiCommandValues,
} from "./control-values";
import type { Scanner } from "./scanner";
import type { SkantiState } from "./state";
import { isReadBack, type TuningRules } from "./tuning-rules";
import type { SkantiSettings } from "./types";
import type { Job, Dialect } from "./dialect";

export interface SkantiControlResult extends SkantiSettings {
  readonly command: SkantiCommand;
  readonly value?: string | number;
  /** Whether the radio has reported the outcome, and not only taken the command. */
  readonly readBack: boolean;
}

interface Parts {
  readonly station: SkantiState;
  readonly unit: Dialect;
  readonly tuner: TuningRules;
  readonly scanner: Scanner;
}

/** The job for one control command, under the rules for whatever moves the frequency. */
export function runControl<Command extends SkantiCommand>(
  { station, unit, tuner, scanner }: Parts,
  command: Command,
  value: SkantiCommandValues[Command],
): Job<SkantiControlResult> {
  const job = unit.control(command, value);
  const retunes = RETUNING.includes(command);
  return async (exchange) => {
    if (NOT_WHILE_KEYED.includes(command)) station.refuseWhileKeyed(`The ${command} command`);
    const listensOnly =
      command === "fast-select" && value === 500 && !(await tuner.hasMfFilter(exchange));
    if (retunes) scanner.end();
    const affected = SETTINGS_CHANGED[command] ?? [];
    for (const name of affected) delete station.commanded[name];
    const outcome = await (retunes ? tuner.retune(exchange, job) : job(exchange));

    const wanted = settingsOf(command, value);
    if (listensOnly) delete wanted.txFrequency;
    tuner.note(wanted);
    if (listensOnly) tuner.noteListening();
    // A step has no value of its own to compare, so the result has what it led to.
    const [stepped] = keysOf(wanted).length === 0 ? affected : [];
    const reached = stepped && outcome.readBack?.[stepped];
    return {
      command,
      ...(value !== null && { value }),
      ...(stepped && reached !== undefined && { [stepped]: reached }),
      readBack: reached !== undefined || isReadBack(wanted, outcome),
    };
  };
}
