import { keysOf } from "../../lib/core/values";
import type { CallOptions } from "../../lib/link/options";
import type { HalChannels, HalDriver, HalSignal } from "../../lib/hal";
import type { HalSwitches, HalSystem, HalTestStatus } from "../../lib/hal";
import { parseLevel } from "../../lib/hal/values";
import { type Form, oneOf, statusNode, words } from "../framework";
import { connection } from "./connection";
import { describeChannels } from "./summary";
import { onUnit, unit } from "./unit";

interface Reading extends Partial<HalChannels> {
  readonly unit: number;
  readonly signal?: HalSignal;
  readonly alarm?: "loss-of-signal" | "low-level" | null;
  readonly switches?: HalSwitches;
  readonly system?: HalSystem;
  readonly test?: HalTestStatus;
}

type Reader = (hal: HalDriver, unit: number, call: CallOptions) => Promise<Partial<Reading>>;

const REPORTS = {
  status: async (hal, unit, call) => ({
    ...(await hal.readChannels(unit, call)),
    signal: await hal.readSignal(unit, call),
  }),
  channels: (hal, unit, call) => hal.readChannels(unit, call),
  signal: async (hal, unit, call) => ({ signal: await hal.readSignal(unit, call) }),
  switches: async (hal, unit, call) => ({ switches: await hal.readSwitches(unit, call) }),
  system: async (hal, unit, call) => ({ system: await hal.readSystem(unit, call) }),
  test: async (hal, unit, call) => ({ test: await hal.readTest(unit, call) }),
} satisfies Record<string, Reader>;

/**
 * How far the level must rise above the limit to clear the alarm. Without this margin, a fading
 * signal would raise and clear it at every reading.
 */
const RECOVERY_DB = 2;

/** For each deployed node, the units whose level is low. */
const lowUnitsOf = new WeakMap<object, Set<number>>();

function hasLevel({ unread }: HalSignal): boolean {
  return !unread?.includes("levelDbm");
}

function summary({ demodulator, modulator, signal, alarm, ...rest }: Reading): string {
  const { switches, system, test } = rest;
  if (switches?.invalid.length) return `invalid switch: ${switches.invalid.join(", ")}`;
  const parts = [
    alarm?.replaceAll("-", " "),
    signal && hasLevel(signal) && `${signal.levelDbm} dBm`,
    demodulator && modulator && describeChannels({ demodulator, modulator }),
    switches && "switches valid",
    system && `firmware ${system.firmwareVersion}`,
    test && (test.test ?? "no test"),
    [demodulator, modulator, signal, switches, system].some((part) => part?.unread) &&
      "partly understood",
  ];
  return parts.filter(Boolean).join(", ");
}

export const status = statusNode({
  type: "hal-status",
  connection,
  fields: {
    unit,
    report: {
      label: "Report",
      help: "What to read. `status` is `channels` and `signal` together.",
      ...oneOf(keysOf(REPORTS)),
      default: "status",
    },
  },
  settings: {
    lowLevelDbm: {
      label: "Low level below",
      help:
        `A level below this raises \`low-level\`, until it is ${RECOVERY_DB} dB above it. ` +
        "Other changes of level then count as no change.",
      parse: parseLevel,
      unit: "dBm",
      typeName: "number",
      placeholder: "no alarm",
      showWhen: (form: Form) => ["", "status", "signal"].includes(form.value("report")),
    },
  },
  label: (form) => words("modem", form.value("report") || "status", onUnit(form)),
  async read({ unit, report }, context): Promise<Reading> {
    const { driver, signal: closing, settings } = context;
    const reading: Reading = {
      unit,
      ...(await REPORTS[report](driver, unit, { signal: closing })),
    };
    let { signal } = reading;
    if (!signal) return reading;

    const lowUnits = lowUnitsOf.get(context) ?? new Set();
    lowUnitsOf.set(context, lowUnits);
    const limit = (settings.lowLevelDbm ?? -Infinity) + (lowUnits.has(unit) ? RECOVERY_DB : 0);
    // Noise on the cable can change a digit of the level unnoticed, so a crossing is read twice.
    if (hasLevel(signal) && signal.levelDbm < limit !== lowUnits.has(unit)) {
      signal = await driver.readSignal(unit, { signal: closing });
    }
    if (hasLevel(signal) && signal.levelDbm < limit) lowUnits.add(unit);
    else if (hasLevel(signal)) lowUnits.delete(unit);
    const lowLevel = lowUnits.has(unit) ? "low-level" : null;
    return { ...reading, signal, alarm: signal.lossOfSignal ? "loss-of-signal" : lowLevel };
  },
  summary,
  isBad: ({ alarm, switches }) => Boolean(alarm ?? switches?.invalid.length),
  // TXD, RXD and RTS change with the traffic, so they do not count as a change.
  significant: ({ signal, ...rest }, { settings }) => [
    rest,
    signal?.test,
    settings.lowLevelDbm ?? signal?.levelDbm,
  ],
});
