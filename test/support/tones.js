/** The frequency of a steady tone, to the nearest 5 Hz, from how often it crosses zero. */
function frequencyOf(samples, sampleRate) {
  const crossings = samples.filter((each, index) => each >= 0 && samples[index - 1] < 0).length;
  return 5 * Math.round((crossings * sampleRate) / samples.length / 5);
}

module.exports = { frequencyOf };
