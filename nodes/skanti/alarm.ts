import { SKANTI_DEFAULTS } from "../../lib/skanti/values";
import {
  actionNode,
  maxSecondsField,
  oneOf,
  TRUE_OR_FALSE,
  words,
  showReleases,
} from "../framework";
import { connection } from "./connection";

const TRANSMITTERS = ["alarm", "alarm-test"];
const SUMMARIES = { test: "testing", send: "SENDING ALARM", stop: "stopped" } as const;

export const alarm = actionNode({
  type: "skanti-alarm",
  connection,
  main: "action",
  transmitters: TRANSMITTERS,
  fields: {
    action: {
      label: "Action",
      help: "`test` sounds the alarm at the radio only. `send` **transmits** it.",
      ...oneOf(["test", "send", "stop"]),
      required: true,
    },
    maxSeconds: {
      ...maxSecondsField(SKANTI_DEFAULTS.alarmSeconds),
      showWhen: (form) => form.value("action") !== "stop",
      unusedWhen: ({ action }) => action === "stop",
    },
  },
  settings: {
    armed: {
      label: "Armed: may send a real distress alarm",
      help: "Without it `send` fails. No message can set it.",
      ...TRUE_OR_FALSE,
      default: false,
    },
  },
  input: "test, send or stop",
  output: "what was done",
  label: (form) =>
    words(form.value("action"), "alarm", form.value("armed") === "true" && "(ARMED)"),
  start: (context) => showReleases(context, TRANSMITTERS, SUMMARIES.stop),
  async run({ action, maxSeconds }, { driver, settings: { armed }, signal }) {
    if (action === "stop") await driver.stopAlarm();
    else if (action === "test") await driver.testAlarm({ maxSeconds, signal });
    else await driver.sendAlarm({ armed, maxSeconds, signal });
    return { action };
  },
  summary: ({ action }) => SUMMARIES[action],
});
