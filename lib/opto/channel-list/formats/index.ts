// Finds a list's format from its content, since a message carries no file name.
import { readFile } from "../file";
import { decodeText, refuseTooLarge } from "../text";
import { isZip, refuseKnownBinary, refuseUnreadableText } from "./binary";
import { gqrxSourceOf } from "./gqrx";
import { isJson, parseJson } from "./json";
import { refuseOtherText } from "./other-text";
import { readSdrSharp, SDR_SHARP_ROOT } from "./sdr-sharp";
import type { Reading, Source } from "./source";
import { sourceOfValue } from "./values";
import { readWorkbook } from "./xlsx";
import { refuseOtherXml, rootOf } from "./xml";

function sourceOfText(whole: string, reading: Reading): Source {
  refuseTooLarge(whole.length);
  refuseKnownBinary(whole);
  refuseUnreadableText(whole);
  const text = whole.replace(/^\ufeff+/, "");
  if (isJson(text)) return sourceOfValue(parseJson(text), reading);
  const root = rootOf(text);
  if (root === SDR_SHARP_ROOT) return readSdrSharp(text, reading);
  if (root !== undefined) refuseOtherXml(root);
  const gqrx = gqrxSourceOf(text, reading);
  if (gqrx) return gqrx;
  refuseOtherText(text);
  return { format: "csv", batches: readFile(text, reading) };
}

async function sourceOfBytes(bytes: Uint8Array, reading: Reading): Promise<Source> {
  refuseTooLarge(bytes.length);
  if (isZip(bytes)) return { format: "xlsx", batches: readWorkbook(bytes, reading) };
  refuseKnownBinary(bytes);
  return sourceOfText(await decodeText(bytes, reading.pause), reading);
}

/** Only bytes have to be waited for, since they are decoded with pauses. */
export function sourceOf(input: unknown, reading: Reading): Source | Promise<Source> {
  if (input instanceof Uint8Array) return sourceOfBytes(input, reading);
  return typeof input === "string" ? sourceOfText(input, reading) : sourceOfValue(input, reading);
}
