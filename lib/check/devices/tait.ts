import { TaitDriver } from "../../tait";
import { TAIT_BAUD_RATES, TAIT_DEFAULTS } from "../../tait/values";
import { type DeviceCheck, nearestFirst } from "../device-check";
import { answersWithin, isWithin, judge, valueOf, wasUnderstood } from "../inferred";
import { type RecordedFrame, textOf } from "../trace";
import { maskTait } from "./tait-mask";

/** PROGRESS 1F with a mode other than Command mode. */
const RESTARTED_TRANSPARENT = /^p031F[1-9]/i;
/** The radio sends XON and XOFF only in Transparent mode (manual 3.3). */
const FLOW_CONTROL = /^[\x11\x13]+$/;

function showsTransparentMode(frames: readonly RecordedFrame[]): boolean {
  const last = frames.at(-1);
  if (last?.direction !== "received") return false;
  const isFlowControl = (frame: RecordedFrame): boolean =>
    frame.direction === "sent" || FLOW_CONTROL.test(textOf(frame));
  // Among other bytes an XON is more likely to be rubbish from a wrong rate.
  return RESTARTED_TRANSPARENT.test(textOf(last)) || frames.every(isFlowControl);
}

export const tait: DeviceCheck<TaitDriver> = {
  title: "Tait TM8100",
  rates: nearestFirst(TAIT_BAUD_RATES, TAIT_DEFAULTS.baud),
  bitsPerCharacter: 10,
  effects: [
    "Connecting turns on a CCDI 3 radio's PROGRESS, Selcall and channel reports to this port.",
    "They stay on until the radio is switched off, since CCDI cannot ask how they were set.",
  ],
  caution:
    "A radio that powers up in Transparent mode does not answer, and transmits each question. " +
    "If its Tx LED flashes, do not go on.",

  open: (options) => new TaitDriver(options),

  danger(driver, frames) {
    if (driver.mode !== "transparent" && !showsTransparentMode(frames)) return undefined;
    return (
      "The Tait TM8100 is in Transparent mode, or was left in it, so a question would go on the " +
      "air. Return it to Command mode first, with leave-transparent or by its programming."
    );
  },

  // The SDM buffer is left alone, since on CCDI 3 reading a message deletes it.
  async read(driver, take) {
    await take("model", () => driver.readModel());
    await take("versions", () => driver.readVersions());
    await take("serial number", () => driver.readSerialNumber());
    await take("channel", () => driver.readChannel());
    await take("RSSI", () => driver.readRssi());
    await take("raw RSSI", () => driver.readRawRssi());
    await take("PA temperature", () => driver.readPaTemperature());
    await take("detectors", () => driver.readDetectors());
  },

  firmware: (findings) => ({
    model: valueOf(findings, "model", "model"),
    ccdi: valueOf(findings, "model", "ccdiVersion"),
    records: valueOf(findings, "versions"),
  }),

  inferred(findings) {
    // Each turn becomes its question and the identifiers of its answers, such as ".m.".
    const turns = findings.turns.map(({ question, answers }) => ({
      question: textOf(question),
      answers: answers.map((frame) => textOf(frame).charAt(0)).join(""),
    }));
    const modelQueries = turns.filter(({ question }) => question.startsWith("q00"));
    const others = turns.filter((turn) => !modelQueries.includes(turn));
    return [
      answersWithin(findings, 800),
      judge(
        "A prompt comes before a reply as well as after it.",
        ...modelQueries
          .filter(({ answers }) => answers.includes("m"))
          .map(({ answers }) => /\..*m/.test(answers)),
      ),
      judge(
        "Commands are answered in order, so a rejection comes before the next query's answer.",
        ...others.map(({ answers }) => answers.includes("e") || undefined),
        ...modelQueries.map(({ answers }) => (/m.*e/.test(answers) ? false : undefined)),
      ),
      judge(
        "f031, f041 and f051 are accepted on CCDI 3.",
        ...others
          .filter(({ question, answers }) => /^f030[345]1/.test(question) && answers !== "")
          .map(({ answers }) => !answers.includes("e")),
      ),
      judge(
        "f052 is answered with PROGRESS 21 and the channel.",
        wasUnderstood(findings, "channel"),
      ),
      judge("The RSSI is in tenths of a dBm.", isWithin(valueOf(findings, "RSSI"), -150, -15)),
      judge(
        "The PA temperature comes in °C first, and then in mV.",
        isWithin(valueOf(findings, "PA temperature", "temperatureC"), -40, 130),
      ),
    ];
  },

  mask: maskTait,
};
