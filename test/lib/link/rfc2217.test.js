const assert = require("node:assert/strict");
const { getEventListeners } = require("node:events");
const { VirtualClock } = require("../../../dist/lib/core/virtual-clock");
const { rfc2217Transport } = require("../../../dist/lib/link/transports/rfc2217");
const { hex } = require("../../support/simulator-host");

const LINE = { baud: 300, dataBits: 7, parity: "odd", stopBits: 1 };
const DO_COM_PORT = "FF FD 2C";
const FRAMING = ["65 00 00 01 2C", "66 07", "67 02", "68 01"];

function comPort(...commands) {
  return commands.map((command) => `FF FA 2C ${command} FF F0`).join(" ");
}

describe("rfc2217://", () => {
  let clock, stop, socket, sent, received, closed;

  /** Starts to open the port on a socket whose server the test plays. */
  async function start(line = LINE, levels = undefined) {
    clock = new VirtualClock();
    stop = new AbortController();
    [sent, received, closed] = [[], [], undefined];
    const openSocket = async (_, listener) => {
      socket = listener;
      return {
        write: (bytes) => sent.push(bytes),
        close: async (discard) => (closed = { discard }),
      };
    };
    const listener = { receive: (bytes) => received.push(bytes), lost: () => undefined };
    const opening = rfc2217Transport(
      openSocket,
      "site:2217",
      clock,
      levels,
    )(line, listener, stop.signal);
    opening.catch(() => undefined);
    await clock.advance(0);
    return { opening };
  }

  function serve(bytes) {
    socket.receive(hex(bytes));
    return clock.advance(0);
  }

  function assertSent(bytes) {
    assert.deepEqual(Buffer.concat(sent.splice(0)), hex(bytes));
  }

  async function open(answers, line, levels) {
    const { opening } = await start(line, levels);
    await serve(DO_COM_PORT);
    await serve(comPort(...answers));
    sent = [];
    return clock.run(opening);
  }

  it("offers the option alone, then sets the line", async () => {
    const { opening } = await start();
    assertSent("FF FB 2C");
    await serve(`FF FB 01 ${DO_COM_PORT}`);
    const lines = comPort("05 01", "05 08", "05 0B", "0B 88");
    const framing = comPort("01 00 00 01 2C", "02 07", "03 02", "04 01");
    assertSent(`FF FE 01 FF FB 00 FF FD 00 FF FB 03 FF FD 03 ${lines} ${framing}`);
    await serve(comPort(...FRAMING));
    assert.equal((await opening).modemLines, undefined);
    assert.deepEqual([clock.pendingTimers, getEventListeners(stop.signal, "abort")], [0, []]);
  });

  it("escapes FFh both ways", async () => {
    (await open(FRAMING)).write(hex("FE FF FD"));
    assertSent("FE FF FF FD");
    await serve("FF FF 01 FF");
    await serve("FF");
    assert.deepEqual(Buffer.concat(received), hex("FF 01 FF"));
  });

  it("changes the rate while open, and checks the answer", async () => {
    const port = await open(FRAMING);
    const changing = port.setBaud(19200);
    assertSent(comPort("01 00 00 4B 00"));
    await serve(comPort("65 00 00 4B 00"));
    await changing;
    const refused = assert.rejects(port.setBaud(38400), /site:2217 refuses to set 38400 baud/);
    await serve(comPort("65 00 00 4B 00"));
    await refused;
    await assert.rejects(clock.run(port.setBaud(9600)), { code: "TIMEOUT" });
  });

  it("carries RTS and DCD where the server confirms RTS", async () => {
    const { modemLines: lines } = await open(["69 01", "69 08", "69 0B", ...FRAMING]);
    assert.equal(lines.lagging, true);
    await assert.rejects(lines.readDcd(), /has not reported DCD/);
    await serve(comPort("6B 88"));
    assert.equal(await lines.readDcd(), true);
    await serve(comPort("6B 38"));
    assert.equal(await lines.readDcd(), false);
    const setting = lines.setRts(false);
    assertSent(comPort("05 0C"));
    await serve(comPort("69 0C"));
    await setting;
  });

  for (const [rts, dtr, controls] of [
    [false, false, ["05 09", "05 0C"]],
    [true, false, ["05 09", "05 0B"]],
    [false, true, ["05 08", "05 0C"]],
  ]) {
    it(`sets RTS to ${rts} and DTR to ${dtr}, and to nothing else`, async () => {
      const { opening } = await start(LINE, { rts, dtr });
      await serve(DO_COM_PORT);
      const settings = comPort(
        "05 01",
        ...controls,
        "0B 88",
        "01 00 00 01 2C",
        "02 07",
        "03 02",
        "04 01",
      );
      assertSent(`FF FB 2C FF FB 00 FF FD 00 FF FB 03 FF FD 03 ${settings}`);
      await serve(comPort(...FRAMING));
      await opening;
    });
  }

  it("fails when the server keeps a line on that is to be off", async () => {
    const off = { rts: false, dtr: false };
    await open(["69 09", "69 0C", ...FRAMING], LINE, off);
    await assert.rejects(open(["69 09", "69 0B", ...FRAMING], LINE, off), /refuses to set RTS off/);
    await assert.rejects(open(["69 08", "69 0C", ...FRAMING], LINE, off), /refuses to set DTR off/);
  });

  it("holds its bytes while the server asks for a pause", async () => {
    const port = await open([...FRAMING, "6C"]);
    port.write(hex("41"));
    assertSent("");
    await serve(comPort("6D"));
    assertSent("41");
  });

  it("needs hardware flow control confirmed when it is asked for", async () => {
    const line = { ...LINE, rtscts: true };
    await open(["69 03", ...FRAMING], line);
    await assert.rejects(open(FRAMING, line), /refuses to set hardware flow control/);
  });

  for (const [answers, error] of [
    [FRAMING.with(0, "65 00 00 25 80"), /refuses to set 300 baud/],
    [FRAMING.with(1, "66 08"), /refuses to set 7 data bits/],
    [FRAMING.with(2, "67 01"), /refuses to set odd parity/],
    [FRAMING.with(3, "68 02"), /refuses to set 1 stop bit/],
    [["69 02", ...FRAMING], /refuses to set no flow control/],
    [FRAMING.slice(1), /did not confirm 300 baud/],
  ]) {
    it(`fails and hangs up when the server ${error.source}`, async () => {
      await assert.rejects(open(answers), error);
      assert.deepEqual([closed, clock.pendingTimers], [{ discard: true }, 0]);
    });
  }

  it("says that a silent server speaks no RFC 2217, having sent it three bytes", async () => {
    const { opening } = await start();
    await assert.rejects(clock.run(opening), /site:2217 does not speak RFC 2217.*tcp:\/\//);
    assertSent("FF FB 2C");
  });

  it("says so at once of a Telnet server that refuses the option", async () => {
    const { opening } = await start();
    await serve("FF FE 2C");
    await assert.rejects(clock.run(opening, 0), /does not speak RFC 2217/);
  });

  it("stops waiting when the socket is lost or the connection closes", async () => {
    for (const [end, error] of [
      [() => socket.lost("It hung up."), /It hung up/],
      [() => stop.abort(), /closed/],
    ]) {
      const { opening } = await start();
      end();
      await assert.rejects(clock.run(opening, 0), error);
      assert.equal(clock.pendingTimers, 0);
    }
  });
});
