import type { FlowNode } from "../harness/watched-flow";
import { BASE, BOAT_IDENTITY, SKANTI } from "./connections";
import { Card } from "./dashboard";
import { keepRows, RADIO_BROKER_ID, setPayload, simulate } from "./steps";
import { Tab } from "./tab";

const PREFIX = "demo/alarm";

/** An invented vessel is sinking at 55°40' N, 7°20' E. */
const ALERT = { kind: "alert", latitude: 55.667, longitude: 7.334 };

export function distressTab(): FlowNode[] {
  const tab = new Tab(
    "demo-distress",
    "Distress call",
    "The dashboard's button plays what a DSC receiver on 2187.5 kHz would report. The call raises " +
      "an alarm, which tunes the Skanti to the voice frequency, goes to the boat as an SDM, and is " +
      `published under \`${PREFIX}\`. Until the alarm is cleared, another call only updates it.\n\n` +
      "The drill passes a radio-sim node, which refuses when the base radio is real. This is not " +
      "type-approved GMDSS equipment.",
  );
  const card = new Card("distress");
  const [, , , sentence] = tab.row(
    card.button("Play a distress call", "#ce2c31"),
    simulate(BASE, "plug-in", { name: "only if simulated" }),
    setPayload("the casualty", JSON.stringify(ALERT)),
    simulate("", "dsc-call"),
  );
  const [call, alarm] = tab.row(
    { type: "dsc-parse", frequency: "2187.5 kHz" },
    { type: "radio-alarm", position: "55 28N 008 26E", broker: RADIO_BROKER_ID, prefix: PREFIX },
  );
  tab.wire(sentence, call);
  tab.branch(alarm, { type: "skanti-tune", connection: SKANTI });
  const drill = { text: "DRILL {{payload.nature}} {{payload.casualty}}", textType: "template" };
  const toBoat = { name: "tell the boat", connection: BASE, to: BOAT_IDENTITY, ...drill };
  tab.branch(alarm, { type: "tait-sdm-send", ...toBoat });

  for (const [label, command] of [
    ["Acknowledge", "acknowledge"],
    ["Clear", "clear"],
  ] as const) {
    const [, ask] = tab.row(card.button(label, "#0d74ce"), setPayload(command, `"${command}"`));
    tab.wire(ask, alarm);
  }
  const [siren] = tab.row(card.text("Siren", 'payload ? "SOUNDING" : "silent"'));
  tab.wire(alarm, siren, 1);
  const [changes] = tab.row(
    keepRows("changes", 4, "{ Change: msg.topic, Alarm: msg.payload.text }"),
    card.table("changes", 4),
  );
  tab.wire(alarm, changes, 2);
  return tab.finish();
}
