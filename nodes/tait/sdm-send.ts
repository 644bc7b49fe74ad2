import type { KeptSdmResult, SdmKeeper } from "../../lib/bridge";
import { BRIDGE_NUMBERS, LONGEST_KEEP_SECONDS } from "../../lib/bridge/values";
import { quote } from "../../lib/core/values";
import {
  parseCaller,
  parseIdentity,
  parseSdmText,
  parseWaitMs,
  TAIT_DEFAULTS,
} from "../../lib/tait/values";
import { actionNode, numberIn, TRUE_OR_FALSE, words } from "../framework";
import { connection } from "./connection";
import { LEAD_IN } from "./lead-in";
import { keepSdms, summarise } from "./kept-sdms";

/** By the context of each running node. */
const keepers = new WeakMap<object, SdmKeeper | undefined>();

/** Text stays text, so that the result has the type that came in. */
function parseText(value: unknown): string | Uint8Array {
  const bytes = parseSdmText(value);
  return value instanceof Uint8Array ? bytes : String(value);
}

export const sdmSend = actionNode({
  type: "tait-sdm-send",
  connection,
  main: "text",
  fields: {
    text: {
      label: "Text",
      help: "Up to 32 bytes, or 128 on CCDI 3. Text is sent as Latin-1.",
      parse: parseText,
      typeName: "string | buffer",
      required: true,
    },
    to: {
      label: "To",
      help: "The receiver's data identity: 8 letters or digits, with `*` for any character. Leading zeros may be left out, so a received `from` serves as it is.",
      // Whether a short identity is that of a caller is known only to the driver, which checks it.
      parse: parseCaller,
      vary: () => ({ parse: (value, name) => parseIdentity(value, name) }),
      placeholder: "12345678",
      required: true,
    },
    leadInMs: LEAD_IN,
    waitForAck: {
      label: "Wait for receipt",
      help: "Waits for the receiving radio's acknowledgement.",
      ...TRUE_OR_FALSE,
      default: false,
    },
    waitForClear: {
      label: "Wait for clear channel",
      help: "Holds the SDM back while the channel is busy.",
      ...TRUE_OR_FALSE,
      default: false,
    },
    clearTimeoutMs: {
      label: "Wait at most",
      help: "How long a busy channel is waited for.",
      parse: parseWaitMs,
      unit: "ms",
      typeName: "number",
      default: TAIT_DEFAULTS.clearTimeoutMs,
      showWhen: (form) => form.value("waitForClear") === "true" || form.isComputed("waitForClear"),
    },
  },
  settings: {
    keepSeconds: {
      label: "Keep for",
      help:
        "Stores each SDM, and sends it when the radio is back within this time, also after a " +
        "restart. With 0 nothing is stored, and an SDM fails at the connection's deadline.",
      ...numberIn({ min: 0, max: LONGEST_KEEP_SECONDS, unit: "s" }),
      default: 0,
      initial: BRIDGE_NUMBERS.maxAgeSeconds.default,
    },
  },
  input: "text",
  output: "the delivery",
  label: (form) =>
    words(
      "send",
      form.value("text") ? quote(form.value("text")) : "SDM",
      form.value("to") && `to ${form.value("to")}`,
    ),
  start: (context) => void keepers.set(context, keepSdms(context, context.settings.keepSeconds)),
  run(request, context, message): Promise<KeptSdmResult> {
    const { driver, signal } = context;
    // An outbox before this node sends a message again while it waits here.
    const key = typeof message.outboxId === "string" ? message.outboxId : undefined;
    return keepers.get(context)?.send(request, message, key) ?? driver.sendSdm(request, { signal });
  },
  summary: summarise,
});
