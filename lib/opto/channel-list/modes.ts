// Reads cells that name a mode, or several.
import { invalidInput } from "../../core/errors";
import { quote } from "../../core/values";
import { type OptoMode, usualMode } from "../tuning";
import { isNo } from "./flags";
import { keyOf, wordsOf, wordTable } from "./words";

/** `digital` and `other` cannot be received, and `open` leaves the mode to the frequency. */
export type ModeName = OptoMode | "fm" | "analog" | "digital" | "other" | "open";

const LONGEST_MODE = 100;

// What a two-way radio calls wide FM is a 25 kHz channel, which is narrow FM to a scanner.
const MODES = wordTable<ModeName>({
  am: "am nam amn amnarrow narrowam ам",
  nfm: "nfm fmn nbfm fmnarrow narrowfm fmnarrowband",
  wfm: "wfm wbfm bfm fmb fmwideband wfmmono wfmstereo",
  fm: "fm fmw fmwide widefm чм",
  analog: `analog analogue analogique analógico analogica analoog analogowy analogowa analogový
    analoginen analogt analogic аналог аналоговый аналоговая αναλογικό αναλογική`,
  digital: `digital digitale digitaal digitalt digitální digitális digitaalinen numérique cyfrowy
    cyfrowa цифра цифровой цифровая ψηφιακό ψηφιακή dijital sayısal dmr p25 apco25 nxdn nxdn48
    nxdn96 dstar dv c4fm ysf tetra tetrapol dpmr m17 mototrbo provoice systemfusion`,
  other: "usb lsb ssb cw rtty",
  open: "auto",
});

/** These could be part of a name, so they count only where a mode is expected. */
const MODE_WORDS = new Map([
  ...MODES,
  ...wordTable({
    analog: "mixed ams adtxa adtxd datxa datxd",
    digital: `fusion dn vw dd dig apco project25 p25e dmre nxdne trbo idas nexedge edacs opensky
      dcr pocsag flex telm`,
    other: "atv datv dsb drm dab fsk psk",
    open: `wide narrow wideband narrowband w n khz simplex duplex repeater voice echolink allstar
      irlp wires wiresx`,
  }),
]);

const BANDWIDTH = /^\d+(k|khz)?$/;
/** An ITU designator such as 11K2F3E. Its 3 stands for analog sound, and 1, 7 and X for data. */
const EMISSION = /^(?:\d+[km]\d*)?([afg])([1237x])[a-z]$/;
const PRECEDENCE: readonly ModeName[] = ["nfm", "wfm", "fm", "am", "analog", "digital", "other"];

function meaningOf(word: string): ModeName | undefined {
  const [, modulation, signal] = EMISSION.exec(word) ?? [];
  if (signal) return signal !== "3" ? "digital" : modulation === "a" ? "am" : "fm";
  return MODE_WORDS.get(word) ?? (BANDWIDTH.test(word) ? "open" : undefined);
}

function meaningsOf(cell: string): (ModeName | undefined)[] {
  if (cell.length > LONGEST_MODE) return [undefined];
  const whole = MODE_WORDS.get(keyOf(cell));
  // Anytone's programs put a letter before the word: A-Analog.
  return whole ? [whole] : wordsOf(cell.replace(/^[ad]-/i, ""), MODE_WORDS).map(meaningOf);
}

/** Whether the cell is one mode and nothing else, wherever it stands. */
export function isMode(cell: string): boolean {
  return MODES.has(keyOf(cell));
}

/** Whether all of the cell's words are about modes. */
export function hasOnlyModes(cell: string): boolean {
  return !meaningsOf(cell).includes(undefined);
}

/** What the cell names. Of several modes, it is the one that the receiver has. */
export function modeNamedIn(cell: string): ModeName | undefined {
  const meanings = meaningsOf(cell);
  if (meanings.includes("am") && meanings.includes("fm")) return "open";
  const named = PRECEDENCE.find((each) => meanings.includes(each));
  return named ?? (!meanings.includes(undefined) || isNo(cell) ? "open" : undefined);
}

export function refuseMode(name: string): never {
  throw invalidInput(`the receiver has AM and FM only, so it cannot receive mode ${quote(name)}`);
}

/** The mode of a channel on that frequency, or nothing where the cell leaves it open. */
export function readMode(cell: string, hz: number): OptoMode | undefined {
  const mode = /^broadcast$/i.test(cell) ? "wfm" : (modeNamedIn(cell) ?? "other");
  if (mode === "digital" || mode === "other") refuseMode(cell);
  if (mode === "fm" || mode === "analog") return usualMode(hz) === "wfm" ? "wfm" : "nfm";
  return mode === "open" ? undefined : mode;
}
