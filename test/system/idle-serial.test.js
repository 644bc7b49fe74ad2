// On Node.js 26, what serialport reads waits for the process's next wake-up. The process here has
// none, so without the cure these exchanges do not merely take longer: they never end.
const { eventually } = require("../../dist/dev/harness/watched-flow");
const { startProgram } = require("../support/programs");
const { startPty } = require("../support/pty");

for (const reader of ["in place", "plain"]) {
  describe(`a serial port in an idle process, read ${reader}`, () => {
    let pty, program, host, heard, printed;

    const prints = (text) =>
      eventually(
        () => `"${text}" in "${printed}"`,
        () => printed.includes(text),
      );

    beforeEach(async () => {
      [heard, printed] = ["", ""];
      pty = await startPty({
        write: (bytes) => (heard += bytes),
        attach: (attached) => ((host = attached), () => undefined),
      });
      const echo = require.resolve("../support/idle-echo");
      program = startProgram(process.execPath, [echo, pty.path, reader]);
      for (const stream of [program.child.stdout, program.child.stderr]) {
        stream.on("data", (text) => (printed += text));
      }
      await prints(reader);
    });

    afterEach(async () => {
      await program?.stop();
      await pty?.close();
    });

    it("passes on each byte by itself", async () => {
      // The garbage collector wakes even an idle process a few times, which must not be enough.
      for (let count = 1; count <= 20; count++) {
        host.receive(Buffer.from("a"));
        await eventually(`echo ${count}`, () => heard.length === count);
      }
    });

    it("finishes a write that had to wait for room", async () => {
      host.receive(Buffer.from("!"));
      await eventually(
        () => `a megabyte, not ${heard.length} bytes`,
        () => heard.length === 2 ** 20,
      );
    });

    it("notices that the port has gone", async () => {
      await pty.unplug();
      await prints("lost");
    });
  });
}
