import { invalidInput } from "../../lib/core/errors";
import { isBlank, parseBoolean } from "../../lib/core/values";
import { SKANTI_DEFAULTS } from "../../lib/skanti/values";
import {
  actionNode,
  type Form,
  maxSecondsField,
  oneOf,
  TRUE_OR_FALSE,
  words,
  showReleases,
} from "../framework";
import { connection } from "./connection";

const TRANSMITTERS = ["alarm", "alarm-test"];
const SUMMARIES = { test: "testing", send: "SENDING ALARM", stop: "stopped" } as const;
const ACTION = oneOf(["test", "send", "stop"]);

interface Result {
  readonly action: keyof typeof SUMMARIES;
  readonly siren?: true;
}

/** True or false in any of their spellings, or nothing for another value. */
function onOrOff(value: unknown): boolean | undefined {
  try {
    return parseBoolean(value, "payload");
  } catch {
    return undefined;
  }
}

export const alarm = actionNode({
  type: "skanti-alarm",
  connection,
  main: "action",
  transmitters: TRANSMITTERS,
  fields: {
    action: {
      label: "Action",
      help: "`test` sounds the alarm at the radio only. `send` **transmits** it.",
      ...ACTION,
      // True and false are for the siren. The editor does not offer them.
      parse: (value, name) => onOrOff(value) ?? ACTION.parse(value, name),
      vary: () => ACTION,
      required: true,
    },
    maxSeconds: {
      ...maxSecondsField(SKANTI_DEFAULTS.alarmSeconds),
      showWhen: (form) => form.value("action") !== "stop",
      unusedWhen: ({ action }) => action === "stop" || action === false,
    },
  },
  settings: {
    siren: {
      label: "Siren: true sounds the test, false ends it",
      help: "For the siren output of **radio-alarm**, with the action blank or `test`. It never transmits.",
      ...TRUE_OR_FALSE,
      default: false,
      initial: true,
      vary: (form: Form) =>
        form.value("action") === "send" && form.value("siren") === "true"
          ? { tip: "With the action send, a payload of true or false is refused." }
          : {},
    },
    armed: {
      label: "Armed: may send a real distress alarm",
      help: "Without it `send` fails. No message can set it.",
      ...TRUE_OR_FALSE,
      default: false,
    },
  },
  input: "test, send or stop; true or false for a siren",
  output: "what was done",
  label: (form) =>
    words(form.value("action"), "alarm", form.value("armed") === "true" && "(ARMED)"),
  start(context) {
    const { driver, settings, config, show, onClose } = context;
    showReleases(context, TRANSMITTERS, SUMMARIES.stop);
    if (!settings.siren && !isBlank(config.action)) return;
    // The siren comes back after a tuning without a message.
    onClose(
      driver.on("keyed", ({ transmitter }) => {
        if (transmitter === "alarm-test") show(SUMMARIES.test);
      }),
    );
  },
  async run({ action, maxSeconds }, { driver, settings, signal }, { payload }): Promise<Result> {
    const switchSiren = async (isOn: boolean): Promise<Result> => {
      const isSounding = await (isOn
        ? driver.startSiren({ maxSeconds, signal })
        : driver.stopSiren());
      return { action: isSounding ? "test" : "stop", siren: true };
    };
    // Without an action, true and false can mean nothing else, so they need no setting.
    if (typeof action === "boolean") return switchSiren(action);
    const isOn = settings.siren ? onOrOff(payload) : undefined;
    if (isOn !== undefined && action === "test") return switchSiren(isOn);
    if (isOn !== undefined && action === "send") {
      throw invalidInput(
        "A payload of true or false switches the siren, and never sends the alarm. " +
          "Choose the action test, or untick Siren.",
      );
    }
    if (action === "stop") await driver.stopAlarm();
    else if (action === "test") await driver.testAlarm({ maxSeconds, signal });
    else await driver.sendAlarm({ armed: settings.armed, maxSeconds, signal });
    return { action };
  },
  // A real alarm may go on when the siren is off, so the status must not say "stopped".
  summary: ({ action, siren }) => (siren && action === "stop" ? "siren off" : SUMMARIES[action]),
});
