// Recognises files that are not text, whether they come as bytes or were decoded by mistake.
import { invalidInput } from "../../../core/errors";
import { unreadFormat } from "./source";

const SAMPLE_LENGTH = 4096;
const ZIP = /^PK(\x03\x04|\x05\x06|\x07\x08)/;
const CONTROLS = /[\x00-\x08\x0e-\x19\x1c-\x1f]/g;

const UNPACK = "Unpack it, and send the list that is in it.";
export const SAVE = "Save it as CSV or as .xlsx.";
export const EXPORT = "Export its channels as CSV from the program that wrote it.";

/**
 * How each kind of file begins. A point stands for a byte above 7F, which is lost when the file is
 * decoded as UTF-8.
 */
const SIGNATURES: readonly (readonly [RegExp, string, string?])[] = [
  [/^%PDF-/, "a PDF document"],
  [
    /^..\x11.{1,3}\x1a/s,
    "an older Office file (.xls or .doc) or a workbook with a password",
    "Save it as CSV, or as .xlsx without a password.",
  ],
  [/^\x1f.\x08/s, "a gzip archive", UNPACK],
  [
    /^(7z..'\x1c|Rar!\x1a|BZh\d1AY&SY|.7zXZ\0|\(.\/.[\0-\x04$]|.{257}ustar[\0 ])/s,
    "an archive",
    UNPACK,
  ],
  [/^SQLite format 3\0/, "an SQLite database", EXPORT],
  [/^\0\x01\0\0Standard (Jet|ACE)/, "an Access database", EXPORT],
  // Uniden's file is a gzip archive in which two bits of each byte are inverted.
  [/^\x13.\x04/s, "a Uniden Sentinel file (.hpe)"],
  [/^(.PNG\r?\n|[\xff\ufffd][\xd8\ufffd][\xff\ufffd].\0|GIF8[79]a|II\*\0|MM\0\*)/s, "an image"],
  [/^(BM.{2,4}\0\0\0\0|RIFF.{2,4}WEBP|\0\0\0.ftyp(hei|avif|mif))/s, "an image"],
  [/^(RIFF.{2,4}WAVE|ID3[\x02-\x04]|OggS\0|fLaC\0)/s, "a sound recording"],
];

/** CHIRP writes this mark after the radio's memory, and then a short description of the radio. */
const CHIRP_MARK = /\0.chirp.img\0/s;

/** The names inside a zip archive that show what it is. They stand in it as plain text. */
const ZIP_CONTENTS: readonly (readonly [RegExp, string, string?])[] = [
  [/xl\/workbook\.bin/, "a binary Excel workbook (.xlsb)", SAVE],
  [/opendocument\.spreadsheet/, "an OpenDocument spreadsheet (.ods)", SAVE],
  [/opendocument\./, "an OpenDocument file, such as .odt"],
  [/word\/document/, "a Word document (.docx)"],
  [/ppt\/(presentation|slides)/, "a PowerPoint presentation (.pptx)"],
  [/Index\/[\w/-]+\.iwa|Index\.zip/, "an Apple Numbers or Pages document", "Export it as CSV."],
  [/doc\.kml/, "a KMZ map"],
];

/** The start and the end of a file, with one character for each byte. */
function endsOf(file: string | Uint8Array): string {
  if (typeof file === "string") return file.slice(0, SAMPLE_LENGTH) + file.slice(-SAMPLE_LENGTH);
  return String.fromCharCode(...file.subarray(0, SAMPLE_LENGTH), ...file.subarray(-SAMPLE_LENGTH));
}

export function isZip(bytes: Uint8Array): boolean {
  return ZIP.test(String.fromCharCode(...bytes.subarray(0, 4)));
}

/** Refuses a zip archive that holds no workbook, or that came as text. */
export function refuseZip(file: string | Uint8Array): never {
  const ends = endsOf(file);
  const [, kind, advice] = ZIP_CONTENTS.find(([pattern]) => pattern.test(ends)) ?? [];
  if (kind !== undefined) throw unreadFormat(kind, advice);
  if (typeof file === "string" && /xl\/(work|_rels|styles|shared)/.test(ends)) {
    throw invalidInput(
      "The list is an Excel workbook (.xlsx) that was read as text, which damages it. " +
        "Send it as a Buffer: in a Read File node, set Output to a single Buffer object.",
    );
  }
  throw unreadFormat("a zip archive", `${UNPACK} Save it as CSV if it is a spreadsheet.`);
}

/** This comes before decoding, since the zeros of a binary file can look like those of UTF-16. */
export function refuseKnownBinary(file: string | Uint8Array): void {
  const ends = endsOf(file);
  if (ZIP.test(ends)) refuseZip(file);
  if (CHIRP_MARK.test(ends)) {
    throw unreadFormat("a CHIRP radio image (.img)", "Open it in CHIRP, and export it as CSV.");
  }
  const [, kind, advice] = SIGNATURES.find(([pattern]) => pattern.test(ends)) ?? [];
  if (kind !== undefined) throw unreadFormat(kind, advice);
}

export function refuseUnreadableText(text: string): void {
  const start = text.slice(0, SAMPLE_LENGTH);
  const controls = start.match(CONTROLS)?.length ?? 0;
  const hasZeros = start.slice(0, 1024).split("\0").length > 3;
  // A radio's unused memory is filled with FF.
  if (!hasZeros && controls < 4 + start.length / 50 && !/\xff{16}/.test(start)) return;
  throw invalidInput(
    "The list is not readable text. It may be a binary file, such as a radio's memory image. " +
      "Save it as CSV in UTF-8, or pass a UTF-16 file as a Buffer.",
  );
}
