// The replies that both protocols word alike.
import type { SkantiConfiguration, SkantiVersion } from "../types";

// The `tu` protocol's example repeats the X before a filter: *X1A234X5SCM.
const CONFIGURATION = /^\*X(1[AB])(X?2)?(X?3)?(X?4)?(X?5)?([SD])([CF])(M?)(P?)>?$/;
const VERSION = /^\*V(?:ERSION *)?(\d\d)(0[1-9]|1[0-2])([0-3]\d)-(\d\d?)\.?(\d)>?$/;
const FIRST_YEAR = 80;

export function parseConfiguration(text: string): SkantiConfiguration | undefined {
  const match = CONFIGURATION.exec(text);
  if (!match) return undefined;
  const [working, standard, mfFilter, highPower] = match.slice(6);
  return {
    filters: match.slice(1, 6).flatMap((label) => (label ? `X${label.replace("X", "")}` : [])),
    duplex: working === "D",
    standard: standard === "C" ? "cept" : "fcc",
    mfFilter: mfFilter === "M",
    powerWatts: highPower === "P" ? 750 : 250,
  };
}

export function parseVersion(text: string): SkantiVersion | undefined {
  const [, year, month, day, version, issue] = VERSION.exec(text) ?? [];
  if (year === undefined) return undefined;
  const century = Number(year) >= FIRST_YEAR ? "19" : "20";
  return { date: `${century}${year}-${month}-${day}`, version: `${Number(version)}.${issue}` };
}
