import { isPlainObject } from "../../core/values";
import { SkantiDriver } from "../../skanti";
import { SKANTI_BAUDS, SKANTI_DEFAULT_BAUD } from "../../skanti/values";
import { type DeviceCheck, nearestFirst } from "../device-check";
import type { Findings, InferredPoint } from "../inferred";
import { isWithin, judge, valueOf, wasUnderstood } from "../inferred";
import { maskUnknown } from "../masking";
import { sevenBitTextOf } from "../trace";

const ACK = "\x06";
/** A prompt, a refusal, a warning, or the reply to CONFIG. */
const TU_ANSWER = /^([>?]|(SWR|PWR)[?!]|\*[Xx]\w{1,16})$/;
const TU_WORDS = ["mode", "filter", "agc", "rfAmplifier", "attenuator", "power", "transmitter"];

function ofControlUnit(findings: Findings): InferredPoint[] {
  return [
    judge(
      'The reply to ")" has the layout that another program reads. Compare "settings" with the panel.',
      wasUnderstood(findings, "settings"),
      isWithin(valueOf(findings, "settings", "frequency"), 10_000, 30_000_000),
    ),
    judge(
      "A single readout has two signal strengths, though example 5.2.4 shows one.",
      wasUnderstood(findings, "meters"),
    ),
    judge(
      "A second function takes its number and ENTER after the keys that open it.",
      wasUnderstood(findings, "version of cu"),
    ),
  ];
}

function ofTransceiverUnit(findings: Findings): InferredPoint[] {
  const settings = valueOf(findings, "settings");
  const afterRefusal = findings.turns
    .map(({ answers }) => answers.map(sevenBitTextOf))
    .filter((texts) => texts.includes("?"));
  return [
    judge(
      "The driver knows each word in the replies to RX? and TX?.",
      wasUnderstood(findings, "settings"),
      isPlainObject(settings) ? TU_WORDS.every((name) => name in settings) : undefined,
    ),
    judge(
      "A prompt follows the mark of a syntax error.",
      ...afterRefusal.map((texts) => texts.includes(">")),
    ),
  ];
}

export const skanti: DeviceCheck<SkantiDriver> = {
  title: "Skanti TRP8000",
  rates: nearestFirst(SKANTI_BAUDS, SKANTI_DEFAULT_BAUD),
  // A control unit would take the transceiver unit's greeting for keys of its panel, so that comes
  // last. The other way round there is no CR, and so no command.
  protocols: ["cu", "tu"],
  bitsPerCharacter: 10,
  effects: [
    "A control unit's panel and microphone are locked during each reading.",
    "That may stop an alarm or a scan begun at the panel, and half an entry there resets the radio.",
  ],

  open: (options) => new SkantiDriver(options),

  showsProtocol: ({ received }) => received.some((frame) => sevenBitTextOf(frame) === ACK),

  async read(driver, take, { secondFunctionKeys }) {
    await take("configuration", () => driver.readConfiguration());
    await take("settings", () => driver.readSettings());
    if (driver.protocol === "tu") {
      await take("bfo", () => driver.readBfo());
      await take("version of tu", () => driver.readVersion("tu"));
      await take("help", () => driver.readHelp());
      return;
    }
    await take("meters", () => driver.readMeters());
    if (!secondFunctionKeys) return;
    // Wrong keys may do anything, so they are not sent again once they have failed.
    if (!(await take("version of cu", () => driver.readVersion("cu")))) return;
    await take("version of tu", () => driver.readVersion("tu"));
    await take("bfo", () => driver.readBfo());
  },

  firmware(findings) {
    const settings = valueOf(findings, "settings");
    const isKnown = findings.settings.protocol !== "tu" && settings !== undefined;
    const guess = settings === null ? "older than 92" : "92 or later";
    return {
      cu: valueOf(findings, "version of cu") ?? (isKnown ? guess : undefined),
      tu: valueOf(findings, "version of tu"),
    };
  },

  inferred: (findings) => [
    ...(findings.settings.protocol === "tu" ? ofTransceiverUnit : ofControlUnit)(findings),
    judge("The BFO stays within ±3 kHz.", isWithin(valueOf(findings, "bfo"), -3000, 3000)),
  ],

  // Neither protocol carries a message or an identity.
  mask: (frame, isConnected) =>
    isConnected || TU_ANSWER.test(sevenBitTextOf(frame)) ? undefined : maskUnknown(frame),
};
