/** The value that this share of the samples does not exceed: 0.5 is the median. */
export function quantile(samples: readonly number[], share: number): number {
  const sorted = [...samples].sort((a, b) => a - b);
  return sorted[Math.min(Math.floor(share * sorted.length), sorted.length - 1)] ?? NaN;
}

export function rounded(value: number, decimals: number = 1): number {
  return Number(value.toFixed(decimals));
}

/** It uses nothing from outside, so that it can run inside a Node-RED too. */
export function liveMegabytes(): number {
  // The second pass frees the Buffers that the first found unused.
  globalThis.gc?.();
  globalThis.gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 1e6;
}
