import { HalDriver } from "../../hal";
import { DEFAULT_HAL_BAUD, HAL_BAUD_RATES, HAL_UNITS } from "../../hal/values";
import type { DeviceCheck } from "../device-check";
import { answersWithin, type Findings, judge, readingOf, valueOf } from "../inferred";
import { maskUnknown } from "../masking";
import { isSent, sevenBitTextOf } from "../trace";

const HELP_PAGES = [1, 2, 3];

function unitsIn({ readings }: Findings): string[] {
  return readings.flatMap(({ name }) => /^channels of (unit \d)$/.exec(name)?.[1] ?? []);
}

/** The lines that the modem sent during the readings of that name, without their spaces. */
function linesOf({ turns }: Findings, step: string, question = /^/): string[] {
  return turns
    .filter((turn) => turn.question.step === step && question.test(sevenBitTextOf(turn.question)))
    .flatMap(({ answers }) => answers.map((frame) => sevenBitTextOf(frame).replace(/\s/g, "")));
}

export const hal: DeviceCheck<HalDriver> = {
  title: "HAL ST-8000A",
  // The modem checks no parity, so it takes what it hears at a wrong rate for commands. A faster
  // host can make it hear digits and CR, and a slower one only letters, which set nothing.
  rates: [DEFAULT_HAL_BAUD, ...HAL_BAUD_RATES.filter((rate) => rate !== DEFAULT_HAL_BAUD)],
  bitsPerCharacter: 11,
  effects: ["Nothing is set, and a modem in LOCAL stays there."],

  open: (options) => new HalDriver(options),

  // The rubbish from other rates can make the first command line too long, so it is sent again.
  hasMoreToAsk: (frames) => frames.filter(isSent).length <= HAL_UNITS.length,

  // The test menu is left out, since opening it takes REMOTE and ends a running test.
  async read(driver, take, settings) {
    const units = settings.units ?? (await take("units", () => driver.findUnits())) ?? [];
    for (const unit of units) {
      await take(`channels of unit ${unit}`, () => driver.readChannels(unit));
      await take(`switches of unit ${unit}`, () => driver.readSwitches(unit));
      await take(`signal of unit ${unit}`, () => driver.readSignal(unit));
      await take(`system of unit ${unit}`, () => driver.readSystem(unit));
      await take(`test of unit ${unit}`, () => driver.readTest(unit));
      for (const page of unit === units[0] ? HELP_PAGES : []) {
        await take(`help page ${page} of unit ${unit}`, () => driver.readHelp(unit, page));
      }
    }
  },

  firmware: (findings) =>
    Object.fromEntries(
      unitsIn(findings).map((unit) => [
        unit,
        valueOf(findings, `system of ${unit}`, "firmwareVersion"),
      ]),
    ),

  inferred(findings) {
    const units = unitsIn(findings);
    const isRemote = (unit: string, side: string): unknown =>
      valueOf(findings, `channels of ${unit}`, side, "remote");
    const isTesting = (unit: string): unknown => valueOf(findings, `test of ${unit}`, "active");
    const inLocal = units.filter((unit) => isRemote(unit, "demodulator") === false);
    const worksInLocal = (name: string): (boolean | undefined)[] =>
      inLocal.map((unit) => {
        const reading = readingOf(findings, `${name} of ${unit}`);
        if (reading?.error) return reading.error.code === "REJECTED" ? false : undefined;
        return reading && true;
      });
    const statuses = units.flatMap((unit) => linesOf(findings, `channels of ${unit}`));
    return [
      answersWithin(findings, 150),
      judge(
        "G, L and T work in LOCAL.",
        ...["switches", "signal", "system", "test", "help page 1"].flatMap(worksInLocal),
      ),
      judge(
        "T is answered with the last line of G4 when no test runs.",
        ...units
          .filter((unit) => isTesting(unit) === false)
          .map((unit) => /NoTestActive/i.test(linesOf(findings, `test of ${unit}`, /T/).join())),
      ),
      judge(
        "G is answered during a tone test.",
        ...units.map((unit) => !!isTesting(unit) || undefined),
      ),
      judge(
        "The demodulator's short status has W, as the example shows and table 4.5 does not.",
        ...statuses.filter((line) => /Y\dD\dA\dR\d$/.test(line)).map((line) => /W\dY/.test(line)),
      ),
      judge(
        "Under Q1 the short status has K and V in place of M and S.",
        ...statuses.map((line) => /^C\d+K[\d.]+V/.test(line) || undefined),
      ),
      judge(
        "One channel can be in REMOTE while the other is in LOCAL.",
        ...units.map(
          (unit) => isRemote(unit, "demodulator") !== isRemote(unit, "modulator") || undefined,
        ),
      ),
    ];
  },

  // The remote port carries no message and no identity, but the data port beside it does.
  mask: (frame, isConnected) => (isConnected ? undefined : maskUnknown(frame)),
};
