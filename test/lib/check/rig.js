const { checkDevice, formatReport, parseReport } = require("../../../dist/lib/check");
const { VirtualClock } = require("../../../dist/lib/core/virtual-clock");
const { HalSimulator } = require("../../../dist/lib/hal/simulator");
const { OptoSimulator } = require("../../../dist/lib/opto/simulator");
const { SkantiCuSimulator, SkantiTuSimulator } = require("../../../dist/lib/skanti/simulator");
const { TaitSimulator } = require("../../../dist/lib/tait/simulator");

const SIMULATORS = {
  cu: ["skanti", SkantiCuSimulator],
  tu: ["skanti", SkantiTuSimulator],
  opto: ["opto", OptoSimulator],
  tait: ["tait", TaitSimulator],
  hal: ["hal", HalSimulator],
};

/** A simulator of one of the five protocols on a virtual clock, and the check of it. */
function rig(protocol, simulatorOptions) {
  const [device, Simulator] = SIMULATORS[protocol];
  const clock = new VirtualClock();
  const simulator = new Simulator({ clock, ...simulatorOptions });
  const progress = [];

  /** Returns the report as it is read back from its file. */
  async function check(options = {}) {
    let begin;
    const begun = new Promise((resolve) => (begin = resolve));
    const onProgress = (text) => {
      progress.push(text);
      begin();
      options.onProgress?.(text);
    };
    const work = checkDevice({ device, port: simulator, ...options, onProgress });
    // The check first reads a file, which takes real time.
    await Promise.race([begun, work]);
    return parseReport(formatReport(await clock.run(work)));
  }

  return { clock, simulator, progress, check };
}

function readingOf(report, name) {
  return report.readings.find((reading) => reading.name === name);
}

function verdictOf(report, pattern) {
  return report.inferred.find(({ point }) => pattern.test(point)).verdict;
}

function framesOf(report) {
  return report.trace.flatMap(({ steps }) => steps.flatMap(({ frames }) => frames));
}

/** The frames of one direction, each as Latin-1 text. */
function textsOf(report, direction) {
  return framesOf(report)
    .filter((frame) => direction in frame)
    .map((frame) => Buffer.from(frame[direction].replaceAll(" ", ""), "hex").toString("latin1"));
}

module.exports = { rig, readingOf, verdictOf, framesOf, textsOf };
