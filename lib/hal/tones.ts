import { invalidInput } from "../core/errors";
import { TONE_RANGE } from "./values";

export interface HalTonePair {
  readonly mark: number;
  readonly space: number;
}

export interface HalTones extends HalTonePair {
  readonly center: number;
  readonly shift: number;
}

export type ToneRequest = { readonly [Name in keyof HalTones]?: number | undefined };

const TONE_NAMES = ["mark", "space", "center", "shift"] as const;
const SMALLEST_SHIFT = 1;

export function tonesOf({ mark, space }: HalTonePair): HalTones {
  return { mark, space, center: (mark + space) / 2, shift: Math.abs(space - mark) };
}

/** Mark is the lower tone, as in all of the manual's examples, unless the shift is negative. */
export function pairAround(center: number, shift: number): HalTonePair {
  return { mark: center - shift / 2, space: center + shift / 2 };
}

export function areTooClose(one: number, other: number): boolean {
  return Math.abs(one - other) < SMALLEST_SHIFT;
}

export function isTone(hz: number): boolean {
  return hz >= TONE_RANGE[0] && hz <= TONE_RANGE[1] && Number.isInteger(hz * 2);
}

export function givenTones(request: ToneRequest): (keyof HalTones)[] {
  return TONE_NAMES.filter((name) => request[name] !== undefined);
}

function fromTwo({ mark, space, center, shift }: ToneRequest): HalTonePair | undefined {
  if (mark !== undefined) {
    if (space !== undefined) return { mark, space };
    if (center !== undefined) return { mark, space: 2 * center - mark };
    if (shift !== undefined) return { mark, space: mark + shift };
  } else if (space !== undefined) {
    if (center !== undefined) return { mark: 2 * center - space, space };
    if (shift !== undefined) return { mark: space - shift, space };
  } else if (center !== undefined && shift !== undefined) return pairAround(center, shift);
  return undefined;
}

function fromOne(request: ToneRequest, base: HalTonePair): HalTonePair {
  const { center, shift } = tonesOf(base);
  if (request.center === undefined && request.shift === undefined) {
    return { mark: request.mark ?? base.mark, space: request.space ?? base.space };
  }
  const direction = base.mark > base.space ? -1 : 1;
  return pairAround(request.center ?? center, direction * (request.shift ?? shift));
}

/**
 * Any two of mark, space, centre and shift decide the tones. With fewer, the rest is kept from
 * `base`, and without that there is no answer yet.
 */
export function resolveTones(request: ToneRequest, base?: HalTonePair): HalTonePair | undefined {
  const pair = fromTwo(request) ?? (base && fromOne(request, base));
  if (!pair) return undefined;

  const given = givenTones(request);
  const asked = given.map((name) => `${name} ${request[name]} Hz`).join(", ");
  const tones = tonesOf(pair);
  const outcome = `mark ${pair.mark} Hz and space ${pair.space} Hz`;
  const odd = given.find((name) => request[name] !== tones[name]);
  if (odd) {
    throw invalidInput(
      `${asked} contradict each other: ${outcome} have ${odd} ${tones[odd]} Hz. Give two of them.`,
    );
  }
  if (!isTone(pair.mark) || !isTone(pair.space)) {
    const rule = `A tone must be from ${TONE_RANGE.join(" to ")} Hz, in steps of 0.5 Hz.`;
    throw invalidInput(`${asked} would give ${outcome}. ${rule}`);
  }
  if (areTooClose(pair.mark, pair.space)) {
    throw invalidInput(`${asked} would give ${outcome}. They must be at least 1 Hz apart.`);
  }
  return pair;
}
