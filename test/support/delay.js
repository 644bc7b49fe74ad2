const { seededRandom } = require("../../dist/lib/core/random");

/**
 * Gives a simulator's cable a new delay (each way, from `leastMs` to `mostMs`) at random moments,
 * `everyMs` apart on average. It returns the function that ends this and removes the delay.
 */
function changingDelay(simulator, { leastMs = 0, mostMs, everyMs = 3000, seed = 1 }) {
  const random = seededRandom(seed);
  let cancel;
  const change = () => {
    simulator.delayMs = leastMs + random() * (mostMs - leastMs);
    cancel = simulator.clock.after(random() * 2 * everyMs, change);
  };
  change();
  return () => {
    cancel();
    simulator.delayMs = 0;
  };
}

module.exports = { changingDelay };
