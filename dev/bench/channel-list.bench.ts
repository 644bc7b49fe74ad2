// How long a channel list takes to load, and how long it holds up the event loop at most.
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

function file(header: string, rows: number, rowOf: (index: number) => string): Buffer {
  return Buffer.from([header, ...Array.from({ length: rows }, (_, i) => rowOf(i))].join("\r\n"));
}

function sheet(rows: number): Buffer {
  return file("Frequency,Name,Mode,Tone", rows, (i) => `${megahertz(i)},Channel ${i},FM,88.5`);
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
