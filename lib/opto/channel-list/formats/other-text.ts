// Recognises text that is no list. Read as one, it would give some of its numbers as channels.
import { EXPORT, SAVE } from "./binary";
import { unreadFormat } from "./source";

const SAMPLE_CHARACTERS = 32_000;
const SAMPLE_LINES = 300;
const LINE_CHARACTERS = 300;
const COMMENT = /^(#|\/\/|;|\/?\*|--)/;

/** What shows each kind of file. These are tried on its first lines, without their indents. */
const MARKS: readonly (readonly [RegExp, string, string?])[] = [
  [/^\{\\rtf/, "an RTF document", "Save it as plain text."],
  [/^%!PS/, "a PostScript document"],
  [/^MIME-Version:/im, "an email or a saved web page (MHTML)"],
  [/^#EXTM3U/, "an M3U playlist"],
  [/^ID;P.*\n[A-Z];/, "a SYLK spreadsheet (.slk)", SAVE],
  [/^TABLE\n0,1\n/, "a DIF spreadsheet", SAVE],
  [/^[\dA-F]{8}\n(#\w+=|[\dA-F]{30})/, "an Icom memory file (.icf)", EXPORT],
  [/^(CREATE TABLE .*\(|INSERT INTO .*(\(|VALUES))/im, "an SQL dump", EXPORT],
  [/^#!\/|^<\?php|^(rtl_\w+|rx_fm) +-\w/m, "a script"],
  [
    /^(#include *[<"]|(from [\w.]+ )?import [a-z_][\w.]*(, [\w.]+)*;?$|(def|function) \w+\(|(const|let|var) \w+ *=)/m,
    "source code",
  ],
];

/** A file that begins with a row of words is a table, whatever its cells hold. */
const HEADER = /^[^=:{]+[,;\t|][^=:{]*[^=:{;]$/;
/** A setting, as in `gain = 40`, `- name: Tower` or `export FREQ=145.5M`. */
const SETTING = /^(?:- +|export +|set +)?["']?([A-Za-z_$][\w.$\\/[\]-]*)["']? *[=:] *(.*)$/;
/** Keys that are a program's word, and cannot be a channel's name. */
const PROGRAM_KEY =
  /freq|(?<![a-z])(channels|name|label|mode|modulation|gain|rate|samplerate|bandwidth|squelch|offset|step)(?![a-z])/i;
const FREQUENCY = /\d[.,]\d|\d{5}|\d ?[km]hz|[,;\t|] *\d\d/i;
/** A name is given a list in brackets, and the line ends as a line of code does. */
const ASSIGNED_LIST =
  /^[A-Za-z_$][\w$.:<>[\] ]*[=:] *(?:[([{]$|[([{] *(?:[([{"']|[\d._]+\w* *,|\w+ *[=:])(?:.*[,;)\]}])?$|[([{].*[)\]}];$)/;
/** The line is only a bracket that closes a block, or it opens a block with a brace. */
const BLOCK_EDGE = /^[)\]}][)\]}\s,;]*$|(^|[\s(])\{$/;

function linesOf(text: string): string[] {
  return text
    .slice(0, SAMPLE_CHARACTERS)
    .split(/[\r\n]+/, SAMPLE_LINES)
    .map((line) => line.trim().slice(0, LINE_CHARACTERS))
    .filter((line) => line !== "");
}

/** `Tower = 118.1` is a channel in a plain list, but `freq = 118.1` and `gain = 40` are not. */
function isSetting(line: string): boolean {
  const [, key, value = ""] = SETTING.exec(line) ?? [];
  return key !== undefined && (PROGRAM_KEY.test(key) || !FREQUENCY.test(value));
}

/** A list's title may have lines such as `Author: Ann`, so only those from a frequency on count. */
function isMostlySettings(lines: readonly string[]): boolean {
  const first = lines.findIndex((line) => FREQUENCY.test(line));
  const body = lines.slice(Math.max(0, first)).filter((line) => !/^\[.*\]$/.test(line));
  const settings = body.filter(isSetting).length;
  return settings * 2 > body.length && lines.filter(isSetting).length > 1;
}

function kindOfSettings(lines: readonly string[]): string | undefined {
  if (HEADER.test(lines[0] ?? "")) return undefined;
  const has = (pattern: RegExp): boolean => lines.some((line) => pattern.test(line));
  const isCode = has(ASSIGNED_LIST) || lines.filter((line) => BLOCK_EDGE.test(line)).length > 1;
  if (isCode && has(/^freqs? *= *(\(|.*;)|^(devices|channels) *: *(\(|$)/) && has(/[;(]/)) {
    return "a configuration file of rtl_airband or a similar program (libconfig)";
  }
  const hasListOfFrequencies = has(/^\w*freq\w* *= *["']?[\d.]+\w*[,; ] *\d+\.?\d\d/i);
  const isYamlList = /^\w*(freq|channel)\w*:\n- /m.test(lines.join("\n"));
  const hasSections = has(/^\[.*\]$/);
  const isIni = hasSections && lines.filter((line) => /=/.test(line) && isSetting(line)).length > 1;
  if (!(isCode || hasListOfFrequencies || isYamlList || isIni || isMostlySettings(lines)))
    return undefined;
  if (has(/^"[^"]*" *:/)) return "JSON with other text before it";
  if (hasSections && has(/=/)) return "a configuration file (INI or TOML)";
  if (isYamlList || !has(/=|[{;]$/)) return "YAML, or a similar file of keys and values";
  return isCode ? "a configuration file or source code" : "a configuration file of key=value lines";
}

export function refuseOtherText(text: string): void {
  const lines = linesOf(text);
  const start = lines.join("\n");
  const [, marked, advice] = MARKS.find(([pattern]) => pattern.test(start)) ?? [];
  const statements = lines
    .filter((line) => !COMMENT.test(line))
    .map((line) => line.replace(/\s(#|\/\/) .*/, "").trimEnd());
  const kind = marked ?? kindOfSettings(statements);
  if (kind !== undefined) throw unreadFormat(kind, advice);
}
