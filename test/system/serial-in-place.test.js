const assert = require("node:assert/strict");
const { TaitDriver, TaitSimulator } = require("../../dist/lib");
const { serialTransport } = require("../../dist/lib/link/transports/serial");
const {
  CHECKED_VERSIONS,
  readAndWriteInPlace,
} = require("../../dist/lib/link/transports/serial-in-place");
const { dependencies } = require("../../package.json");
const { startPty } = require("../support/pty");

const LINE = { baud: 19200, dataBits: 8, parity: "none", stopBits: 1 };

describe("reading a serial port in place", () => {
  let radio, pty;
  beforeEach(async () => {
    radio = new TaitSimulator();
    pty = await startPty(radio);
  });
  afterEach(async () => {
    await pty.close();
    radio.close();
  });

  async function isInPlace() {
    const listener = { receive() {}, lost() {} };
    const transport = await serialTransport(pty.path)(LINE, listener);
    await transport.close(true);
    return transport.gatherReads !== undefined;
  }

  it("is used with the version of serialport that package.json pins", async () => {
    assert.equal(dependencies.serialport, CHECKED_VERSIONS.serialport);
    assert.equal(await isInPlace(), true);
  });

  for (const name of Object.keys(CHECKED_VERSIONS)) {
    it(`gives way to the plain binding with another version of ${name}`, async () => {
      const manifest = require(`${name}/package.json`);
      manifest.version = "14.0.0";
      const driver = new TaitDriver({ port: pty.path });
      try {
        assert.match(await driver.identify(), /^Tait TM8100/);
        await driver.close();
        assert.equal(await isInPlace(), false);
      } finally {
        manifest.version = CHECKED_VERSIONS[name];
        await driver.close();
      }
    });
  }

  it("leaves a binding alone whose insides are not as expected", () => {
    for (const insides of [{ fd: 3 }, { fd: 3, poller: {} }, { poller: { once() {} } }]) {
      const binding = Object.freeze({ read() {}, write() {}, ...insides });
      assert.equal(readAndWriteInPlace({ port: binding }), undefined);
    }
  });
});
