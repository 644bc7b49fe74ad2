import { invalidInput } from "../../../core/errors";
import type { Tuning } from "../../../core/frequency";
import { cleanCell, isFrequencyLike, isNumber, readFrequency } from "../cells";
import { isNo } from "../flags";
import { unitOf } from "./codes";
import { type Column, isPlainFrequency, isZero, withoutMark } from "./column";
import type { Header } from "./header";

const TOTAL = /^ ?(grand )?(tota|sum|som|gesamt|ergebnis|razem|celkem|итог)\p{L}{0,8}:? ?$/iu;

interface FrequencyPlace {
  readonly place: number;
  readonly unit: string | undefined;
}

export interface FrequencyCell extends FrequencyPlace {
  readonly cell: string;
}

/** Finds and reads the frequencies in the rows of one table. A row may have several. */
export class FrequencyCells {
  /** How far to the right of the known columns a row has had a frequency. */
  widest = 0;
  private readonly places: readonly FrequencyPlace[];
  private readonly unitColumn: Column | undefined;
  private readonly knownWidth: number;
  /** Whether the frequencies go on to the end of a row, however long it is. */
  private readonly isOpenEnded: boolean;
  /** The numbers of the first column so far, added up. */
  private sum = 0;

  constructor(
    taken: readonly Column[],
    columns: readonly Column[],
    private readonly header: Header,
    private readonly tuning: Tuning,
  ) {
    this.unitColumn = taken.find(({ role }) => role === "unit");
    this.places = taken
      .filter((column) => column !== this.unitColumn)
      .map((column) => ({ place: column.place, unit: unitOf(column, columns) ?? header.unit }));
    this.knownWidth = columns.length;
    this.isOpenEnded = taken.length > 0 && (taken.at(-1) === columns.at(-1) || header.row === 0);
  }

  /** The row's cell in the first column of frequencies, whatever it holds. */
  first(cells: readonly string[]): FrequencyCell {
    const [{ place, unit } = { place: -1, unit: undefined }] = this.places;
    return { place, unit, cell: cleanCell(cells[place]) };
  }

  /** A spreadsheet's total row adds up even frequencies, and the sum may be one too. */
  isTotal(cells: readonly string[], frequency: string): boolean {
    const number = Number(frequency.replace(",", ".")) || 0;
    const isSum = Math.abs(number - this.sum) < 0.001;
    this.sum += number;
    return isSum && cells.some((cell) => TOTAL.test(cell));
  }

  find(cells: readonly string[]): FrequencyCell[] {
    const found: FrequencyCell[] = [];
    for (const { place, unit } of this.places) {
      const cell = cleanCell(cells[place]);
      // Without a header, a further column may as well hold tones, and words beside them.
      const isGiven =
        this.header.row === 0 ? /^\d|\d[.,]\d/.test(cell) : /[\p{L}\d]/u.test(cell) && !isNo(cell);
      if (isGiven && !isZero(cell)) found.push({ place, unit, cell });
    }
    const unit = this.places.at(-1)?.unit;
    for (let place = this.knownWidth; this.isOpenEnded && place < cells.length; place++) {
      const cell = cleanCell(cells[place]);
      if (!isPlainFrequency(cell, this.tuning, unit)) continue;
      found.push({ place, unit, cell });
      this.widest = Math.max(this.widest, place + 1);
    }
    return found;
  }

  /** Without this, 162,55 in a file with commas between its cells would be read as 162 MHz. */
  private refuseSplitNumber(cells: readonly string[], { place, cell }: FrequencyCell): void {
    if (this.header.row === 0 || cells.length <= this.header.headings.length) return;
    const next = cleanCell(cells[place + 1]);
    const areTwo = isFrequencyLike(cell) && isFrequencyLike(next) && cell.length > 4;
    if (areTwo || !/^\d{1,7},\d{1,6}(?: ?[kmg]?hz)?$/i.test(`${cell},${next}`)) return;
    throw invalidInput(
      `the row has more cells than the header. If ${cell},${next} is one number, write it with a point.`,
    );
  }

  read(cells: readonly string[], found: FrequencyCell): number {
    if (this.places.length === 0) {
      throw invalidInput(
        "no column holds the frequency to receive. Choose it with the option columns.",
      );
    }
    this.refuseSplitNumber(cells, found);
    const number = isNumber(found.cell) ? found.cell : withoutMark(found.cell);
    if (number !== found.cell && /[ac]$/.test(found.cell)) {
      throw invalidInput(
        `${found.cell} is a trunked system's control channel, which has no speech`,
      );
    }
    const unit =
      this.unitColumn && /^[kmg]?hz$/i.exec(cleanCell(cells[this.unitColumn.place]))?.[0];
    return readFrequency(number, this.tuning, unit ?? found.unit);
  }
}
