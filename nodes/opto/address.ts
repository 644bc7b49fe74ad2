import * as values from "../../lib/opto/values";
import type { Field, Form } from "../framework";

const RECEIVERS = values.RECEIVER_ADDRESSES.map(values.formatAddress);

export const address = {
  label: "Address",
  help: "The receiver's address in hexadecimal, as set on its switch S1.",
  parse: values.parseReceiverAddress,
  choices: RECEIVERS,
  default: values.formatAddress(values.DEFAULT_ADDRESS),
} as const satisfies Field;

export const addressOrBroadcast = {
  ...address,
  help:
    "The receiver's address, `80` to `8F` as set on its switch S1. `broadcast` reaches every " +
    "radio on the bus, and none answers.",
  parse: values.parseAddress,
  choices: [...RECEIVERS, "broadcast"],
} as const satisfies Field;

/** For a node's label. */
export function atAddress(form: Form): string {
  const chosen = form.value("address");
  return chosen === "broadcast" ? "on all" : chosen && `on ${chosen}`;
}
