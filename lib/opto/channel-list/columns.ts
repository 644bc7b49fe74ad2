import { keysOf } from "../../core/values";
import { cleanCell, keyOf } from "./cells";

/**
 * The headers by which each column is recognised, the preferred one first. They are in lower case,
 * without spaces, punctuation or a unit.
 */
const HEADERS = {
  frequency: `receivefrequency rxfrequency rxfreq receivefreq frequencyrx freqrx frequencyoutput
    outputfrequency outputfreq downlinkfrequency frequency freq frequencies channelfrequency qrg
    frequenz frequence frecuencia frequenza frequentie output downlink receive rx`,
  name: `name alphatag channelname alpha label nom nombre nome naam bezeichnung station callsign
    call description comment comments notes channel kanal`,
  mode: "mode operatingmode modulation rxmode receivemode mod modus betriebsart modo",
  toneMode: "tonemode tmode",
  crossMode: "crossmode",
  rxTone: `ctonefreq ploutputtone rxctcss ctcssrx rxtone tonerx receivetone outputtone downlinktone
    rxpl tsq tsqlfrequency decode ctcssdcsdecode rxctcssdcs`,
  rxDcs: "rxdtcscode rxdcs dcsrx",
  tone: "tone pltone pl ctcssdcs pldpl tonesquelch squelchtone",
  ctcss: "ctcss ctcsstone rtonefreq",
  dcs: "dcs dtcscode dcscode dtcs dpl",
  polarity: "dtcspolarity dcspolarity",
  skip: "skip lockout lo avoid scanskip",
  scan: "scan scanadd enabled",
  priority: "priority prio pri prioritych",
};

export type Column = keyof typeof HEADERS;

export interface Header {
  /** For each column, the indexes of the cells whose header matches, the preferred one first. */
  readonly places: ReadonlyMap<Column, readonly number[]>;
  /** The frequency column's unit, if it names one. */
  readonly unit: string | undefined;
  readonly width: number;
  /** A lone word, such as "Frequencies", may as well be the title of a plain list. */
  readonly isLoneWord: boolean;
}

const UNIT = /(?:(?<![a-z])in )?(?:[kmg]hz|(?<![a-z])hz|(?<=freq|frequency)hz)(?![a-z])/i;
const LONGEST_HEADER = 60;

const MEANINGS = new Map(
  keysOf(HEADERS).flatMap((column) =>
    HEADERS[column].split(/\s+/).map((key, rank) => [key, { column, rank }] as const),
  ),
);

/** Reads the cells as a header row. Returns nothing unless they name a frequency column. */
export function readHeader(cells: readonly string[]): Header | undefined {
  const known = cells.flatMap((raw, place) => {
    const cell = raw.length > LONGEST_HEADER ? "" : cleanCell(raw);
    const unit = UNIT.exec(cell)?.[0].replace(/^in /i, "");
    const key = keyOf(cell.replace(UNIT, "")) || (unit ? "frequency" : "");
    const meaning = MEANINGS.get(key);
    return meaning ? [{ ...meaning, key, place, unit }] : [];
  });
  known.sort((a, b) => a.rank - b.rank);
  const frequency = known.find(({ column }) => column === "frequency");
  if (!frequency) return undefined;

  // In CHIRP's files "Tone" is the tone mode.
  const isChirp = known.some(({ key }) => key === "rtonefreq" || key === "ctonefreq");
  const places = new Map<Column, number[]>();
  for (const { column, key, place } of known) {
    const meant = isChirp && key === "tone" ? "toneMode" : column;
    places.set(meant, [...(places.get(meant) ?? []), place]);
  }
  const isLoneWord = cells.filter((cell) => cell.trim() !== "").length === 1;
  return { places, unit: frequency.unit, width: cells.length, isLoneWord };
}
