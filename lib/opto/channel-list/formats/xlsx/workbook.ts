// Finds a workbook's sheets, and the texts and styles that they share.
import type { Row } from "../../rows";
import type { Work } from "../source";
import { TableSize } from "../table-size";
import { type Attributes, walkXml } from "../xml";
import { damaged, type Parts } from "./archive";
import { isDateFormat, type Shared, unescape } from "./cell-values";
import { rowsOfSheet } from "./sheet";

export interface Sheet {
  readonly name: string;
  readonly isHidden: boolean;
  readonly rows: readonly Row[];
}

const WORKBOOK = "xl/workbook.xml";
const RELATIONSHIPS = "xl/_rels/workbook.xml.rels";

export function hasWorkbook(parts: Parts): boolean {
  return parts.size > 0 && !parts.has("xl/_rels/workbook.bin.rels");
}

function partAt(parts: Parts, path: string): readonly string[] {
  const part = parts.get(path);
  if (!part) throw damaged(`${path} is missing`);
  return part;
}

/** The attributes of each element with this name. */
function* elementsIn(xml: readonly string[], wanted: string): Work<Attributes[]> {
  const found: Attributes[] = [];
  const open = (name: string, attributes: Attributes): void => {
    if (name === wanted) found.push(attributes);
  };
  yield* walkXml(xml, "The workbook", { open });
  return found;
}

function* stringsIn(xml: readonly string[]): Work<string[]> {
  const strings: string[] = [];
  let runs: string[] = [];
  const close = (name: string, text: string): void => {
    if (name === "t") runs.push(text);
    // This element holds the pronunciation of Japanese text, which the cell does not show.
    else if (name === "rPh") runs.pop();
    else if (name === "si") {
      strings.push(unescape(runs.join("")));
      runs = [];
    }
  };
  yield* walkXml(xml, "The workbook", { close });
  return strings;
}

function* dateStylesIn(xml: readonly string[]): Work<boolean[]> {
  const codes = new Map<string | undefined, string | undefined>();
  const isDateStyle: boolean[] = [];
  let isInCellStyles = false;
  const open = (name: string, { numFmtId, formatCode }: Attributes): void => {
    if (name === "numFmt") codes.set(numFmtId, formatCode);
    else if (name.endsWith("Xfs")) isInCellStyles = name === "cellXfs";
    else if (name === "xf" && isInCellStyles) {
      isDateStyle.push(isDateFormat(Number(numFmtId), codes.get(numFmtId)));
    }
  };
  yield* walkXml(xml, "The workbook", { open });
  return isDateStyle;
}

function pathOf({ Target = "" }: Attributes): string {
  const path = Target.startsWith("/") ? Target.slice(1) : `xl/${Target.replace(/^\.\//, "")}`;
  return path.toLowerCase();
}

function* sharedIn(parts: Parts, links: readonly Attributes[]): Work<Shared> {
  const partOfType = (type: string): readonly string[] => {
    const link = links.find(({ Type }) => Type?.endsWith(`/${type}`));
    return (link && parts.get(pathOf(link))) ?? [];
  };
  const [properties] = yield* elementsIn(partAt(parts, WORKBOOK), "workbookPr");
  const isFrom1904 = /^(1|true)$/.test(properties?.date1904 ?? "");
  return {
    strings: yield* stringsIn(partOfType("sharedStrings")),
    isDateStyle: yield* dateStylesIn(partOfType("styles")),
    dayZero: isFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30),
  };
}

/** The sheets that are not empty, in the order of their tabs. */
export function* sheetsIn(parts: Parts): Work<Sheet[]> {
  const links = yield* elementsIn(partAt(parts, RELATIONSHIPS), "Relationship");
  const paths = new Map(links.map((link) => [link.Id, pathOf(link)]));
  const shared = yield* sharedIn(parts, links);
  const size = new TableSize();
  const sheets: Sheet[] = [];
  for (const tab of yield* elementsIn(partAt(parts, WORKBOOK), "sheet")) {
    const name = unescape(tab.name ?? "");
    const [, id] = Object.entries(tab).find(([key]) => key.endsWith(":id")) ?? [];
    const path = paths.get(id);
    if (path === undefined) throw damaged(`the sheet "${name}" is missing`);
    paths.delete(id);
    const rows = yield* rowsOfSheet(partAt(parts, path), shared, size);
    if (rows.length > 0) sheets.push({ name, isHidden: /hidden/i.test(tab.state ?? ""), rows });
    yield [];
  }
  return sheets;
}
