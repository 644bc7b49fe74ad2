const assert = require("node:assert/strict");
const { seededRandom } = require("../../../dist/lib/core/random");
const { checkProperty, fc } = require("../../support/properties");
const {
  TEXT,
  bitAfter,
  emission,
  framed,
  listen,
  noise,
  read,
  replaceCharacter,
  softOf,
  weakened,
} = require("./rig");

const WHOLE = {
  station: "S",
  subject: "A",
  number: "12",
  text: TEXT,
  complete: true,
  errorRate: 0,
};
const outline = (messages) =>
  messages.map(({ number, text, complete }) => [number, text, complete]);
const bitsOfWord = (word) => [0, 1, 2, 3, 4, 5, 6].map((bit) => (word >> bit) & 1);
const wordsOfHex = (hex) =>
  hex
    .trim()
    .split(/\s+/)
    .map((word) => parseInt(word, 16));

/** Sends literal words, without the simulator. `--` is a pair of phasing characters. */
function sent(hex) {
  const words = wordsOfHex(`${"-- ".repeat(8)} ${hex} 0F 0F 0F 0F`);
  const slots = words.flatMap((word, pair) => [word || 0x66, words[pair - 2] || 0x0f]);
  return softOf(slots.flatMap(bitsOfWord));
}

const HEADER = "5A 63 1D 63 1D 5C 4B 47 36 2E 27 78 6C 5A";
const END = "78 6C 5A 59 59 59 59 78 6C";
const OPENING = "\nZCZC SA12\n";

describe("the NAVTEX reader", () => {
  describe("on literal words", () => {
    it("reads every letter and figure", () => {
      const letters =
        "47 72 1D 53 56 1B 35 69 4D 17 1E 65 39 59 71 2D 2E 55 4B 74 4E 3C 27 3A 2B 63";
      assert.deepEqual(read(sent(`${HEADER} ${letters} 78 6C 36 ${letters} ${END}`)), [
        {
          ...WHOLE,
          text: "ABCDEFGHIJKLMNOPQRSTUVWXYZ\n-?:3***8().,9014'57=2/6+",
          errorRate: 3 / 55,
        },
      ]);
    });

    it("prints nothing for phasing, blanks and idling within a text", () => {
      const messages = read(sent(`${HEADER} 47 -- -- -- -- -- -- 72 6A 33 33 1D ${END}`));
      assert.deepEqual(outline(messages), [["12", "ABC", true]]);
    });

    it("takes CR, LF and CR CR LF each as one end of a line", () => {
      const [{ text }] = read(sent(`${HEADER} 47 78 72 6C 1D 78 78 6C 53 ${END}`));
      assert.equal(text, "A\nB\nC\nD");
    });

    it("stays in the figures case after a space", () => {
      assert.equal(read(sent(`${HEADER} 36 2E 5C 27 5C 36 56 ${END}`))[0].text, "1 2 3");
    });
  });

  it("reads any clean text, in either polarity and after any noise", () => {
    const characters = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-?:().,'=/+ \n"];
    const runs = fc.tuple(fc.constantFrom(...characters), fc.constantFrom(1, 1, 1, 2, 3, 40));
    const texts = fc
      .array(runs, { maxLength: 20 })
      .map((each) =>
        each
          .map(([character, count]) => character.repeat(count))
          .join("")
          .trim(),
      )
      .filter((text) => !/^NNNN$/m.test(text));
    checkProperty(
      fc.property(texts, fc.constantFrom(1, -1), fc.nat(300), (text, sign, lead) => {
        const soft = emission(framed(text)).map((each) => sign * each);
        assert.deepEqual(read(noise(lead, lead), soft, noise(100)), [{ ...WHOLE, text }]);
      }),
      40,
    );
  });

  it("gives a message soon after its NNNN, and stops reading in the noise that follows", () => {
    const { reader, messages } = listen(emission(framed(), { ending: 10 }));
    assert.deepEqual([messages, reader.isReading], [[WHOLE], true]);
    for (const soft of noise(2500)) reader.take(soft);
    assert.deepEqual([messages.length, reader.isReading], [1, false]);
  });

  it("finds the header without phasing, from any bit", () => {
    for (let lead = 0; lead < 14; lead++) {
      assert.deepEqual(read(noise(50 + lead), emission(framed().trimStart(), { phasing: 0 })), [
        WHOLE,
      ]);
    }
  });

  it("reads messages that follow each other, an empty one too", () => {
    const messages = read(
      emission(framed("ONE", "SA01") + framed("", "SZ02") + framed("3", "SA03")),
    );
    assert.deepEqual(outline(messages), [
      ["01", "ONE", true],
      ["02", "", true],
      ["03", "3", true],
    ]);
  });

  describe("on a damaged signal", () => {
    const clean = emission(framed());
    const inWarning = bitAfter(`${OPENING}GALE WA`);

    it("repairs any one wrong bit, however sure it looks", () => {
      checkProperty(
        fc.property(fc.nat(clean.length - 1), (bit) => {
          assert.deepEqual(read(clean.with(bit, -clean[bit])), [WHOLE]);
        }),
        30,
      );
    });

    it("repairs a character with a wrong bit in each copy", () => {
      const [first, second] = [inWarning, inWarning + 35 + 2];
      assert.deepEqual(read(clean.with(first, -clean[first]).with(second, -clean[second])), [
        WHOLE,
      ]);
    });

    it("marks a character whose copies are different words", () => {
      const [{ text, errorRate }] = read(
        clean.toSpliced(inWarning, 7, ...softOf(bitsOfWord(0x47))),
      );
      assert.deepEqual([text, errorRate], [TEXT.replace("WAR", "WA*"), 1 / (TEXT.length + 4)]);
    });

    it("loses at most four characters to a slip", () => {
      for (let bit = inWarning - 42; bit < inWarning - 28; bit++) {
        for (const soft of [clean.toSpliced(bit, 1), clean.toSpliced(bit, 0, 12)]) {
          const [{ text, complete }, ...others] = read(soft);
          const differing = [...text].filter((each, at) => each !== TEXT[at]).join("");
          assert.match(differing, /^\*{0,4}$/);
          assert.deepEqual([complete, others], [true, []]);
        }
      }
    });

    it("goes on after a fade of some seconds, and invents little in it", () => {
      const long = `${TEXT}\n${"THE QUICK BROWN FOX ".repeat(5)}\n${TEXT}`;
      const start = bitAfter(`${OPENING}${TEXT}\nTHE QUICK`);
      for (let seed = 1; seed <= 5; seed++) {
        const messages = read(
          emission(framed(long)).toSpliced(start, 800, ...noise(800 + seed, seed)),
        );
        assert.deepEqual(
          messages.map(({ complete }) => complete),
          [true],
        );
        const [, faded] = /\nTHE QU([^]*)FOX \nGALE/.exec(messages[0].text);
        assert.ok(faded.split("*").length > 50, faded);
        assert.ok(messages[0].text.startsWith(TEXT) && messages[0].text.endsWith(TEXT));
      }
    });

    it("finds the case again when a shift is lost, and gives no wrong character", () => {
      for (const start of [
        "GALE WARNING ",
        "GALE WARNING 041\n",
        TEXT.split("50")[0],
        TEXT.split("N 004")[0],
      ]) {
        const [{ text }] = read(replaceCharacter(clean, bitAfter(OPENING + start)));
        // The shift itself may show as a mark, and the three characters after it may be in doubt.
        const [doubtful, rest] = [TEXT.substr(start.length, 3), TEXT.slice(start.length + 3)];
        const marked = [...doubtful].map((each) => `[${each}*]`).join("");
        assert.ok(text.startsWith(start) && text.endsWith(rest), text);
        assert.match(text.slice(start.length, -rest.length), new RegExp(`^\\*?${marked}$`));
      }
    });

    it("reads nine in ten characters when one bit in 15 is wrong", () => {
      for (let seed = 1; seed <= 10; seed++) {
        const messages = read(noise(200, seed), weakened(clean, 4.5, seed), noise(200, seed));
        assert.deepEqual(
          messages.map(({ complete }) => complete),
          [true],
        );
        const kept = TEXT.split(/\s/).filter((word) => messages[0].text.includes(word));
        assert.ok(
          kept.join(" ").length > 0.75 * TEXT.length && messages[0].errorRate < 0.1,
          messages[0].text,
        );
      }
    });

    it("finds ZCZC and NNNN with any one of their characters lost", () => {
      const starts = [bitAfter("\nZ") - 14, bitAfter(`${OPENING}${TEXT}\n`)];
      for (const bit of starts.flatMap((start) => [0, 14, 28, 42].map((each) => start + each))) {
        assert.deepEqual(read(replaceCharacter(clean, bit)), [WHOLE]);
      }
    });

    it("marks an unreadable character of the header", () => {
      const [message] = read(replaceCharacter(clean, bitAfter("\nZCZC S")));
      assert.deepEqual(message, { ...WHOLE, subject: "*", errorRate: 1 / (TEXT.length + 4) });
    });
  });

  describe("at the ends of a message", () => {
    it("is not cut by words that resemble the markers", () => {
      const text = "NNN\nNNNE 5\nANNNN\nNNNNW\nA NNNN B\n,,,,\nZCZC\nZCZA IS\nCANCEL EA39\nEND";
      assert.deepEqual(read(emission(framed(text))), [{ ...WHOLE, text }]);
    });

    it("is not cut by a word with a faded letter", () => {
      const soft = replaceCharacter(
        emission(framed("BEGINNING\nNOW")),
        bitAfter(`${OPENING}BEGINN`),
      );
      assert.deepEqual(outline(read(soft)), [["12", "BEGINN*NG\nNOW", true]]);
    });

    it("takes NNNN with a space after it, though more text follows", () => {
      const [first] = read(emission(`${OPENING}${TEXT}\nNNNN \nEND`));
      assert.deepEqual(first, WHOLE);
    });

    it("takes NNNN on the last line of the text, before whatever ends it", () => {
      const text = `${OPENING}LAST LINE NNNN`;
      const unended = emission(text, { ending: 0 });
      for (const soft of [
        emission(text),
        [...unended, ...noise(2500)],
        emission(text + framed()),
        unended,
      ]) {
        assert.deepEqual(outline(read(soft))[0], ["12", "LAST LINE", true]);
      }
    });

    it("breaks off at a new ZCZC, and at the end of the emission", () => {
      const { messages } = listen(emission(`${OPENING}FIRST\nZCZC SB13\nSECOND`, { ending: 12 }));
      assert.deepEqual(outline(messages), [
        ["12", "FIRST", false],
        ["13", "SECOND", false],
      ]);
    });

    it("breaks off when the signal is gone, without a tail of noise", () => {
      const start = emission(framed()).slice(
        0,
        bitAfter(`${OPENING}GALE WARNING 041\nVESSEL ADRIFT`),
      );
      for (let seed = 1; seed <= 10; seed++) {
        const { messages } = listen([...start, ...noise(2200, seed)]);
        assert.deepEqual(
          messages.map(({ complete }) => complete),
          [false],
        );
        assert.match(messages[0].text, /^GALE WARNING 041\nVESSEL ADRI(FT?)?$/);
      }
    });

    it("gives a text whose header was missed", () => {
      const messages = read(
        emission(framed()).slice(bitAfter(`${OPENING}GALE WARNING 041\nVESSEL `)),
      );
      const text = TEXT.split("VESSEL ")[1];
      assert.deepEqual(
        messages.map((message) => ({ ...message, text: message.text.slice(-text.length) })),
        [{ station: null, subject: null, number: null, text, complete: false, errorRate: 0 }],
      );
    });

    it("gives an endless text in parts, and loses none of it", () => {
      const text = "THE QUICK BROWN FOX.".repeat(400);
      const messages = read(emission(framed(text)));
      assert.deepEqual(
        messages.map(({ number, complete }) => [number, complete]),
        [
          ["12", false],
          [null, false],
        ],
      );
      assert.equal(
        messages
          .map((each) => each.text)
          .join("")
          .replaceAll(" ", ""),
        text.replaceAll(" ", ""),
      );
    });
  });

  describe("on other signals", () => {
    it("gives nothing for noise, random bits, phasing or a test pattern", () => {
      const random = seededRandom(1);
      for (const soft of [
        noise(20_000),
        Array.from({ length: 20_000 }, () => (random() < 0.5 ? 12 : -12)),
        Array(3000).fill(0),
      ]) {
        const { reader, messages } = listen(soft);
        assert.equal(reader.isReading, false);
        reader.end();
        assert.deepEqual(messages, []);
      }
      assert.deepEqual(read(weakened(emission("", { phasing: 1000 }), 3, 1)), []);
      assert.deepEqual(read(emission("RY".repeat(100))), []);
      assert.deepEqual(read(sent("47 72 1D 53 56 ".repeat(30))), []);
    });

    it("gives nothing for any repeated pattern, whatever its values", () => {
      const values = fc.constantFrom(12, -12, 12, -12, 1, -1, 0, NaN, Infinity, -1e300);
      checkProperty(
        fc.property(fc.array(values, { minLength: 1, maxLength: 70, size: "max" }), (pattern) => {
          assert.deepEqual(
            read(Array.from({ length: 1500 }, (_, at) => pattern[at % pattern.length])),
            [],
          );
        }),
        30,
      );
    });
  });
});
