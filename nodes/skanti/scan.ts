import { formatFrequency } from "../../lib/core/frequency";
import { isPlainObject } from "../../lib/core/values";
import type { SkantiStep } from "../../lib/skanti";
import { parseChannels, parseDwell, SKANTI_DEFAULTS } from "../../lib/skanti/values";
import { defineNode, words } from "../framework";
import { connection } from "./connection";

function isWord(value: unknown, word: string): boolean {
  return typeof value === "string" && value.trim().toLowerCase() === word;
}

function parseOrder(value: unknown, name: string): "stop" | "memories" | readonly Listed[] {
  if (isWord(value, "stop")) return "stop";
  if (isWord(value, "memories")) return "memories";
  // Each frequency is passed on with its unit, since the driver would refuse a bare 60000 for 60
  // kHz.
  return parseChannels(value, name).map((channel) => ({
    ...channel,
    frequency: formatFrequency(channel.frequency),
  }));
}

interface Listed {
  readonly frequency: string;
  readonly txFrequency: number | null;
}

function labelOf(channels: string): string {
  try {
    const order = parseOrder(channels, "channels");
    if (order === "stop") return "stop scan";
    if (order === "memories") return "scan memories";
    return order.length === 1 ? `scan ${order[0]?.frequency}` : `scan ${order.length} channels`;
  } catch {
    return "scan";
  }
}

export const scan = defineNode({
  type: "skanti-scan",
  connection,
  main: "channels",
  fields: {
    channels: {
      label: "Channels",
      help:
        "Up to 100 frequencies or `{frequency, txFrequency, name}`, as an array, or frequencies " +
        "as text with commas. `stop` ends the scan. `memories` presses the panel's SCAN key.",
      parse: parseOrder,
      required: true,
      json: true,
      typeName: "array | string",
      placeholder: "2182 kHz, 4125 kHz, 6215 kHz",
    },
    dwellMs: {
      label: "Dwell",
      help: "The time on each channel, from 100 ms.",
      parse: parseDwell,
      unit: "ms",
      typeName: "number",
      default: SKANTI_DEFAULTS.dwellMs,
      showWhen: (form) => !["stop", "memories"].includes(form.value("channels")),
    },
  },
  input: "channels, or stop",
  outputs: ["loaded, step and stopped"],
  label: (form) => labelOf(form.value("channels")),
  start({ driver, signal, show, send: sendEvent }) {
    const onStep = (step: SkantiStep): void => {
      show(words(formatFrequency(step.frequency), step.name));
      sendEvent({ topic: "step", payload: step });
    };
    return async ({ channels, dwellMs }, message, send) => {
      const { payload } = message;
      // The payload is checked too, so that "stop" also works when the list is filled in in the
      // editor.
      if (
        channels === "stop" ||
        isWord(isPlainObject(payload) ? payload.channels : payload, "stop")
      ) {
        const channel = (await driver.stopScan()) ?? null;
        show(words("stopped", channel !== null && `on ${formatFrequency(channel.frequency)}`));
        Object.assign(message, { topic: "stopped", payload: { channel } });
      } else if (channels === "memories") {
        await driver.scanMemories({ signal });
        show("scanning memories");
        Object.assign(message, { topic: "loaded", payload: { channels } });
      } else {
        const loaded = await driver.startScan(channels, { dwellMs, onStep, signal });
        Object.assign(message, { topic: "loaded", payload: { channels: loaded, dwellMs } });
      }
      send(message);
    };
  },
});
