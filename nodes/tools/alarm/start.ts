import { Alarms } from "../../../lib/alarm";
import { parseCommand } from "../../../lib/alarm/values";
import { systemClock } from "../../../lib/core/clock";
import { propertiesOf } from "../../../lib/core/values";
import { type InputHandler, letMessagesArrive, type Message, type NoFields } from "../../framework";
import type { TestAnswer } from "../../framework/routes";
import { publishAlarms } from "./broker";
import { withMarker } from "./marker";
import { type Context, FOLDERS } from "./settings";
import { AlarmStatus } from "./status";

/** An SDM with the text "log" comes from the air, and asks for nothing. */
function asksForLog({ payload, sdm }: Message): boolean {
  return sdm === undefined && (propertiesOf(payload).command ?? payload) === "log";
}

async function answer(alarms: Alarms, request: unknown): Promise<TestAnswer> {
  if (request === "log") return { ok: true, message: await alarms.csv() };
  const { command, id } = parseCommand(request);
  const count = alarms[command](id, "button");
  const done = command === "clear" ? "Cleared" : "Acknowledged";
  if (count > 0) return { ok: true, message: `${done} ${count} alarm${count > 1 ? "s" : ""}.` };
  return { ok: true, message: command === "clear" ? "No alarm is open." : "No alarm is sounding." };
}

function sendEvents(alarms: Alarms, { send, warn }: Context): void {
  alarms.on("alarm", (alarm) => send({ topic: "alarm", payload: withMarker(alarm) }));
  alarms.on("siren", (payload) => send([null, { topic: "siren", payload }]));
  alarms.on("change", ({ change, alarm, by, open }) => {
    const payload = withMarker(alarm, change === "cleared");
    send([
      null,
      null,
      { topic: change, payload, by, alarms: open.map((each) => withMarker(each)) },
    ]);
  });
  alarms.on("warning", warn);
}

function takeLeave(alarms: Alarms, { send, warn }: Context): void {
  const { open, directory } = alarms;
  // Nothing would ever switch the siren off once this node is gone.
  if (alarms.isSounding) send([null, { topic: "siren", payload: false }]);
  if (open.length === 0) return;
  warn(
    `The node was deleted or disabled with open alarms (${open.length}). They are kept in ${directory}.`,
  );
}

export function start(context: Context): InputHandler<NoFields> {
  const { settings } = context;
  const alarms = new Alarms({ ...settings, directory: FOLDERS.use(context, settings.folder) });
  const status = new AlarmStatus(alarms, context.show);
  // An error takes the status line, which an alarm that sounds must get back.
  const showAlarmAgain = (): void =>
    void systemClock.after(0, () => alarms.isSounding && status.refresh());
  const report: Context["report"] = (error) => {
    context.report(error);
    showAlarmAgain();
  };

  // A message that is sent while the flows start or stop may go to a node that is not there.
  context.whenFlowsRun(alarms.hold());
  context.duringDeploys(() => alarms.hold());
  sendEvents(alarms, context);
  alarms.on("fault", (error) => context.whenFlowsRun(() => report(error)));
  alarms.on("change", () => status.refresh());
  alarms.on("recovered", () => status.refresh());
  status.refresh();
  const disconnect = publishAlarms({ ...context, report, show: status.showBroker }, alarms);
  context.answerEditor((request) => answer(alarms, request));
  context.onClose(async () => {
    await letMessagesArrive();
    if (context.isRemoved()) takeLeave(alarms, context);
    await alarms.close();
    await disconnect?.();
  });

  return async (_fields, message, send) => {
    if (asksForLog(message)) {
      const open = alarms.open.map((alarm) => withMarker(alarm));
      const log = { ...message, topic: "log", payload: await alarms.csv(), alarms: open };
      return send([null, null, log]);
    }
    try {
      alarms.take(message);
    } catch (error) {
      showAlarmAgain();
      throw error;
    }
  };
}
