function uint(bytes, value) {
  const buffer = Buffer.alloc(bytes);
  buffer.writeUIntLE(value, 0, bytes);
  return buffer;
}

/** One chunk of a WAV file, with its padding. */
function wavChunk(name, body, length = body.length) {
  const bytes = Buffer.from(body, "latin1");
  return Buffer.concat([Buffer.from(name), uint(4, length), bytes, Buffer.alloc(bytes.length % 2)]);
}

/** A WAV file around the bytes of its samples. `length` is a false length to state for them. */
function wavOf(data, options = {}) {
  const { sampleRate = 8000, channels = 1, bits = 16, tag = 1, extensible = false } = options;
  const { frameBytes = (channels * bits) / 8, before = [], after = [], length } = options;
  const format = [
    uint(2, extensible ? 0xfffe : tag),
    uint(2, channels),
    uint(4, sampleRate),
    uint(4, sampleRate * frameBytes),
    uint(2, frameBytes),
    uint(2, bits),
  ];
  if (extensible) {
    const guid = Buffer.from("000000001000800000aa00389b71", "hex");
    format.push(uint(2, 22), uint(2, bits), uint(4, 0), uint(2, tag), guid);
  }
  const body = Buffer.concat([
    Buffer.from("WAVE"),
    wavChunk("fmt ", Buffer.concat(format)),
    ...before,
    wavChunk("data", data, length),
    ...after,
  ]);
  const stated = body.length - data.length + (length ?? data.length);
  return wavChunk("RIFF", body, Math.min(stated, 0xffffffff));
}

module.exports = { wavChunk, wavOf };
