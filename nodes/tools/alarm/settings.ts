import { parsePosition } from "../../../lib/alarm/position";
import {
  ALARM_CHOICES,
  ALARM_DEFAULTS,
  type AlarmChoice,
  REPEAT_RANGE,
} from "../../../lib/alarm/values";
import { parsePrefix } from "../../../lib/bridge/values";
import {
  DISCOVERY_PREFIX,
  type Fields,
  Folders,
  type Form,
  type NodeContext,
  type NoFields,
  numberIn,
  someOf,
  TICK_BOX,
} from "../../framework";

export const FOLDERS = new Folders("alarm", "radio-alarm");

const LABELS: Readonly<Record<AlarmChoice, string>> = {
  distress: "DSC distress alerts and relays",
  emergency: "Tait emergencies",
  navtex: "NAVTEX search and rescue",
  urgency: "DSC urgency calls",
  safety: "DSC safety calls",
  acknowledgement: "DSC answers to unheard alerts",
  damaged: "Damaged calls, from a Catch node",
  deaf: "A deaf watch, from a Status node",
};

/** Node-RED's drop-down has the value `_ADD_` while no broker is chosen. */
function hasBroker(form: Form): boolean {
  return !["", "_ADD_"].includes(form.value("broker"));
}

export const settings = {
  raiseOn: {
    label: "Raise on",
    help: "What raises an alarm. A flow's own alarm always does.",
    ...someOf(ALARM_CHOICES),
    choices: ALARM_CHOICES.map((value) => ({ value, label: LABELS[value] })),
    default: ALARM_DEFAULTS.raiseOn,
  },
  repeatSeconds: {
    label: "Repeat siren",
    help: "How often the second output says `true` again while an alarm sounds. With 0 it says so once.",
    ...numberIn(REPEAT_RANGE),
    default: ALARM_DEFAULTS.repeatSeconds,
  },
  position: {
    label: "Own position",
    help: "For range and bearing: `50 09.1N 005 03.9W`, or `50.152, -5.065`.",
    parse: parsePosition,
    placeholder: "none, or 50 09.1N 005 03.9W",
  },
  prefix: {
    label: "Topic prefix",
    help: "What its topics on the broker begin with. Each alarm node needs its own.",
    parse: parsePrefix,
    default: ALARM_DEFAULTS.prefix,
    showWhen: hasBroker,
  },
  homeAssistant: {
    label: "Announce to Home Assistant",
    help: "With a broker, makes the alarms a device there, with buttons to acknowledge and to clear.",
    ...TICK_BOX,
    default: true,
    showWhen: hasBroker,
  },
  discoveryPrefix: {
    ...DISCOVERY_PREFIX,
    showWhen: (form) => hasBroker(form) && form.value("homeAssistant") === "true",
  },
  folder: FOLDERS.setting,
} as const satisfies Fields;

export type Context = NodeContext<undefined, NoFields, typeof settings>;
