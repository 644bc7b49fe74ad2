import { invalidInput } from "../../core/errors";
import { listOf, parseText, quote } from "../../core/values";
import { banksOf } from "../channel-list/banks";
import type { ScanChannel } from "../channel-list/types";
import { nameKey } from "../values";
import type { OptoBank } from "./types";

const MOST_NAMED = 20;

/** The channels that are in no bank are switched together, under the empty name. */
function namesIn(text: string): string[] {
  const names = banksOf({ bank: text });
  return names.length > 0 ? names : [""];
}

/** The banks of one list, and which of them are scanned. */
export class BankSwitches {
  private readonly names = new Map<string, string>();
  private off = new Set<string>();
  /** What `bankOf` has found for each value of `bank`, since a long list has only a few. */
  private readonly found = new Map<string, string | undefined>();
  private changes = 0;

  constructor(bankTexts: Iterable<string>) {
    for (const name of [...bankTexts].flatMap(namesIn)) {
      if (!this.names.has(nameKey(name))) this.names.set(nameKey(name), name);
    }
  }

  get revision(): number {
    return this.changes;
  }

  /** Empty for a list without banks. */
  get list(): OptoBank[] {
    if (this.names.size === 1 && this.names.has("")) return [];
    return [...this.names].map(([key, name]) => ({ name, on: !this.off.has(key) }));
  }

  /** The first of the channel's banks that is on, if any is. */
  bankOf({ bank = "" }: ScanChannel): string | undefined {
    if (!this.found.has(bank)) {
      const name = namesIn(bank).find((each) => !this.off.has(nameKey(each)));
      this.found.set(bank, name);
    }
    return this.found.get(bank);
  }

  isOn(channel: ScanChannel): boolean {
    return this.off.size === 0 || this.bankOf(channel) !== undefined;
  }

  /** Switches these banks on, and all others off. */
  select(banks: unknown): void {
    const keys = this.keysOf(banks);
    this.setOff([...this.names.keys()].filter((key) => !keys.has(key)));
  }

  switch(banks: unknown, on: boolean): void {
    const keys = this.keysOf(banks);
    this.setOff(on ? [...this.off].filter((key) => !keys.has(key)) : [...this.off, ...keys]);
  }

  /** A list with other banks begins with all on, so that nothing new is left out unseen. */
  takeOver(earlier: readonly OptoBank[]): void {
    const isKnown = ({ name }: OptoBank): boolean => this.names.has(nameKey(name));
    if (earlier.length !== this.names.size || !earlier.every(isKnown)) return;
    this.setOff(earlier.filter(({ on }) => !on).map(({ name }) => nameKey(name)));
  }

  private setOff(keys: readonly string[]): void {
    this.off = new Set(keys);
    this.found.clear();
    this.changes++;
  }

  /** A bank's own name wins over the word `all`, and over commas that could separate names. */
  private keysOf(banks: unknown): Set<string> {
    const keys = [banks].flat().flatMap((value) => {
      const text = parseText(value, "a bank's name");
      if (this.names.has(nameKey(text))) return nameKey(text);
      if (nameKey(text) === "all") return [...this.names.keys()];
      return text.split(text.includes(";") ? ";" : ",").map((name) => this.keyOf(name));
    });
    return new Set(keys);
  }

  private keyOf(name: string): string {
    if (this.names.has(nameKey(name))) return nameKey(name);
    const known = this.list.map((bank) => quote(bank.name));
    const shown = known.length > MOST_NAMED ? [...known.slice(0, MOST_NAMED), "another"] : known;
    const advice = known.length > 0 ? `Choose ${listOf(shown)}.` : "It has no banks at all.";
    throw invalidInput(`The list has no bank ${quote(name.trim())}. ${advice}`);
  }
}
