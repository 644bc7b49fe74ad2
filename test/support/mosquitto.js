const { mkdtempSync, rmSync, writeFileSync } = require("node:fs");
const { tmpdir, userInfo } = require("node:os");
const { join } = require("node:path");
const { freePort } = require("../../dist/dev/harness/free-port");
const { eventually } = require("../../dist/dev/harness/watched-flow");
const { requireProgram, startProgram } = require("./programs");

/**
 * Mosquitto on loopback. Its sessions and retained messages outlast `stop()` and `start()`.
 * `moreSettings` are further lines of its configuration, such as an `acl_file` or other listeners.
 */
async function startMosquitto(moreSettings = []) {
  const path = requireProgram("mosquitto");
  const folder = mkdtempSync(join(tmpdir(), "mosquitto-"));
  const port = await freePort();
  const settings = [
    `listener ${port} 127.0.0.1`,
    `user ${userInfo().username}`,
    "allow_anonymous true",
    "set_tcp_nodelay true",
    "max_queued_messages 10000",
    "persistence true",
    `persistence_location ${folder}/`,
    ...moreSettings,
  ];
  writeFileSync(join(folder, "mosquitto.conf"), `${settings.join("\n")}\n`);

  let program, log;
  async function start() {
    log = "";
    program = startProgram(path, ["-c", join(folder, "mosquitto.conf")]);
    program.child.stderr.on("data", (text) => (log += text));
    await eventually(
      () => `Mosquitto to run. It printed:\n${log}`,
      () => / running/.test(log),
    );
  }

  await start();
  return {
    port,
    start,
    stop: () => program.stop(),
    /** Has it read its ACL and its passwords again. Its clients stay connected. */
    async reload() {
      log = "";
      program.child.kill("SIGHUP");
      await eventually("Mosquitto to reload", () => /Reloading config/.test(log));
    },
    async close() {
      await program.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

module.exports = { startMosquitto };
