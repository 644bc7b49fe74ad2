import { keysOf } from "../core/values";
import { endAlarmTest } from "./alarm-test";
import {
  NOT_WHILE_KEYED,
  RETUNING,
  SETTINGS_CHANGED,
  settingsOf,
  type SkantiCommand,
  type SkantiCommandValues,
} from "./control-values";
import type { Dialect, Job, SkantiLink } from "./dialect";
import { refuseWhileKeyed } from "./errors";
import type { Scanner } from "./scanner";
import type { SkantiState } from "./state";
import { isReadBack, type TuningRules } from "./tuning-rules";
import type { SkantiSettings } from "./types";

export interface SkantiControlResult extends SkantiSettings {
  readonly command: SkantiCommand;
  readonly value?: string | number;
  /** Whether the radio has reported the outcome, and not only taken the command. */
  readonly readBack: boolean;
}

interface Parts {
  readonly link: SkantiLink;
  readonly state: SkantiState;
  readonly dialect: Dialect;
  readonly tuningRules: TuningRules;
  readonly scanner: Scanner;
}

/**
 * The job for one control command, under the rules for whatever moves the frequency. It returns
 * nothing if it has stepped aside for a release, and then does the rest when it is run again.
 */
export function runControl<Command extends SkantiCommand>(
  { link, state, dialect, tuningRules, scanner }: Parts,
  command: Command,
  value: SkantiCommandValues[Command],
): Job<SkantiControlResult | undefined> {
  const job = dialect.control(command, value);
  const retunes = RETUNING.includes(command);
  const switchesOff = command === "transmitter" && value === "off";
  // This must hold even if the job never runs, as when the radio is not connected.
  if (switchesOff) state.noteSwitchedOff(true);
  return async (exchange) => {
    const what = `The ${command} command`;
    if (retunes) refuseWhileKeyed(link, what, "alarm-test");
    else if (NOT_WHILE_KEYED.includes(command)) refuseWhileKeyed(link, what);
    const listensOnly =
      command === "fast-select" && value === 500 && !(await tuningRules.hasMfFilter(exchange));
    if (retunes) {
      await endAlarmTest(link, exchange);
      scanner.end();
    }
    const affected = SETTINGS_CHANGED[command] ?? [];
    state.forgetSettings(affected);
    // A `transmitter on` that waited ahead of this job has run since the call.
    if (switchesOff) state.noteSwitchedOff(true);
    const outcome = await (retunes ? tuningRules.retune(exchange, job) : job(exchange));
    if (outcome.isUnfinished) return undefined;
    if (command === "transmitter" && value === "toggle") state.noteSwitchedOff(false);

    const wanted = settingsOf(command, value);
    if (listensOnly) delete wanted.txFrequency;
    state.noteSettings(wanted);
    state.noteReported(outcome.readBack);
    if (listensOnly) state.noteListeningOnly();
    // A step such as `tune-up` has no target value, so the result gives the value that it reached.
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
