import { statusNode, words } from "../framework";
import { connection } from "./connection";
import { describeChannel } from "./summary";

export const status = statusNode({
  type: "tait-status",
  connection,
  read: (_input, { driver, signal }) => driver.readStatus({ signal }),
  summary: ({ mode, ccdiVersion, channel, zone, rssiDbm, busy, keyed, emergency }) =>
    mode === "transparent"
      ? "Transparent mode"
      : words(
          emergency && "EMERGENCY",
          channel === null ? `CCDI ${ccdiVersion}` : describeChannel({ channel, zone }),
          rssiDbm !== null && `${rssiDbm} dBm`,
          keyed ? "keyed" : busy && "busy",
        ),
  isBad: ({ emergency }) => emergency,
  // The RSSI and the temperature differ at every reading, so they do not count as a change.
  significant: (status) => ({ ...status, rssiDbm: null, paTemperatureC: null }),
});
