// Limits for tables that are made of something smaller than themselves.
import { invalidInput } from "../../../core/errors";
import { BATCH_ROWS, refuseTooMany } from "../channel";
import type { Row } from "../rows";
import { refuseTooLarge } from "../text";

const MOST_CELLS = 10_000_000;
const BATCH_SIZE = 64_000;

function charactersIn(cells: readonly string[]): number {
  return cells.reduce((sum, cell) => sum + cell.length, 0);
}

/**
 * Counts a table as it grows. A small workbook can make a huge one, since it stores no empty cells,
 * and stores a text only once.
 */
export class TableSize {
  private rows = 0;
  private cells = 0;
  private characters = 0;

  add(cells: readonly string[]): void {
    // A header does not count as a channel.
    refuseTooMany(this.rows++);
    refuseTooLarge((this.characters += charactersIn(cells)));
    if ((this.cells += cells.length) <= MOST_CELLS) return;
    throw invalidInput("The list has more than 10 million cells. Remove the columns not needed.");
  }
}

/** Gathers rows into batches, of fewer rows where they are long. */
export function* batchesOf(rows: Iterable<Row>): Generator<Row[]> {
  let batch: Row[] = [];
  let size = 0;
  for (const row of rows) {
    size += row.cells.length + charactersIn(row.cells);
    if (batch.push(row) < BATCH_ROWS && size < BATCH_SIZE) continue;
    yield batch;
    batch = [];
    size = 0;
  }
  yield batch;
}
