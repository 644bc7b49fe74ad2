// How many off-air clips of channel 70 give their call. RECORDINGS names a folder with the clips in
// `vhf-dsc`, and their labels in `vhf-dsc.jsonl`. It needs sox, with libsox-fmt-mp3 for MP3 clips.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { decode } from "./audio/decoders";
import { findRecording, outputOf } from "./audio/inputs";

interface Clip {
  readonly file: string;
  /** `confirmed` says that a second decoder reads the same. Any other label may be wrong. */
  readonly calls: readonly { readonly symbols: readonly number[]; readonly confirmed: boolean }[];
}

function outcomesOf({ file, calls }: Clip, folder: string): Record<string, boolean> {
  const wav = outputOf("sox", ["-V1", "-D", join(folder, file), "-b", "16", "-t", "wav", "-"]);
  const heard = decode("VHF DSC", wav);
  const labels = calls.map(({ symbols }) => String(symbols));
  const missed = calls.filter(({ symbols }) => !heard.calls.includes(String(symbols)));
  const hasOther = heard.calls.some((call) => !labels.includes(call));
  return {
    "have a label": calls.length > 0,
    "give any call": heard.calls.length > 0,
    "give a labelled call": missed.length < calls.length,
    "miss a confirmed label": missed.some(({ confirmed }) => confirmed),
    "miss an unconfirmed label": missed.some(({ confirmed }) => !confirmed),
    "give a call beyond the labels": hasOther && missed.length === 0,
    "give another call in place of a label": hasOther && missed.length > 0,
    "give a fault": heard.faults.length > 0,
  };
}

const MOST_CLIPS_TO_NAME = 12;

export async function run(): Promise<void> {
  const labels = findRecording("vhf-dsc.jsonl", "the off-air VHF clips");
  if (!labels) return;
  const lines = readFileSync(labels, "utf8").trim().split("\n");
  const filesOf: Record<string, string[]> = {};
  for (const clip of lines.map((line) => JSON.parse(line) as Clip)) {
    const outcomes = outcomesOf(clip, join(dirname(labels), "vhf-dsc"));
    for (const [outcome, applies] of Object.entries(outcomes)) {
      (filesOf[outcome] ??= []).push(...(applies ? [clip.file] : []));
    }
  }
  console.log(`Of ${lines.length} clips, those that`);
  const rows = Object.entries(filesOf).map(([outcome, files]) => [
    outcome,
    { clips: files.length, which: files.length > MOST_CLIPS_TO_NAME ? "" : files.join(" ") },
  ]);
  console.table(Object.fromEntries(rows));
}
