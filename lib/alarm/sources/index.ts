// Tells by its shape what a message is, so that every source can be wired in as it is.
import { invalidInput } from "../../core/errors";
import { isPlainObject, propertiesOf } from "../../core/values";
import { MAY_BE_DISTRESS } from "../../dsc/values";
import { lineOf, LONGEST, type Properties, type Report } from "../report";
import { type AlarmCommand, isCommand, parseCommand } from "../values";
import { isDscCall, reportOfCall } from "./dsc";
import { isOwnAlarm, reportOfOwnAlarm } from "./flow";
import { isNavtexMessage, reportOfNavtex } from "./navtex";
import { isTaitEvent, reportOfEvent, reportOfSdm } from "./tait";
import { type WatchState, watchStateOf } from "./watches";

/** It has one of these at most, and none for a message that is no alarm. */
export interface Input {
  readonly report?: Report | undefined;
  readonly command?: AlarmCommand;
  readonly watch?: WatchState | undefined;
}

function reportOfDamage(error: Properties): Report | undefined {
  if (typeof error.message !== "string" || !error.message.includes(MAY_BE_DISTRESS)) {
    return undefined;
  }
  const message = lineOf(error.message.replace(/^\w*Error: /, ""), LONGEST.message);
  return {
    cause: "damaged",
    effect: "raise",
    choice: "damaged",
    form: "error",
    facts: { message },
  };
}

function refuseSentence(payload: unknown): void {
  const text = Buffer.isBuffer(payload) ? payload.toString("latin1", 0, 200) : payload;
  if (typeof text !== "string" || !/\$[A-Z]{2}DSC,/.test(text.slice(0, 200))) return;
  throw invalidInput("This is a DSC sentence, not a call. Wire dsc-parse in front of the alarm.");
}

export function readInput(message: Properties): Input {
  const { payload, sdm, error } = message;
  // Only a change of an alarm has this, and taking one back in would never end.
  if (Array.isArray(message.alarms)) return {};
  const damage = reportOfDamage(propertiesOf(error));
  if (damage) return { report: damage };
  // An SDM's text comes from the air, so it must never be taken for a command.
  if (isPlainObject(sdm)) return { report: reportOfSdm(sdm, payload) };

  const properties = propertiesOf(payload);
  if (isDscCall(properties)) return { report: reportOfCall(properties) };
  if (isNavtexMessage(properties)) return { report: reportOfNavtex(properties) };
  if (isTaitEvent(properties)) return { report: reportOfEvent(properties) };
  // A Catch node passes on the payload that another node has failed on, which asks nothing of us.
  if (isPlainObject(propertiesOf(error).source)) return {};
  if (isCommand(payload)) return { command: parseCommand(payload) };
  if (isOwnAlarm(properties)) return { report: reportOfOwnAlarm(properties) };
  refuseSentence(payload);
  return { watch: watchStateOf(message) };
}
