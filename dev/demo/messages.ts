import type { FlowNode } from "../harness/watched-flow";
import { BASE, BASE_IDENTITY, BOAT, BOAT_IDENTITY } from "./connections";
import { Card } from "./dashboard";
import {
  keepRows,
  mqttIn,
  mqttOut,
  only,
  RADIO_BROKER_ID,
  setPayload,
  simulate,
  timer,
} from "./steps";
import { Tab } from "./tab";

const PREFIX = "demo";
const HEARD = `${PREFIX}/sdm/received`;
const TO_SEND = `${PREFIX}/sdm/send/${BOAT_IDENTITY}`;
const REPORTS = ["Leaving the harbour", "Passing the north buoy", "On station, all well"];

export function messagesTab(): FlowNode[] {
  const tab = new Tab(
    "demo-messages",
    "SDM bridge",
    `One tait-mqtt node publishes the base radio's SDMs to \`${HEARD}\`, and text that is ` +
      `published to \`${TO_SEND}\` goes on the air to the boat. A dispatcher on the MQTT side ` +
      "answers the simulated boat.\n\nThe boat's reports pass a radio-sim node, which refuses " +
      "on a real port. So nothing is transmitted by itself once a radio is real.",
  );
  const card = new Card("messages");
  tab.row({
    type: "tait-mqtt",
    connection: BASE,
    broker: RADIO_BROKER_ID,
    prefix: PREFIX,
    // An answer that is left over from one run of the demo is not worth sending in the next.
    maxAgeSeconds: "30",
  });

  const [heard, , table] = tab.row(
    mqttIn(HEARD, "json"),
    keepRows("messages", 6, '{ To: "Base", Text: msg.payload.text }'),
    card.table("conversation", 7),
  );
  tab.branch(
    heard,
    only("payload.from", BOAT_IDENTITY),
    setPayload("the answer", '"Roger: " & payload.text'),
    mqttOut(TO_SEND),
  );
  tab.row(card.entry("Send to the boat (Enter)"), mqttOut(TO_SEND));

  tab.row(
    timer("the boat reports", 10),
    simulate(BOAT, "plug-in", { name: "only if simulated" }),
    setPayload("some news", `${JSON.stringify(REPORTS)}[$floor($millis() / 10000) % 3]`),
    { type: "tait-sdm-send", connection: BOAT, to: BASE_IDENTITY },
  );
  const [, received] = tab.row(
    { type: "tait-sdm-in", connection: BOAT },
    keepRows("messages", 6, '{ To: "Boat", Text: msg.payload }'),
  );
  tab.wire(received, table);
  return tab.finish();
}
