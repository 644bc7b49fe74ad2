// The rows of one sheet.
import type { Row } from "../../rows";
import { MOST_COLUMNS } from "../../table/column";
import type { Work } from "../source";
import type { TableSize } from "../table-size";
import { type Attributes, walkXml, type XmlVisitor } from "../xml";
import { damaged } from "./archive";
import { type Cell, type Shared, textOfCell } from "./cell-values";

/** The index of a cell's column: 0 for A7, and 26 for AA7. */
function columnOf(address: string): number {
  const [letters = ""] = /^[A-Z]{0,4}/.exec(address.toUpperCase()) ?? [];
  return [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

/** A row or a cell may lack its address, and then it follows the one before. */
class SheetVisitor implements XmlVisitor {
  readonly rows: Row[] = [];
  private row = 0;
  private column = -1;
  private cells: string[] = [];
  private cell: Cell | undefined;
  private isPhonetic = false;

  constructor(
    private readonly shared: Shared,
    private readonly size: TableSize,
  ) {}

  open(name: string, attributes: Attributes): void {
    if (name === "row") {
      this.row = /^\d{1,7}$/.test(attributes.r ?? "") ? Number(attributes.r) : this.row + 1;
      this.column = -1;
    } else if (name === "c") {
      this.column = attributes.r === undefined ? this.column + 1 : columnOf(attributes.r);
      this.cell = { attributes, value: "" };
    } else if (name === "rPh") this.isPhonetic = true;
  }

  close(name: string, text: string): void {
    const { cell } = this;
    if (name === "row") this.endRow();
    else if (name === "rPh") this.isPhonetic = false;
    else if (!cell) return;
    else if (name === "c") this.endCell(cell);
    else if (name === "f") cell.formula = text;
    else if (name === "v") cell.value = text;
    else if (name === "t" && !this.isPhonetic) cell.value += text;
  }

  private endCell(cell: Cell): void {
    const { cells, column } = this;
    this.cell = undefined;
    const text = textOfCell(cell, this.shared);
    if (text.trim() === "") return;
    if (column < 0) throw damaged("a cell's address has no column");
    // A stray cell may stand in column 16,384. No header counts that far out, so gaps are closed.
    while (cells.length < Math.min(column, MOST_COLUMNS)) cells.push("");
    cells[Math.min(column, cells.length)] = text;
  }

  private endRow(): void {
    const { row, cells } = this;
    if (cells.length === 0) return;
    this.size.add(cells);
    this.rows.push({ row, cells });
    this.cells = [];
  }
}

/** The rows that are not empty, with the numbers that the spreadsheet shows. */
export function* rowsOfSheet(xml: readonly string[], shared: Shared, size: TableSize): Work<Row[]> {
  const visitor = new SheetVisitor(shared, size);
  yield* walkXml(xml, "The workbook", visitor);
  return visitor.rows;
}
