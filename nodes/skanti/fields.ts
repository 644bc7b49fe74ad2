import { formatFrequency } from "../../lib/core/frequency";
import type { SkantiTuneResult } from "../../lib/skanti/types";
import { type Form, type ValueRule, words } from "../framework";

/**
 * A rule that passes a frequency on as text with its unit, since the driver would refuse a bare
 * 60000 for 60 kHz.
 */
export function frequencyRule(
  parse: (value: unknown, name: string) => number,
): Pick<ValueRule<string>, "parse" | "typeName"> {
  return {
    parse: (value, name) => formatFrequency(parse(value, name)),
    typeName: "number | string",
  };
}

/** A form's frequency for a label: "8291k" is "8291 kHz". */
export function frequencyLabel(text: string, parse: (value: unknown) => number): string {
  try {
    return formatFrequency(parse(text));
  } catch {
    return text;
  }
}

export function describeTuning({
  frequency,
  txFrequency,
  mode,
  filter,
  power,
}: Partial<SkantiTuneResult>): string {
  const isSplit = typeof txFrequency === "number" && txFrequency !== frequency;
  const main = words(
    frequency !== undefined && formatFrequency(frequency),
    isSplit && `TX ${formatFrequency(txFrequency)}`,
    mode?.toUpperCase(),
    txFrequency === null && "(receive only)",
  );
  return main || words(filter, power && `${power} power`);
}

export const onCu = (form: Form): boolean => form.connection("protocol") !== "tu";
export const onTu = (form: Form): boolean => form.connection("protocol") === "tu";
