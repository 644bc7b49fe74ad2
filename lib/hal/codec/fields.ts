/** Removes spacing and letter case, since a real modem may differ from the manual in both. */
export function compact(text: string): string {
  return text.replace(/\s+/g, "").toUpperCase();
}

/** The `NAME = VALUE` lines of a report. Names and values are compared in their compact form. */
export class Fields {
  private readonly pairs: (readonly [name: string, value: string])[];

  constructor(lines: readonly string[]) {
    this.pairs = lines.flatMap((line) => {
      const at = line.indexOf("=");
      return at < 0 ? [] : [[compact(line.slice(0, at)), line.slice(at + 1).trim()] as const];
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
    const pattern = new RegExp(String.raw`^[<>C]?([+-]?\d{1,5}(?:\.\d)?)${unit}$`);
    const digits = pattern.exec(this.find(name)?.replace(",", "") ?? "")?.[1];
    return digits === undefined ? undefined : Number(digits);
  }

  word<T>(name: RegExp, meanings: Readonly<Record<string, T>>): T | undefined {
    const value = this.find(name) ?? "";
    return Object.hasOwn(meanings, value) ? meanings[value] : undefined;
  }
}

/** Returns the table, or undefined if one of its values could not be read. */
export function complete<Table extends object>(table: Table): Complete<Table> | undefined {
  return isComplete(table) ? table : undefined;
}

type Complete<Table> = { [Name in keyof Table]: Exclude<Table[Name], undefined> };

function isComplete<Table extends object>(table: Table): table is Table & Complete<Table> {
  return !Object.values(table).includes(undefined);
}
