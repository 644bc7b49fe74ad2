// Says what the scanner will make of a row. The checks are the scanner's own.
import { messageOf } from "../../../lib/core/errors";
import { cleanCell, readFrequency } from "../../../lib/opto/channel-list/cells";
import { readItem, readRange } from "../../../lib/opto/channel-list/objects";
import { countSteps, parseRange } from "../../../lib/opto/channel-list/ranges";
import {
  placeChannel,
  type Stepping,
  trueFrequency,
  withoutSteps,
} from "../../../lib/opto/channel-list/steps";
import { readTone } from "../../../lib/opto/channel-list/tones";
import { parseMode } from "../../../lib/opto/tuning";
import { counted } from "./controls";
import { type Draft, stepWithUnit, type TextCell, withUnit } from "./draft";

export interface Verdict {
  /** Why the scanner would skip the row, if it would. */
  readonly reason?: string;
  /** The cell that is to blame, where that is known. */
  readonly cell?: TextCell;
  /** How a sound row is scanned, where its cells do not show that. */
  readonly note?: string;
}

function reasonOf(check: () => unknown): string | undefined {
  try {
    check();
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

function rangeVerdict({ fields }: Draft, stepping: Stepping): Verdict {
  const { tuning } = stepping;
  const reason = reasonOf(() => readRange(fields, stepping));
  if (reason !== undefined) return { reason };
  const range = parseRange(fields, tuning);
  const channels = counted(countSteps(range, tuning), "channel");
  const note = `${channels}, ${stepWithUnit(range.step)} apart`;
  const isOffSteps = reasonOf(() => parseRange(fields, tuning, true)) !== undefined;
  return { note: isOffSteps ? `${note}, each scanned on the receiver's nearest step` : note };
}

function placeNote({ item }: Draft, stepping: Stepping): string {
  const channel = readItem(item, withoutSteps(stepping.tuning));
  const { frequency: hz, listedFrequency } = channel;
  const { frequency } = placeChannel(channel, stepping);
  if (frequency === hz) return listedFrequency ? `The list gave ${withUnit(listedFrequency)}.` : "";
  const isName = listedFrequency === undefined && trueFrequency(hz) !== hz;
  const why = isName ? "as this is an airband channel's name" : "the receiver's nearest step";
  return `Scanned on ${withUnit(frequency)}, ${why}.`;
}

function channelVerdict(draft: Draft, stepping: Stepping): Verdict {
  const tuning = stepping.exactSteps ? stepping.tuning : withoutSteps(stepping.tuning);
  const { frequency, mode, tone } = draft.texts;
  const checks: [TextCell, () => unknown][] = [
    ["frequency", () => readFrequency(cleanCell(frequency), tuning)],
    ["mode", () => mode && parseMode(mode)],
    ["tone", () => readTone(cleanCell(tone))],
  ];
  for (const [cell, check] of checks) {
    const reason = reasonOf(check);
    if (reason !== undefined) return { cell, reason };
  }
  const reason = reasonOf(() => readItem(draft.item, tuning));
  if (reason !== undefined) return { reason, ...(tone && { cell: "tone" }) };
  return { note: placeNote(draft, stepping) };
}

export function verdictOf(draft: Draft, stepping: Stepping): Verdict {
  if (draft.isEmpty) return {};
  return draft.isRangeRow ? rangeVerdict(draft, stepping) : channelVerdict(draft, stepping);
}
