const assert = require("node:assert/strict");
const { once } = require("node:events");
const { mkdtempSync, rmSync } = require("node:fs");
const { createServer } = require("node:net");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { SkantiCuSimulator, SkantiTuSimulator } = require("../../dist/lib");
const { encodeTelnet, TelnetParser } = require("../../dist/lib/link/transports/telnet");
const { useCleanUp } = require("../support/protocols");
const { startPty } = require("../support/pty");

const COM_PORT = 44;
/** By RFC 2217's command numbers: 8 data bits, and no parity. */
const FIXED = { 2: 8, 3: 1 };

/** An RFC 2217 server that confirms every setting, but stays at 8N1. */
async function serveAtEightBits(simulator) {
  const sockets = new Set();
  const server = createServer((socket) => {
    sockets.add(socket.setNoDelay().on("error", () => {}));
    const parser = new TelnetParser();
    const send = (message) => socket.write(encodeTelnet(message));
    simulator.attach({ receive: (bytes) => send({ kind: "data", bytes }) });
    socket.on("data", (chunk) => {
      for (const { kind, option, bytes } of parser.push(chunk)) {
        if (kind === "data") simulator.write(bytes);
        else if (kind === "will") send({ kind: "do", option });
        else if (kind === "subnegotiation") {
          const value = bytes[1] in FIXED ? [FIXED[bytes[1]]] : bytes.subarray(2);
          send({ kind, bytes: Buffer.of(COM_PORT, bytes[1] + 100, ...value) });
        }
      }
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => (sockets.forEach((socket) => socket.destroy()), server.close());
  return { path: `rfc2217://127.0.0.1:${server.address().port}`, close };
}

describe("a Skanti that differs from the manual, in a real Node-RED", function () {
  this.timeout(120_000);
  let nodeRed, userDir;
  before(async () => {
    userDir = mkdtempSync(join(tmpdir(), "serial-radio-"));
    nodeRed = await NodeRed.start({ flows: [], userDir });
  });
  afterEach(() => nodeRed.deploy([]));
  const keep = useCleanUp();
  after(async () => {
    await nodeRed?.close();
    rmSync(userDir, { recursive: true, force: true });
  });

  async function station(simulator, settings = {}, serve = startPty) {
    const { path: port } = keep(await serve(keep(simulator)));
    const nodes = ["tune", "ptt", "status", "control"].map((id) => ({
      id,
      type: `skanti-${id}`,
      connection: "radio",
    }));
    const radio = { id: "radio", type: "skanti-connection", port, baud: 2400, ...settings };
    await nodeRed.deploy([radio, ...nodes]);
    return async (id, payload) => (await nodeRed.send(id, { payload })).payload;
  }

  for (const [where, serve] of Object.entries({ port: startPty, server: serveAtEightBits })) {
    it(`tunes a busy control unit through a ${where} that stays at 8 bits`, async () => {
      const radio = new SkantiCuSimulator({
        baud: 2400,
        eightBitPort: true,
        busyAfterRetuneMs: 600,
      });
      const send = await station(radio, { readBack: true }, serve);
      await send("tune", "4125 kHz");
      assert.equal((await send("tune", "8291 kHz")).readBack, true);
      assert.deepEqual([radio.txFrequency, radio.resets], [8_291_000, 0]);
    });
  }

  it("tunes a transceiver unit that words its replies otherwise", async () => {
    const rewording = (reply) =>
      reply.replace(/^\*X\w+/, "*x1A345SFQ").replace(/(\.\d)\d KHZ/, "$1 kHz\r\nCLAR = 0");
    const send = await station(new SkantiTuSimulator({ baud: 2400, rewording }), {
      protocol: "tu",
    });
    assert.equal((await send("tune", "14074 kHz")).readBack, true);
    assert.equal((await send("control", "read-configuration")).unknownLabels, "Q");
  });

  it("releases the key though its answers are late and one UNKEY is lost", async () => {
    const radio = new SkantiCuSimulator({ baud: 2400, keyOutlastsPriority: true, software: 80 });
    radio.delayMs = 150;
    const send = await station(radio, { deadlineMs: 60_000 });
    await send("ptt", true);
    let isLost = false;
    radio.noise = (byte) =>
      byte === 0x23 && !isLost ? ((isLost = true), { bytes: [] }) : undefined;
    await send("ptt", false);
    assert.deepEqual([isLost, radio.keyed], [true, false]);
  });

  it("keeps transmitter off and a doubt after Node-RED is killed", async () => {
    const radio = new SkantiCuSimulator({ baud: 2400 });
    const send = await station(radio);
    await send("control", { command: "transmitter", value: "off" });
    await send("tune", "8291 kHz");
    radio.operatorTunes("4125 kHz");
    await send("status", Date.now());
    await nodeRed.stop("SIGKILL");
    nodeRed = await NodeRed.start({ userDir });
    await assert.rejects(send("ptt", true), /reported the TX frequency 4125 kHz/);
    await send("tune", "8291 kHz");
    await assert.rejects(send("ptt", true), /switched off by command/);
    assert.deepEqual(radio.transmissions, []);
  });
});
