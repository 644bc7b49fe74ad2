import type { HalSimulatedChannel, HalSimulatedError } from "./state";

const LOWEST_HZ = 300;
const HIGHEST_HZ = 3000;
const WIDEST_SHIFT_HZ = 2700;
const SLOWEST_BAUD = 30;
const FASTEST_BAUD = 1200;

function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max);
}

export function centerOf({ mark, space }: HalSimulatedChannel): number {
  return Math.floor(mark + space) / 2;
}

export function shiftOf({ mark, space }: HalSimulatedChannel): number {
  return Math.floor(Math.abs(space - mark));
}

function resolve(channel: HalSimulatedChannel, hz: number): number {
  return channel.halfHertz ? Math.floor(hz * 2) / 2 : Math.floor(hz);
}

function rangeError(...tones: number[]): HalSimulatedError | undefined {
  if (Math.min(...tones) < LOWEST_HZ) return "7";
  return Math.max(...tones) > HIGHEST_HZ ? "8" : undefined;
}

export function setTone(
  channel: HalSimulatedChannel,
  tone: "mark" | "space",
  hz: number,
): HalSimulatedError | undefined {
  const wanted = resolve(channel, hz);
  channel[tone] = clamp(wanted, LOWEST_HZ, HIGHEST_HZ);
  return rangeError(wanted);
}

/** Places both tones around the centre. The tone that was the lower one stays the lower one. */
function spread(
  channel: HalSimulatedChannel,
  center: number,
  shift: number,
): HalSimulatedError | undefined {
  const half = channel.mark > channel.space ? -shift / 2 : shift / 2;
  const markError = setTone(channel, "mark", center - half);
  const spaceError = setTone(channel, "space", center + half);
  return markError ?? spaceError;
}

export function setCenter(channel: HalSimulatedChannel, hz: number): HalSimulatedError | undefined {
  const center = resolve(channel, hz);
  const error = spread(channel, clamp(center, LOWEST_HZ, HIGHEST_HZ), shiftOf(channel));
  return rangeError(center) ?? error;
}

export function setShift(channel: HalSimulatedChannel, hz: number): HalSimulatedError | undefined {
  if (hz < 1 || !Number.isInteger(hz)) return "0";
  return hz > WIDEST_SHIFT_HZ ? "H" : spread(channel, centerOf(channel), hz);
}

export function setBaud(
  channel: HalSimulatedChannel,
  value: number,
): HalSimulatedError | undefined {
  const baud = Math.floor(value);
  channel.baud = clamp(baud, SLOWEST_BAUD, FASTEST_BAUD);
  if (baud < SLOWEST_BAUD) return "5";
  return baud > FASTEST_BAUD ? "6" : undefined;
}
