import type { SkantiMeters, SkantiStatus } from "../../lib/skanti";
import { oneOf, statusNode, words } from "../framework";
import { connection } from "./connection";
import { describeTuning } from "./fields";

export function describeMeters({
  rxSignal,
  highSwr,
  reducedPower,
  tunerFailed,
}: SkantiMeters): string {
  const parts = [
    rxSignal !== null && `signal ${rxSignal}`,
    highSwr && "high SWR",
    reducedPower && "reduced power",
    tunerFailed && "tuner failed",
  ];
  return parts.filter(Boolean).join(", ") || "no warnings";
}

export const status = statusNode({
  type: "skanti-status",
  connection,
  fields: {
    read: {
      label: "Read",
      help: "`meters` is quick. `all` adds the settings, which takes seconds at 300 baud.",
      ...oneOf(["all", "meters"]),
      default: "all",
    },
  },
  label: (form) => (form.value("read") === "meters" ? "read meters" : "read status"),
  read: ({ read }, { driver, signal }): Promise<SkantiMeters | SkantiStatus> =>
    read === "meters" ? driver.readMeters({ signal }) : driver.readStatus({ signal }),
  beforeRepeat: ({ driver, signal }) => driver.waitForDscEnd({ signal }),
  isBad: ({ highSwr, reducedPower, tunerFailed }) => highSwr || reducedPower || tunerFailed,
  summary(result) {
    const tuning = "readBack" in result && result.readBack && describeTuning(result.readBack);
    return words(tuning ? `${tuning},` : "", describeMeters(result));
  },
});
