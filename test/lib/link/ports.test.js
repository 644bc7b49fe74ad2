const assert = require("node:assert/strict");
const {
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { parsePortAddress } = require("../../../dist/lib/link/port-address");
const { findPorts } = require("../../../dist/lib/link/port-search");
const { readLockFile } = require("../../../dist/lib/link/transports/other-programs");
const { checkProperty, fc } = require("../../support/properties");

describe("port addresses", () => {
  it("reads each form", () => {
    const forms = [
      "/dev/ttyUSB0",
      " com3 ",
      "tcp://pi.local:4001",
      "RFC2217://[::1]:7",
      "sim",
      "sim:a",
    ];
    assert.deepEqual(forms.map(parsePortAddress), [
      { kind: "serial", path: "/dev/ttyUSB0" },
      { kind: "serial", path: "com3" },
      { kind: "tcp", host: "pi.local", port: 4001 },
      { kind: "rfc2217", host: "::1", port: 7 },
      { kind: "sim", name: undefined },
      { kind: "sim", name: "a" },
    ]);
  });

  it("refuses others, and lists the forms", () => {
    for (const port of ["", "ttyUSB0", "tcp://host", "tcp://host:70000", "udp://a:1", "sim:", 3]) {
      assert.throws(() => parsePortAddress(port), { code: "INVALID_INPUT", message: /COM3/ });
    }
  });

  it("takes a network port only from 1 to 65535", () =>
    checkProperty(
      fc.property(fc.domain(), fc.nat(99_999), (host, port) => {
        const read = () => parsePortAddress(`tcp://${host}:${port}`);
        if (port < 1 || port > 65535) assert.throws(read, { code: "INVALID_INPUT" });
        else assert.deepEqual(read(), { kind: "tcp", host, port });
      }),
    ));
});

describe("a UUCP lock file", () => {
  it("gives its process id as text or as four bytes", () => {
    const files = ["      1234\n", "1234", "      1234 minicom pi\n", "\xd2\x04\0\0", "", "busy\n"];
    assert.deepEqual(
      files.map((text) => readLockFile(Buffer.from(text, "latin1"))),
      [1234, 1234, 1234, 1234, undefined, undefined],
    );
  });

  it("gives a whole number or nothing, whatever it holds", () =>
    checkProperty(
      fc.property(fc.uint8Array({ maxLength: 16 }), (bytes) => {
        assert.ok(Number.isInteger(readLockFile(Buffer.from(bytes)) ?? 0));
      }),
    ));
});

describe("the port search", () => {
  let folder;
  beforeEach(() => (folder = realpathSync(mkdtempSync(join(tmpdir(), "ports-")))));
  afterEach(() => rmSync(folder, { recursive: true }));

  it("names an adapter, and prefers its by-id path", async () => {
    const [byIdFolder, device] = [join(folder, "by-id"), join(folder, "ttyUSB0")];
    const path = join(byIdFolder, "usb-FTDI_FT232R_USB_UART_A50285BI-if00-port0");
    mkdirSync(byIdFolder);
    writeFileSync(device, "");
    symlinkSync("../ttyUSB0", path);
    const list = async () => [{ path: "COM1", manufacturer: "Acme" }, { path: device }];
    assert.deepEqual(await findPorts({ list, byIdFolder }), [
      { path, device, name: "FTDI FT232R USB UART A50285BI" },
      { path: "COM1", device: "COM1", name: "Acme" },
    ]);
  });

  it("finds none, and does not fail, where the system cannot list them", async () => {
    const list = () => Promise.reject(new Error("spawn udevadm ENOENT"));
    assert.deepEqual(await findPorts({ list, byIdFolder: join(folder, "none") }), []);
  });
});
