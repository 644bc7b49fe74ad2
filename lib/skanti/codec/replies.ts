// The replies that both protocols word alike.
import type { SkantiConfiguration, SkantiSettings, SkantiVersion } from "../types";

// The `tu` protocol's example repeats the X before a filter: *X1A234X5SCM.
const WHOLE_CONFIGURATION = /^X1[AB](X?2)?(X?3)?(X?4)?(X?5)?[SD][CF]M?P?$/;
const FILTER_LABEL = /1[AB]?|\d/g;
const VERSION = /^\*? *V(?:ERSION)? *(\d\d)(0[1-9]|1[0-2])([0-3]\d) *- *(\d\d?)\.?(\d)(?!\d)/im;
const FIRST_YEAR = 80;

/** Leaves out the settings that were not understood. Without any, the reply is none of its kind. */
export function understood(settings: SkantiSettings): SkantiSettings | undefined {
  const known = Object.entries(settings).filter(([, value]) => value !== undefined);
  return known.length > 0 ? Object.fromEntries(known) : undefined;
}

/** One radio is known to send the X in lower case. */
function labelsOf(text: string): string | undefined {
  return /\*\s*(X[^>\n]*)/i.exec(text)?.[1]?.replace(/[\s,]/g, "").toUpperCase();
}

/** Whether the reply has the labels of manual 4.5.1, in their order, and no others. */
export function isWholeConfiguration(text: string): boolean {
  return WHOLE_CONFIGURATION.test(labelsOf(text) ?? "");
}

/** A label that is missing counts as the plainer hardware. */
export function parseConfiguration(text: string): SkantiConfiguration | undefined {
  const labels = labelsOf(text);
  if (labels === undefined) return undefined;
  const letters = labels.replace(FILTER_LABEL, "");
  const unknownLabels = letters.replace(/[XSDCFMP]/g, "");
  return {
    filters: [...new Set(labels.match(FILTER_LABEL))].map((label) => `X${label}`),
    duplex: letters.includes("D") && !letters.includes("S"),
    standard: letters.includes("F") && !letters.includes("C") ? "fcc" : "cept",
    mfFilter: letters.includes("M"),
    powerWatts: letters.includes("P") ? 750 : 250,
    ...(unknownLabels !== "" && { unknownLabels }),
  };
}

export function parseVersion(text: string): SkantiVersion | undefined {
  const [, year, month, day, version, issue] = VERSION.exec(text) ?? [];
  if (year === undefined) return undefined;
  const century = Number(year) >= FIRST_YEAR ? "19" : "20";
  return { date: `${century}${year}-${month}-${day}`, version: `${Number(version)}.${issue}` };
}
