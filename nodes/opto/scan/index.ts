import { formatFrequency, parseFrequency } from "../../../lib/core/frequency";
import { isPlainObject } from "../../../lib/core/values";
import { isRange } from "../../../lib/opto/channel-list/ranges";
import { defineNode, words } from "../../framework";
import { atAddress } from "../address";
import { connection } from "../connection";
import { fields, settings } from "./form";
import { ScanNode } from "./node";

function counted(count: number, noun: string): string {
  return count > 0 ? `${count} ${noun}${count === 1 ? "" : "s"}` : "";
}

function describe(channels: unknown): string {
  if (Array.isArray(channels)) {
    const ranges = channels.filter(isRange).length;
    const parts = [counted(channels.length - ranges, "channel"), counted(ranges, "range")];
    return words("scan", parts.filter(Boolean).join(" and "));
  }
  try {
    const { from, to } = isPlainObject(channels) ? channels : {};
    return `search ${[from, to].map((end) => formatFrequency(parseFrequency(end))).join(" to ")}`;
  } catch {
    return "scan";
  }
}

export const scan = defineNode({
  type: "opto-scan",
  connection,
  main: "channels",
  fields,
  settings,
  input: "channels or a command",
  outputs: ["hits and other events"],
  label: (form) => words(describe(form.json("channels")), atAddress(form)),
  start(context) {
    const node = new ScanNode(context);
    return (input, message, send) => node.handle(input, message, send);
  },
});
