// Looks words up whatever their case, accents and punctuation.

function fold(text: string): string {
  return text.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "").replaceAll("ı", "i");
}

/** Reduces text to its letters and digits in lower case, the form in which words are looked up. */
export function keyOf(text: string): string {
  // Most cells are ASCII, which takes a fraction of the time.
  if (/^[ -~]*$/.test(text)) return text.toLowerCase().replace(/[^a-z\d]/g, "");
  return fold(text).replace(/[^\p{L}\p{N}]/gu, "");
}

/** Makes a table from each meaning's words, which have white space between them. */
export function wordTable<Meaning extends string>(
  words: Readonly<Record<Meaning, string>>,
): ReadonlyMap<string, Meaning> {
  return new Map(
    (Object.keys(words) as Meaning[]).flatMap((meaning) =>
      words[meaning].split(/\s+/).map((word) => [keyOf(word), meaning] as const),
    ),
  );
}

/** The keys of a text's words. Two that the table has as one, such as "D-Star", are joined. */
export function wordsOf(text: string, table: ReadonlyMap<string, unknown>): string[] {
  const words: string[] = [];
  for (const word of fold(text).match(/[\p{L}\p{N}]+/gu) ?? []) {
    const isJoined = words.length > 0 && table.has(`${words.at(-1)}${word}`);
    words.push(isJoined ? `${words.pop()}${word}` : word);
  }
  return words;
}
