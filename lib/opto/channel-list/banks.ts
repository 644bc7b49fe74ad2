import type { ScanChannel } from "./types";

/** The names of a channel's banks. A channel in no bank has none. */
export function banksOf({ bank = "" }: Pick<ScanChannel, "bank">): string[] {
  return bank
    .split(";")
    .map((name) => name.trim())
    .filter((name) => name !== "");
}
