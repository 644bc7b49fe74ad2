// A process that has a serial port and no timer, so that nothing but the port ever wakes it. It
// answers "!" with a megabyte, which is more than the port takes at once, and echoes all else.
const [path, reader] = process.argv.slice(2);
if (reader === "plain") require("serialport/package.json").version = "0.0.0";
const { serialTransport } = require("../../dist/lib/link/transports/serial");

const LINE = { baud: 19200, dataBits: 8, parity: "none", stopBits: 1 };
let transport;
const listener = {
  receive: (bytes) => transport.write(String(bytes) === "!" ? Buffer.alloc(2 ** 20, "x") : bytes),
  lost: () => transport.close(true).then(() => console.log("lost")),
};
serialTransport(path)(LINE, listener).then((opened) => {
  transport = opened;
  console.log(transport.gatherReads ? "in place" : "plain");
});
// Node.js also catches up when it has nothing left to wait for, which a server never has.
process.stdin.resume();
