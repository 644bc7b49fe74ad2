// Builds .xlsx files for tests.
const { strToU8, zipSync } = require("fflate");

const TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

function cellOf(value) {
  if (value === null) return "<c/>";
  if (typeof value === "number") return `<c><v>${value}</v></c>`;
  if (value.startsWith("<c")) return value;
  const text = value.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<c t="inlineStr"><is><t>${text}</t></is></c>`;
}

/** A row is its XML, or an array of numbers, texts, cells as XML, and `null` for an empty cell. */
function sheetOf(rows) {
  const xml = rows.map((row) =>
    Array.isArray(row) ? `<row>${row.map(cellOf).join("")}</row>` : row,
  );
  return `<worksheet><sheetData>${xml.join("")}</sheetData></worksheet>`;
}

/** The files of a workbook, by path. `sheets` has each sheet's rows under its name. */
function partsOf(sheets, { hidden = [], strings = "", styles = "" } = {}) {
  const names = Object.keys(sheets);
  const tabs = names.map((name, index) => {
    const state = hidden.includes(name) ? "hidden" : "visible";
    return `<sheet name="${name}" state="${state}" r:id="s${index}"/>`;
  });
  const link = (id, type) =>
    `<Relationship Id="${id}" Type="${TYPES}/${type}" Target="${id}.xml"/>`;
  const links = [
    ...names.map((_, index) => link(`s${index}`, "worksheet")),
    link("sharedStrings", "sharedStrings"),
    link("styles", "styles"),
  ];
  return {
    "xl/workbook.xml": `<workbook xmlns:r="${TYPES}"><sheets>${tabs.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${links.join("")}</Relationships>`,
    "xl/sharedStrings.xml": `<sst>${strings}</sst>`,
    "xl/styles.xml": `<styleSheet>${styles}</styleSheet>`,
    ...Object.fromEntries(names.map((name, index) => [`xl/s${index}.xml`, sheetOf(sheets[name])])),
  };
}

function zipOf(parts, level = 1) {
  const files = Object.entries(parts).map(([path, text]) => [path, strToU8(text)]);
  return Buffer.from(zipSync(Object.fromEntries(files), { level, mtime: "2026-01-01" }));
}

function workbookOf(sheets, options) {
  return zipOf(partsOf(sheets, options));
}

module.exports = { partsOf, workbookOf, zipOf };
