import { isPlainObject } from "../../lib/core/values";
import type { HalSimulator } from "../../lib/hal";
import { parseLevel, parseUnit } from "../../lib/hal/values";
import { commandFor, type Commands, oneOf, TRUE_OR_FALSE, type ValueRule } from "../framework";
import { unit } from "./unit";

const simulation = commandFor<HalSimulator>();

const OTHER_UNITS = 'It acts on unit 1. For another, give `{"unit": 2, "value": …}`.';
const STEPS = ["none", ..."123456789ABC"];
const SWITCHES = ["none", "keyline-delay", "rate", "unit"] as const;

/** Extends a rule to take either a bare value, which is for unit 1, or `{unit, value}`. */
function forUnit<T>(
  rule: Pick<ValueRule<T>, "parse" | "choices" | "unit" | "typeName">,
): ValueRule<{ unit: number; value: T }> & { required: true } {
  return {
    ...rule,
    required: true,
    json: true,
    parse: (given, name) =>
      isPlainObject(given)
        ? { unit: parseUnit(given.unit ?? 1), value: rule.parse(given.value, name) }
        : { unit: 1, value: rule.parse(given, name) },
  };
}

export const simulations: Commands<HalSimulator> = {
  "loss-of-signal": simulation({
    help: `The received signal is lost, or returns. ${OTHER_UNITS}`,
    value: { ...forUnit(TRUE_OR_FALSE), default: true },
    run(line, { unit, value }) {
      line.unit(unit).signal.lossOfSignal = value;
    },
  }),
  level: simulation({
    help: `The received signal has this level. ${OTHER_UNITS}`,
    value: forUnit({ parse: parseLevel, unit: "dBm", typeName: "number" }),
    run(line, { unit, value }) {
      line.unit(unit).signal.levelDbm = value;
    },
  }),
  "self-test-fault": simulation({
    help: `This step of the self-test fails from now on. ${OTHER_UNITS}`,
    value: forUnit(oneOf(STEPS)),
    run(line, { unit, value }) {
      line.unit(unit).failingSteps = value === "none" ? [] : [value];
    },
  }),
  "invalid-switch": simulation({
    help: `The modem marks this switch as wrongly set. ${OTHER_UNITS}`,
    value: forUnit(oneOf(SWITCHES)),
    run(line, { unit, value }) {
      line.unit(unit).invalidSwitches = value === "none" ? [] : [value];
    },
  }),
  "press-remote": simulation({
    help: "The operator of this unit presses REMOTE, which changes between LOCAL and REMOTE.",
    value: unit,
    run: (line, number) => line.unit(number).pressRemote(),
  }),
  "remote-per-channel": simulation({
    help: `The modem keeps REMOTE and LOCAL for each channel, or for both at once. ${OTHER_UNITS}`,
    value: { ...forUnit(TRUE_OR_FALSE), default: true },
    run(line, { unit, value }) {
      const modem = line.unit(unit);
      modem.modulatorRemote = value ? modem.remote : undefined;
    },
  }),
  "unit-off": simulation({
    help: "This unit is switched off, and the others stay on.",
    value: unit,
    run: (line, number) => line.unit(number).switchOff(),
  }),
  "unit-on": simulation({
    help: "This unit is switched on again.",
    value: unit,
    run: (line, number) => line.unit(number).switchOn(),
  }),
};
