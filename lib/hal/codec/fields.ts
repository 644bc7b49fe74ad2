/** Removes spacing and letter case, since a real modem may differ from the manual in both. */
export function compact(text: string): string {
  return text.replace(/\s+/g, "").toUpperCase();
}

/** What stands between a name and its value, the likeliest first. */
const SEPARATORS = [/=/, /:/, /(?<=\S)(?:\t| {2})/];

/** The `NAME = VALUE` lines of a report. Names and values are compared in their compact form. */
export class Fields {
  private readonly pairs: (readonly [name: string, value: string])[];

  constructor(lines: readonly string[]) {
    this.pairs = lines.flatMap((line) => {
      const at = SEPARATORS.map((each) => line.search(each)).find((place) => place >= 0);
      if (at === undefined) return [];
      return [[compact(line.slice(0, at)), line.slice(at + 1).trim()] as const];
    });
  }

  /** The value as it was sent. */
  text(name: RegExp): string | undefined {
    return this.pairs.findLast(([each]) => name.test(each))?.[1];
  }

  find(name: RegExp): string | undefined {
    const text = this.text(name);
    return text && compact(text);
  }

  number(name: RegExp, unit: string = ""): number | undefined {
    const pattern = new RegExp(String.raw`^[<>C]?([+-]?\d{1,5}(?:\.\d+)?)(?:${unit})?\.?$`);
    const digits = pattern.exec(this.find(name)?.replace(",", "") ?? "")?.[1];
    return digits === undefined ? undefined : Number(digits);
  }

  word<T>(name: RegExp, meanings: Readonly<Record<string, T>>): T | undefined {
    const value = this.find(name) ?? "";
    return Object.hasOwn(meanings, value) ? meanings[value] : undefined;
  }
}

/** A status or a report, which a modem may give differently from the manual's one example. */
export interface HalPartlyRead {
  /**
   * Present only if the modem left fields out, or gave them in an unknown form. It names them, and
   * each of them is null, whatever its type says.
   */
  readonly unread?: readonly string[];
}

type Read<Table> = { [Name in keyof Table]: Exclude<Table[Name], undefined> } & HalPartlyRead;

/** Makes null of the values that could not be read, and names them in `unread`. */
export function withGapsNamed<Table extends object>(table: Table): Read<Table> {
  const entries: [string, unknown][] = Object.entries(table);
  const unread = entries.filter(([, value]) => value === undefined).map(([name]) => name);
  const values = Object.fromEntries(entries.map(([name, value]) => [name, value ?? null]));
  // The published types promise values, so `unread` is how a caller learns of the exceptions.
  return { ...values, ...(unread.length > 0 && { unread }) } as Read<Table>;
}

/** The same for a report. Lines in which nothing could be read are not that report. */
export function reportOf<Table extends object>(table: Table): Read<Table> | undefined {
  const isValue = (value: unknown): boolean => value !== undefined && typeof value !== "object";
  return Object.values(table).some(isValue) ? withGapsNamed(table) : undefined;
}
