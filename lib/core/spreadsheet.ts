/** A spreadsheet that expects semicolons or tabs begins a new cell after one, even inside quotes. */
const FORMULA = /(?<=^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g;
/** A spreadsheet drops the zeros of a coast station's MMSI, and reads 1E5 or 1-2 as a number. */
const MISREAD_NUMBER = /^(?![1-9]\d{0,10}$)[.,]?\d[\d.,:/%eE+-]*$/;

/** Puts an apostrophe before any text that a spreadsheet would not leave as it is. */
export function asSpreadsheetText(text: string): string {
  return MISREAD_NUMBER.test(text) ? `'${text}` : text.replace(FORMULA, "'");
}
