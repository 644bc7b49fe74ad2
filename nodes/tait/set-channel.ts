import { parseChannel, parseZone } from "../../lib/tait/values";
import { actionNode, words } from "../framework";
import { connection } from "./connection";
import { describeChannel } from "./summary";

export const setChannel = actionNode({
  type: "tait-set-channel",
  connection,
  main: "channel",
  fields: {
    channel: {
      label: "Channel",
      help: "A channel that is programmed in the radio: up to 999, or 9999 on CCDI 3.",
      parse: parseChannel,
      typeName: "number",
      required: true,
    },
    zone: {
      label: "Zone",
      help: "The channel's zone on a TM8200, from 1 to 99. Blank keeps the radio in its zone.",
      parse: parseZone,
      typeName: "number",
    },
  },
  input: "channel",
  output: "the channel that was set",
  label: (form) =>
    words(
      "set channel",
      form.value("channel"),
      form.value("zone") && `in zone ${form.value("zone")}`,
    ),
  async run({ channel, zone }, { driver, signal }) {
    await driver.setChannel(channel, { zone, signal });
    return { channel, ...(zone !== undefined && { zone }) };
  },
  summary: describeChannel,
});
