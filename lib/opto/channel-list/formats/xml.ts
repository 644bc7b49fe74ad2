import { parser as saxParser, type Tag } from "sax";
import { invalidInput } from "../../../core/errors";
import { SAVE } from "./binary";
import { unreadFormat, type Work } from "./source";

const SLICE_CHARACTERS = 64 * 1024;
/** A cell in Excel holds a third of this. The rest of a longer text is dropped. */
const LONGEST_TEXT = 100_000;
const ELEMENT = /<(?:[\w.-]+:)?([A-Za-z][\w.-]*)[\s/>]/;

/** What XML is, by the name of its root element. */
const ROOTS: readonly (readonly [RegExp, string, string?])[] = [
  [
    /^(html|head|meta|body|table|div|p|pre|ul|h\d)$/i,
    "a web page (HTML)",
    "Copy its table into a spreadsheet, or download the list itself and not the page about it.",
  ],
  [/^playlist$/, "an SDRTrunk playlist (XML)"],
  [/^cubicsdr/, "a CubicSDR file (XML)"],
  [/^kml$/, "a KML map"],
  [/^gpx$/, "a GPX track"],
  [/^svg$/, "an image (SVG)"],
  [/^(Workbook|document)$/, "an office document saved as XML", SAVE],
];

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Is told of each element, by its name without a namespace's prefix. */
export interface XmlVisitor {
  open?(name: string, attributes: Attributes): void;
  /** `text` is that of an element which has no others in it. */
  close?(name: string, text: string): void;
}

/** The name of the root element, if the text is XML or HTML. */
export function rootOf(text: string): string | undefined {
  const start = text.slice(0, SLICE_CHARACTERS).trimStart();
  if (/^<!doctype html/i.test(start)) return "html";
  if (!/^<[?!A-Za-z]/.test(start)) return undefined;
  const [, root = ""] = ELEMENT.exec(start.replace(/<!--.*?(-->|$)/gs, "")) ?? [];
  // A plain list may have a title such as `<Marine>`, but it closes no element.
  const isMarkup = /^<(\?xml|!)|<\/|\/>/.test(start) || /^(html|ArrayOf\w+)$/i.test(root);
  return isMarkup ? root : undefined;
}

export function refuseOtherXml(root: string): never {
  const [, kind, advice] = ROOTS.find(([pattern]) => pattern.test(root)) ?? [];
  throw unreadFormat(kind ?? `XML of an unknown kind, <${root.slice(0, 40)}>`, advice);
}

function withoutPrefix(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

/** Parses XML a slice at a time. `what` names the file in the refusal of XML that is broken. */
export function* walkXml(pieces: readonly string[], what: string, visitor: XmlVisitor): Work<void> {
  const parser = saxParser(true);
  let text = "";
  parser.onerror = ({ message }): never => {
    const [fault] = message.split("\n");
    throw invalidInput(
      `${what} is damaged or cut short. Line ${parser.line + 1} of its XML: ${fault}`,
    );
  };
  parser.ontext = parser.oncdata = (more): void => {
    if (text.length < LONGEST_TEXT) text += more;
  };
  parser.onopentag = ({ name, attributes }): void => {
    text = "";
    visitor.open?.(withoutPrefix(name), attributes as Tag["attributes"]);
  };
  parser.onclosetag = (name): void => visitor.close?.(withoutPrefix(name), text);

  let sincePause = 0;
  for (const piece of pieces) {
    for (let start = 0; start < piece.length; start += SLICE_CHARACTERS) {
      const slice = piece.slice(start, start + SLICE_CHARACTERS);
      parser.write(slice);
      sincePause += slice.length;
      if (sincePause < SLICE_CHARACTERS) continue;
      sincePause = 0;
      yield [];
    }
  }
  parser.close();
}
