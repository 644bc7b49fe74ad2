/**
 * The range and default of each setting. The editor imports this file, so it must not use Node.js.
 */
export const OUTBOX_SETTINGS = {
  retrySeconds: { min: 0.1, max: 86_400, unit: "s", default: 10 },
  maxAttempts: { min: 0, max: 1_000_000, step: 1, default: 0 },
  maxMegabytes: { min: 0.001, max: 2000, unit: "MB", default: 50 },
} as const;
