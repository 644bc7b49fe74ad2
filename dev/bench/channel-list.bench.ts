// How long a channel list takes to load, and how long it holds up the event loop at most.
import { strToU8, zipSync } from "fflate";
import { messageOf } from "../../lib/core/errors";
import { readChannels } from "../../lib/opto/channel-list";
import { quantile, rounded } from "./statistics";
import { type Times, watchEventLoop } from "./times";

const RUNS = 3;
const CHIRP_HEADER =
  "Location,Name,Frequency,Duplex,Offset,Tone,rToneFreq,cToneFreq,DtcsCode,DtcsPolarity,Mode,Skip";

function megahertz(index: number): string {
  return (400 + (index % 9000) * 0.0125).toFixed(4);
}

function times(count: number, textOf: (index: number) => string): string[] {
  return Array.from({ length: count }, (_, index) => textOf(index));
}

function file(header: string, rows: number, rowOf: (index: number) => string): Buffer {
  return Buffer.from([header, ...times(rows, rowOf)].join("\r\n"));
}

function sheet(rows: number): Buffer {
  return file("Frequency,Name,Mode,Tone", rows, (i) => `${megahertz(i)},Channel ${i},FM,88.5`);
}

/** As spreadsheets write it, with the texts in a part of their own. */
function workbook(rows: number): Uint8Array {
  const words = ["Frequency", "Name", "Tone", ...times(rows, (i) => `Channel ${i}`)];
  const text = (at: string, index: number): string => `<c r="${at}" t="s"><v>${index}</v></c>`;
  const number = (at: string, value: string): string => `<c r="${at}"><v>${value}</v></c>`;
  const header = `<row r="1">${text("A1", 0)}${text("B1", 1)}${text("C1", 2)}</row>`;
  const data = times(rows, (i) => {
    const row = i + 2;
    const cells = [
      number(`A${row}`, megahertz(i)),
      text(`B${row}`, i + 3),
      number(`C${row}`, "88.5"),
    ];
    return `<row r="${row}">${cells.join("")}</row>`;
  });
  const links = ["worksheet", "sharedStrings"].map(
    (part) => `<Relationship Id="${part}" Type="/${part}" Target="${part}.xml"/>`,
  );
  return zipSync({
    "xl/workbook.xml": strToU8('<workbook><sheet name="List" r:id="worksheet"/></workbook>'),
    "xl/_rels/workbook.xml.rels": strToU8(`<Relationships>${links.join("")}</Relationships>`),
    "xl/sharedStrings.xml": strToU8(`<sst><si><t>${words.join("</t></si><si><t>")}</t></si></sst>`),
    "xl/worksheet.xml": strToU8(`<worksheet>${header}${data.join("")}</worksheet>`),
  });
}

function sdrSharp(count: number): Buffer {
  const entries = times(
    count,
    (i) =>
      `<MemoryEntry><IsFavourite>false</IsFavourite><Name>Channel ${i}</Name>` +
      `<GroupName>Group ${i % 20}</GroupName><Frequency>${400e6 + (i % 9000) * 12_500}</Frequency>` +
      "<DetectorType>NFM</DetectorType><Shift>0</Shift></MemoryEntry>",
  );
  return Buffer.from(`<ArrayOfMemoryEntry>${entries.join("\r\n")}</ArrayOfMemoryEntry>`);
}

function repeaterBook(count: number): Buffer {
  const results = Array.from({ length: count }, (_, i) => ({
    "Rptr ID": i,
    Frequency: megahertz(i),
    "Input Freq": megahertz(i + 400),
    PL: "100.0",
    TSQ: "88.5",
    "Nearest City": "Hilltown",
    Callsign: `X${i}`,
    "Operational Status": "On-air",
    "FM Analog": "Yes",
    DMR: "No",
  }));
  return Buffer.from(JSON.stringify({ count, results }));
}

const CASES: Record<string, () => unknown> = {
  "Spreadsheet, 5,000 rows": () => sheet(5000),
  "Spreadsheet, 50,000 rows": () => sheet(50_000),
  "Spreadsheet, 500,000 rows": () => sheet(500_000),
  "CHIRP, 250,000 rows": () =>
    file(CHIRP_HEADER, 250_000, (i) => `${i},C${i},${megahertz(i)},,0.6,TSQL,88.5,88.5,023,NN,FM,`),
  "Plain list, 100,000 rows": () => file("", 100_000, megahertz),
  "50,000 rows that cannot be tuned": () => file("Frequency,Name", 50_000, (i) => `7.1,C${i}`),
  "5,000 rows with a stray quote": () => file("Frequency,Name", 5000, (i) => `145,${i}" dish`),
  "Workbook, 10,000 rows": () => workbook(10_000),
  "Workbook, 100,000 rows": () => workbook(100_000),
  "SDR#, 10,000 bookmarks": () => sdrSharp(10_000),
  "SDR#, 100,000 bookmarks": () => sdrSharp(100_000),
  "RepeaterBook JSON, 8,000 records": () => repeaterBook(8000),
  "RepeaterBook JSON, 80,000 records": () => repeaterBook(80_000),
  "Array of 500,000": () => Array.from({ length: 500_000 }, (_, i) => `${megahertz(i)} MHz`),
  "All bands in 5 kHz steps": () => ({ from: 25e6, to: 1300e6, step: 5000 }),
  "600,000 rows": () => file("", 600_000, megahertz),
};

function measure(input: unknown): Promise<{ total: Times; gaps: Times[]; result: string }> {
  return watchEventLoop(() =>
    readChannels(input).then(
      ({ channels, skipped }) => `${channels.length} channels, ${skipped.length} skipped`,
      messageOf,
    ),
  );
}

export async function run(): Promise<void> {
  const table: Record<string, object> = {};
  for (const [name, make] of Object.entries(CASES)) {
    const input = make();
    const runs: Awaited<ReturnType<typeof measure>>[] = [];
    for (let count = 0; count < RUNS; count++) runs.push(await measure(input));
    const totals = (key: keyof Times): number[] => runs.map(({ total }) => total[key]);
    const gaps = (key: keyof Times): number[] => runs.flatMap((r) => r.gaps.map((g) => g[key]));
    table[name] = {
      ms: rounded(quantile(totals("ms"), 0.5), 0),
      "CPU ms": rounded(quantile(totals("cpuMs"), 0.5), 0),
      "longest stall ms": rounded(quantile(gaps("ms"), 1), 0),
      "longest stall CPU ms": rounded(quantile(gaps("cpuMs"), 1), 0),
      result: runs[0]?.result.slice(0, 40),
    };
  }
  console.table(table);
}
