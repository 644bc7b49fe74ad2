const assert = require("node:assert/strict");
const { identifyFormat } = require("../../../dist/lib/audio/formats");
const { AudioReader } = require("../../../dist/lib/audio/reader");
const { seededRandom } = require("../../../dist/lib/core/random");
const { checkProperty, chunksOf, fc } = require("../../support/properties");
const { wavChunk, wavOf } = require("../../support/wav");

const PAUSE = Symbol("pause");
const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const pcm = (values) => Buffer.from(Int16Array.from(values).buffer);
const tone = (length, peak = 16000, step = 0.9) =>
  Array.from({ length }, (_, index) => Math.round(peak * Math.sin(step * index)) + 0);
const TONE = tone(401);

function noiseBytes(length, seed = 1) {
  const random = seededRandom(seed);
  return Buffer.from(Array.from({ length }, () => 256 * random()));
}

function cut(bytes, size) {
  const count = Math.ceil(bytes.length / size);
  return Array.from({ length: count }, (_, index) =>
    bytes.subarray(index * size).subarray(0, size),
  );
}

/** Each step is a chunk, a chunk with its own rate, or a pause. Samples come as 16-bit numbers. */
function read(steps, sampleRate) {
  const recordings = [];
  const errors = [];
  const reader = new AudioReader({
    begin: (rate) => recordings.push({ rate, samples: [] }),
    take: (samples) => samples.forEach((each) => recordings.at(-1).samples.push(each * 32768)),
  });
  for (const step of [...steps, PAUSE]) {
    try {
      if (step === PAUSE) reader.flush();
      else if (Array.isArray(step)) reader.write(...step);
      else reader.write(step, sampleRate);
    } catch (error) {
      assert.equal(error.code, "INVALID_INPUT", error.stack);
      errors.push(error.message);
    }
  }
  return { recordings, errors };
}

function assertReads(bytes, recordings, sampleRate) {
  const expected = { recordings, errors: [] };
  assert.deepEqual(read([bytes], sampleRate), expected);
  assert.deepEqual(read(cut(bytes, 1), sampleRate), expected);
  checkProperty(
    fc.property(chunksOf(bytes), (chunks) => assert.deepEqual(read(chunks, sampleRate), expected)),
    10,
  );
}

const at = (rate, samples = TONE) => ({ rate, samples });

describe("the reader of audio", () => {
  describe("with raw audio", () => {
    it("reads 16-bit little-endian samples", () => {
      assertReads(
        hex("0100 ffff 0080 ff7f 0052"),
        [at(8000, [1, -1, -32768, 32767, 0x5200])],
        8000,
      );
    });

    it("gives any samples back, in any chunking", () => {
      const likely = fc.constantFrom(-1, 0, -1025, -3585, 0x4952, 0x4646, 0x4449);
      const sample = fc.oneof(likely, fc.integer({ min: -32768, max: 32767 }));
      const cases = fc
        .array(sample, { minLength: 1, maxLength: 60 })
        .map((values) => [...values, ...Array(6).fill(0)])
        .chain((values) => fc.tuple(fc.constant(values), chunksOf(pcm(values))));
      checkProperty(
        fc.property(cases, ([values, chunks]) => {
          assert.deepEqual(read(chunks, 8000), { recordings: [at(8000, values)], errors: [] });
        }),
      );
    });

    it("keeps half a sample through a pause", () => {
      assert.deepEqual(read([hex("0100 02"), PAUSE, hex("01")], 8000).recordings, [
        at(8000, [1, 258]),
      ]);
    });

    it("does not keep the caller's buffer", () => {
      const samples = [];
      const reader = new AudioReader({ begin() {}, take: (some) => samples.push(...some) });
      const buffer = new Uint8Array(1);
      for (const byte of hex("5240 0140")) reader.write(buffer.fill(byte), 8000);
      assert.deepEqual(samples, [0x4052 / 32768, 0x4001 / 32768]);
    });

    it("begins again at a new rate", () => {
      const steps = [8000, 8000, 12000].map((rate) => [pcm([1, 0x5200]), rate]);
      assert.deepEqual(read(steps).recordings, [
        at(8000, [1, 0x5200, 1, 0x5200]),
        at(12000, [1, 0x5200]),
      ]);
    });

    it("refuses it without a rate, or with one that is out of range", () => {
      assert.match(read([pcm(TONE)]).errors.join(), /no WAV header.*give sampleRate/);
      assert.match(read([pcm(TONE)], 96000).errors.join(), /from 8000 to 48000, not 96000/);
    });

    it("takes no place in quiet or loud noise for the beginning of a file", () => {
      for (const peak of [2, 300, 1500, 6000, 32767]) {
        const random = seededRandom(peak);
        const bytes = pcm(Array.from({ length: 10_000 }, () => peak * (random() - random())));
        for (let place = bytes.indexOf(0xff); place >= 0; place = bytes.indexOf(0xff, place + 1)) {
          assert.notEqual(typeof identifyFormat(bytes.subarray(place)), "object");
        }
      }
    });

    it("does not take a steady tone for MP3, though each cycle begins like a frame", () => {
      const cycle = [-1025, 20116, 29474, 21566, 1025, -20116, -29474, -21566];
      const values = Array(200).fill(cycle).flat();
      assert.deepEqual(pcm(values).subarray(384, 387), hex("fffb94"));
      assert.deepEqual(read([pcm(values)], 8000), { recordings: [at(8000, values)], errors: [] });
    });
  });

  describe("with a WAV file", () => {
    it("reads a literal file, whose rate wins", () => {
      const file = hex(
        "52494646 28000000 57415645 666d7420 10000000 0100 0100 112b0000 22560000 0200 1000" +
          "64617461 04000000 0100 feff",
      );
      assertReads(file, [at(11025, [1, -2])], 8000);
    });

    for (const [name, format, data] of [
      ["8 bits", { bits: 8 }, "80 c0 00"],
      ["12 bits", { bits: 12, frameBytes: 2 }, "0000 0040 0080"],
      ["24 bits", { bits: 24 }, "000000 000040 000080"],
      ["arecord's 24 bits in 32", { bits: 24, frameBytes: 4 }, "00000000 00004000 000080ff"],
      ["32 bits", { bits: 32 }, "00000000 00000040 00000080"],
      ["32-bit float", { bits: 32, tag: 3 }, "00000000 0000003f 000080bf"],
      ["64-bit float", { bits: 64, tag: 3 }, "0000000000000000 000000000000e03f 000000000000f0bf"],
      ["extensible PCM", { bits: 24, extensible: true }, "000000 000040 000080"],
      ["extensible float", { bits: 32, tag: 3, extensible: true }, "00000000 0000003f 000080bf"],
      ["16 bits with a wrong frame size", { frameBytes: 0 }, "0000 0040 0080"],
    ]) {
      it(`reads ${name}`, () => {
        assertReads(wavOf(hex(data), format), [at(8000, [0, 16384, -32768])]);
      });
    }

    it("makes floats harmless that are no numbers or too large", () => {
      const data = Buffer.from(Float64Array.of(NaN, Infinity, -Infinity, 1e300, -7).buffer);
      assertReads(wavOf(data, { bits: 64, tag: 3 }), [at(8000, [0, 0, 0, 32768, -32768])]);
    });

    for (const [name, frameOf, mixOf] of [
      ["the same in both channels", (x) => [x, x], (x) => x],
      ["only in the right channel", (x) => [0, x], (x) => x / 2],
      ["only in the last of four channels", (x) => [0, 0, 0, x], (x) => x / 4],
      ["in anti-phase", (x) => [x, -x], (x) => x],
      ["in anti-phase on a steady offset", (x) => [16000 + x, 16000 - x], (x) => x],
    ]) {
      it(`keeps a signal that is ${name}`, () => {
        const file = wavOf(pcm(TONE.flatMap(frameOf)), { channels: frameOf(0).length });
        assertReads(file, [at(8000, TONE.map(mixOf))]);
      });
    }

    it("skips other chunks, whatever they hold", () => {
      const tag = wavChunk("id3 ", "ID3\x03\0\0\0\0\0\x0bTIT2\0\0\0\x01\0\0\0");
      const unpadded = wavChunk("odd ", "abc").subarray(0, -1);
      const before = [wavChunk("LIST", "odd"), tag, unpadded, wavChunk("none", "")];
      const after = [wavChunk("xtra", "x"), tag, wavChunk("LIST", noiseBytes(300))];
      assertReads(wavOf(pcm(TONE), { before, after }), [at(8000)]);
      assertReads(wavOf(hex("c0"), { bits: 8, after }), [at(8000, [16384])]);
    });

    it("reads RF64, which states its lengths in a chunk", () => {
      const ds64 = wavChunk("ds64", Buffer.from(BigUint64Array.of(900n, 802n, 401n).buffer));
      const after = [wavChunk("LIST", "more")];
      const file = wavOf(pcm(TONE), { before: [ds64], after, length: 0xffffffff });
      file.write("RF64");
      assertReads(file, [at(8000)]);
    });

    for (const length of [0, 1, 100, 101, 5000, 0x7fffffff, 0xffffffff]) {
      it(`reads all of a stream that states ${length} bytes, and the file after it`, () => {
        const next = wavOf(pcm(TONE), { sampleRate: 48000 });
        assertReads(Buffer.concat([wavOf(pcm(TONE), { length }), next]), [at(8000), at(48000)]);
      });
    }

    it("reads on where loud samples spell a name at the stated end", () => {
      const values = [1, 0x494c, 0x5453, 20000, 10000, 5];
      assertReads(wavOf(pcm(values), { length: 2 }), [at(8000, values)]);
    });

    it("reads a file after one that was cut off anywhere", () => {
      const first = wavOf(pcm(TONE), { channels: 2, before: [wavChunk("LIST", "text")] });
      const second = wavOf(pcm(TONE), { sampleRate: 44100 });
      for (let length = 12; length < 70; length++) {
        for (const size of [5, 10_000]) {
          const bytes = Buffer.concat([first.subarray(0, length), second]);
          const { recordings, errors } = read(cut(bytes, size));
          assert.deepEqual([recordings.at(-1), errors], [at(44100), []]);
        }
      }
    });

    it("reads on through a pause in the header or in the samples", () => {
      const file = wavOf(pcm(TONE));
      for (const place of [4, 11, 30, 44, 101]) {
        const steps = [file.subarray(0, place), PAUSE, file.subarray(place)];
        assert.deepEqual(read(steps, 12000), { recordings: [at(8000)], errors: [] });
      }
    });

    it("reads a file after raw audio", () => {
      assertReads(Buffer.concat([pcm(TONE), wavOf(pcm(TONE))]), [at(12000), at(8000)], 12000);
    });

    it("reads raw audio after a file, where that can be told", () => {
      const raw = pcm(TONE);
      const expected = { recordings: [at(8000), at(12000)], errors: [] };
      const withTrailer = wavOf(raw, { after: [wavChunk("LIST", "odd")] });
      assertReads(Buffer.concat([withTrailer, raw]), expected.recordings, 12000);
      assert.deepEqual(read([wavOf(raw), raw], 12000), expected);
      assert.deepEqual(read([...cut(wavOf(raw), 1), PAUSE, raw], 12000), expected);
      assert.deepEqual(read([wavOf(raw, { length: 0xffffffff }), [raw, 12000]]), expected);
    });

    it("gives only finite samples and clear errors, however a header is damaged", () => {
      const file = wavOf(noiseBytes(200), { bits: 32, tag: 3, channels: 2, extensible: true });
      const damage = fc.array(fc.tuple(fc.nat(70), fc.oneof(fc.nat(4), fc.nat(255))));
      checkProperty(
        fc.property(damage, fc.integer({ min: 1, max: 300 }), (changes, size) => {
          const bytes = Buffer.from(file);
          for (const [place, byte] of changes) bytes[place] = byte;
          const { recordings } = read([...cut(bytes, size), wavOf(pcm(TONE))], 8000);
          assert.ok(recordings.every(({ samples }) => samples.every((x) => Math.abs(x) <= 32768)));
          assert.deepEqual(recordings.at(-1), at(8000));
        }),
      );
    });
  });

  describe("with another format", () => {
    const file = (start) => Buffer.concat([Buffer.from(start, "latin1"), noiseBytes(900)]);
    const frames = (header, length) =>
      Buffer.concat(
        Array.from({ length: 9 }, (_, index) => {
          const frame = noiseBytes(length, index + 1);
          hex(header).copy(frame);
          if (index === 0 && hex(header).length === 4) frame[4] = 0;
          return frame;
        }),
      );
    const MP3 = frames("ffe318c4", 72);
    const wav = (format) => wavOf(noiseBytes(900), format);

    for (const [name, bytes] of [
      ["MP3", MP3],
      ["MP3", frames("fffb1064", 104)],
      ["MP3", Buffer.concat([hex("494433 0400 00 00000004 00000000"), MP3])],
      ["MP2", frames("fffd1404", 96)],
      ["AAC (ADTS)", frames("fff150800c9ffc", 100)],
      ["Ogg", file("OggS\0\x02\0\0\0\0\0\0\0\0")],
      ["FLAC", file("fLaC\0\0\0\x22")],
      ["AIFF", file("FORM\0\0\x03\x84AIFF")],
      ["Sun AU", file(".snd\0\0\0\x18\xff\xff\xff\xff\0\0\0\x03")],
      ["MP4 or M4A", file("\0\0\0\x1cftypM4A ")],
      ["WebM or Matroska", file("\x1aE\xdf\xa3\x9fB\x86\x81\x01")],
      ["a WAV file that holds mu-law", wav({ tag: 7, bits: 8 })],
      ["a WAV file that holds IMA ADPCM", wav({ tag: 0x11, extensible: true })],
      ["a WAV file that holds MP3", wavOf(MP3, { tag: 0x55 })],
      ["a WAV file that holds encoding 0x1234", wav({ tag: 0x1234 })],
      ["a WAV file at 96000 Hz", wav({ sampleRate: 96000 })],
      ["a WAV file at 7999 Hz", wav({ sampleRate: 7999 })],
      ["a WAV file with no channels", wav({ channels: 0 })],
      ["a WAV file with samples of 64 bits", wav({ bits: 64 })],
    ]) {
      it(`refuses ${name} (${bytes.toString("hex", 0, 3)}) once, and reads the next file`, () => {
        for (const size of [1, 72, 10_000]) {
          const { recordings, errors } = read([...cut(bytes, size), wavOf(pcm(TONE))]);
          assert.equal(errors.length, 1, errors.join("\n"));
          assert.ok(errors[0].startsWith(`The audio is ${name}`), errors[0]);
          assert.match(errors[0], /ffmpeg -i FILE/);
          assert.deepEqual(recordings, [at(8000)]);
        }
      });
    }

    it("refuses each of several files, also amid raw audio and after a WAV file", () => {
      const raw = pcm(TONE);
      const { recordings, errors } = read([raw, MP3, MP3, raw, wavOf(raw), MP3], 12000);
      assert.deepEqual(recordings, [at(12000), at(12000), at(8000)]);
      assert.equal(errors.length, 3);
    });

    it("finds the samples of raw audio that follows a file of an odd length", () => {
      for (const size of [1, 333]) {
        for (const values of [tone(1000, 32000), tone(1000, 40), tone(1000, 9000, 2.5)]) {
          const steps = [...cut(file("fLaC\0\0\0\x22!"), size), ...cut(pcm(values), size)];
          const { recordings, errors } = read(steps, 8000);
          assert.equal(errors.length, 1);
          assert.deepEqual(recordings.at(-1).samples.slice(-850), values.slice(-850));
        }
      }
    });

    it("asks for the rate of raw audio that comes after a pause", () => {
      assert.match(read([MP3, PAUSE, pcm(TONE)]).errors[1], /give sampleRate/);
    });
  });
});
