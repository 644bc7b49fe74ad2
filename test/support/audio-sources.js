const { createSocket } = require("node:dgram");
const { once } = require("node:events");
const { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");

/** 16-bit samples of a sine wave. A peak above 1 is clipped. */
function tone({ hz = 1000, peak = 0.1, seconds = 0.1, sampleRate = 12_000, offset = 0 } = {}) {
  const bytes = Buffer.alloc(2 * Math.round(seconds * sampleRate));
  for (let index = 0; index < bytes.length / 2; index++) {
    const sample = offset + peak * Math.sin((2 * Math.PI * hz * index) / sampleRate);
    bytes.writeInt16LE(Math.round(32_767 * Math.max(-1, Math.min(1, sample))), 2 * index);
  }
  return bytes;
}

function samplesOf(bytes) {
  return Array.from({ length: bytes.length / 2 }, (_, index) => bytes.readInt16LE(2 * index));
}

/** The peak of the part of the audio that has this frequency, where 1 is full scale. */
function strengthAt(hz, bytes, sampleRate) {
  const samples = samplesOf(bytes);
  const sumWith = (wave) =>
    samples.reduce((sum, each, at) => sum + each * wave((2 * Math.PI * hz * at) / sampleRate), 0);
  return (2 * Math.hypot(sumWith(Math.sin), sumWith(Math.cos))) / samples.length / 32_768;
}

/** A socket on a loopback port of the system's choice. */
async function openUdp() {
  const socket = createSocket("udp4");
  await once(socket.bind(0, "127.0.0.1"), "listening");
  return {
    port: socket.address().port,
    send: (bytes, port) => new Promise((sent) => socket.send(bytes, port, "127.0.0.1", sent)),
    close: () => new Promise((closed) => socket.close(closed)),
  };
}

async function freeUdpPort() {
  const { port, close } = await openUdp();
  await close();
  return port;
}

/** A process that has ended but has not been collected by its parent counts as gone. */
function isAlive(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

/**
 * Call it in a `describe`. During each test the PATH holds only a folder of its own, so no real
 * recorder is found. `install` puts an `arecord` there that runs this JavaScript.
 */
function useFakeRecorder() {
  const path = process.env.PATH;
  let folder;
  beforeEach(() => (process.env.PATH = folder = mkdtempSync(join(tmpdir(), "serial-radio-"))));
  afterEach(() => {
    process.env.PATH = path;
    rmSync(folder, { recursive: true, force: true });
  });
  const log = () => join(folder, "starts");
  return {
    install(body) {
      const start = "JSON.stringify({ pid: process.pid, args: process.argv.slice(2) })";
      const script = `#!${process.execPath}
        const sound = Buffer.from("${tone().toString("hex")}", "hex");
        const record = () => setInterval(() => process.stdout.write(sound), 100);
        require("fs").appendFileSync(${JSON.stringify(log())}, ${start} + "\\n");
        ${body}`;
      writeFileSync(join(folder, "arecord"), script, { mode: 0o755 });
    },
    /** The `{pid, args}` of each start so far. */
    starts: () =>
      existsSync(log()) ? readFileSync(log(), "utf8").split("\n").slice(0, -1).map(JSON.parse) : [],
  };
}

module.exports = { freeUdpPort, isAlive, openUdp, samplesOf, strengthAt, tone, useFakeRecorder };
