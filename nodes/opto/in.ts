import type { OptoEvents } from "../../lib/opto";
import { formatAddress } from "../../lib/opto/values";
import { eventNode } from "../framework";
import { address } from "./address";
import { connection } from "./connection";

const TOPICS = {
  squelch: { help: "`{open, signalDbm}` when the squelch opens or closes." },
  ctcss: { help: "`{ctcss}`: a tone in Hz when it is decoded, and `null` when it ends." },
  dcs: { help: "`{dcs}`: a code as three digits when it is decoded, and `null` when it ends." },
  dtmf: { help: "`{dtmf}`: each digit, one of `0123456789ABCD*#`." },
  overrun: { help: "`{cause}` when digits were lost: `buffer-full`, or `noise` on the cable." },
};

export const events = eventNode({
  type: "opto-in",
  connection,
  fields: { address },
  topics: TOPICS,
  async subscribe({ driver, onClose, readFields }, emit, chosen) {
    const { address } = await readFields({});
    const follow = <Name extends keyof typeof TOPICS>(
      name: Name,
      summary: (event: OptoEvents[Name]) => string,
    ): void =>
      onClose(
        driver.on(name, (event) => {
          if (event.address === formatAddress(address)) emit(name, event, summary(event));
        }),
      );
    follow("squelch", ({ open, signalDbm }) => (open ? `open, ${signalDbm} dBm` : "quiet"));
    follow("ctcss", ({ ctcss }) => (ctcss === null ? "no tone" : `CTCSS ${ctcss} Hz`));
    follow("dcs", ({ dcs }) => (dcs === null ? "no code" : `DCS ${dcs}`));
    follow("dtmf", ({ dtmf }) => `DTMF ${dtmf}`);
    follow("overrun", () => "DTMF digits lost");
    if (Object.keys(TOPICS).some((name) => chosen.has(name))) onClose(driver.watch(address));
  },
});
