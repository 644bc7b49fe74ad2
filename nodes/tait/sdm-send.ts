import { quote } from "../../lib/core/values";
import {
  parseCaller,
  parseIdentity,
  parseLeadIn,
  parseSdmText,
  parseWaitMs,
  TAIT_DEFAULTS,
} from "../../lib/tait/values";
import { actionNode, TRUE_OR_FALSE, words } from "../framework";
import { connection } from "./connection";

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
    leadInMs: {
      label: "Lead-in",
      help: "The carrier before the data, from 100 to 5100 in steps of 20. Repeaters need more.",
      parse: parseLeadIn,
      unit: "ms",
      typeName: "number",
      default: TAIT_DEFAULTS.leadInMs,
    },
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
  input: "text",
  output: "the delivery",
  label: (form) =>
    words(
      "send",
      form.value("text") ? quote(form.value("text")) : "SDM",
      form.value("to") && `to ${form.value("to")}`,
    ),
  run: (request, { driver, signal }) => driver.sendSdm(request, { signal }),
  summary: ({ to, delivery }) => `${to}: ${delivery}`,
});
