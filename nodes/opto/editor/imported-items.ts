// Turns a list that was read back into what it said, since the node will read it again.
import type { Tuning } from "../../../lib/core/frequency";
import type { ChannelList, OptoSearchRange, ScanChannel } from "../../../lib/opto/channel-list";
import { nearestStep, trueFrequency } from "../../../lib/opto/channel-list/steps";
import { usualMode } from "../../../lib/opto/tuning";
import { stepWithUnit, withUnit } from "./draft";

function labelsOf({ name, bank, skip }: Partial<ScanChannel> = {}): object {
  return { ...(name && { name }), ...(bank && { bank }), ...(skip && { skip }) };
}

/**
 * A moved channel goes back to the list's frequency, so that the node moves it and reports that. A
 * list that was loaded before may hold a pair that does not follow from the steps, and keeps both.
 */
function frequenciesOf({ frequency, listedFrequency }: ScanChannel, tuning: Tuning): object {
  if (listedFrequency === undefined) return { frequency: withUnit(frequency) };
  return nearestStep(trueFrequency(listedFrequency), tuning) === frequency
    ? { frequency: withUnit(listedFrequency) }
    : { frequency: withUnit(frequency), listedFrequency };
}

function channelItem(channel: ScanChannel, tuning: Tuning): object {
  const { mode, ctcss, dcs, priority } = channel;
  return {
    ...frequenciesOf(channel, tuning),
    ...labelsOf(channel),
    mode,
    ...(ctcss && { ctcss }),
    ...(dcs && { dcs }),
    ...(priority && { priority }),
  };
}

function rangeItem({ from, to, step }: OptoSearchRange, steps: readonly ScanChannel[]): object {
  // A range without a mode may cross from one usual mode to another.
  const mode = steps.find((each) => each.mode !== usualMode(each.frequency))?.mode;
  return {
    from: withUnit(from),
    to: withUnit(to),
    step: stepWithUnit(step),
    ...labelsOf(steps[0]),
    ...(mode && { mode }),
  };
}

/** The list's channels and ranges in their order, as the flow holds them. */
export function itemsOf({ channels, ranges = [] }: ChannelList, tuning: Tuning): object[] {
  const channelItems = (start: number, end?: number): object[] =>
    channels.slice(start, end).map((channel) => channelItem(channel, tuning));
  let next = 0;
  const items = ranges.flatMap((range) => {
    const before = channelItems(next, range.first);
    next = range.first + range.count;
    return [...before, rangeItem(range, channels.slice(range.first, next))];
  });
  return items.concat(channelItems(next));
}
