/** A weight for each of two hidden states. */
export type Pair = readonly [number, number];

/** The weights of one step: for staying in each state, and for leaving it. */
export interface Step {
  readonly stays: Pair;
  readonly leaves: Pair;
}

/** What all the other steps say of the state before a step, and of the state after it. */
export interface Surroundings {
  readonly before: Pair;
  readonly after: Pair;
}

function normalised(first: number, second: number): Pair {
  return [first / (first + second), second / (first + second)];
}

export function forward(state: Pair, { stays, leaves }: Step): Pair {
  return normalised(
    state[0] * stays[0] + state[1] * leaves[1],
    state[1] * stays[1] + state[0] * leaves[0],
  );
}

function backward(state: Pair, { stays, leaves }: Step): Pair {
  return normalised(
    state[0] * stays[0] + state[1] * leaves[0],
    state[1] * stays[1] + state[0] * leaves[1],
  );
}

/** The forward-backward method: `judge` gets each step with the evidence from both of its sides. */
export function smooth<Each extends Step, Result>(
  steps: readonly Each[],
  start: Pair,
  judge: (step: Each, surroundings: Surroundings) => Result,
): Result[] {
  const afters: Pair[] = [];
  steps.reduceRight<Pair>(
    (after, step) => {
      afters.push(after);
      return backward(after, step);
    },
    [1, 1],
  );
  let before = start;
  return steps.map((step) => {
    const result = judge(step, { before, after: afters.pop() ?? [1, 1] });
    before = forward(before, step);
    return result;
  });
}
