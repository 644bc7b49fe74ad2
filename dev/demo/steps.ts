// Node-RED's own nodes, as the demo uses them.
import type { Step } from "./tab";

/** The same broker twice: for Node-RED's own MQTT nodes, and for this package's. */
export const BROKER_ID = "demo-broker";
export const RADIO_BROKER_ID = "demo-radio-broker";

/** Fires on deploy and, given an interval, from then on. The payload is a JSONata expression. */
export function timer(name: string, seconds: number | "once", payload: string = "{}"): Step {
  const repeat = seconds === "once" ? "" : String(seconds);
  const when = { repeat, crontab: "", once: true, onceDelay: 0.1 };
  return {
    type: "inject",
    name,
    props: [{ p: "payload" }],
    payload,
    payloadType: "jsonata",
    ...when,
  };
}

export function setPayload(name: string, jsonata: string): Step {
  const rule = { t: "set", p: "payload", pt: "msg", to: jsonata, tot: "jsonata" };
  return { type: "change", name, rules: [rule] };
}

export function only(property: string, value: string): Step {
  const rules = [{ t: "eq", v: value, vt: "str" }];
  return {
    type: "switch",
    name: `only ${value}`,
    property,
    propertyType: "msg",
    rules,
    outputs: 1,
  };
}

/** Makes a table's rows, the newest first. `row` is a JavaScript object that may read `msg`. */
export function keepRows(list: string, count: number, row: string): Step {
  const func = [
    `const row = { Time: new Date().toTimeString().slice(0, 8), ...${row} };`,
    `const rows = [row, ...(flow.get("${list}") ?? [])].slice(0, ${count});`,
    `flow.set("${list}", rows);`,
    "return { payload: rows };",
  ].join("\n");
  return { type: "function", name: `latest ${list}`, func, outputs: 1 };
}

export function mqttIn(topic: string, datatype: "json" | "utf8"): Step {
  return { type: "mqtt in", topic, qos: "1", datatype, broker: BROKER_ID, inputs: 0 };
}

export function mqttOut(topic: string): Step {
  return { type: "mqtt out", topic, qos: "1", retain: "false", broker: BROKER_ID };
}

export function simulate(connection: string, command: string, more: object = {}): Step {
  return { type: "radio-sim", connection, command, ...more };
}
