import { parseChannel } from "../../lib/tait/values";
import { actionNode, words } from "../framework";
import { connection } from "./connection";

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
  },
  input: "channel",
  output: "the channel that was set",
  label: (form) => words("set channel", form.value("channel")),
  async run({ channel }, { driver, signal }) {
    await driver.setChannel(channel, { signal });
    return { channel };
  },
  summary: ({ channel }) => `channel ${channel}`,
});
