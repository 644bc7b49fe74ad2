import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { freePort } from "./free-port";
import { type Program, requireProgram, startProgram } from "./programs";
import { eventually } from "./watched-flow";

export interface Mosquitto {
  readonly port: number;
  readonly url: string;
  start(): Promise<void>;
  stop(): Promise<unknown>;
  /** Has it read its ACL and its passwords again. Its clients stay connected. */
  reload(): Promise<void>;
  close(): Promise<void>;
}

/**
 * Mosquitto on loopback. Its sessions and retained messages outlast `stop()` and `start()`. `more`
 * are further lines of its configuration, such as an `acl_file` or other listeners.
 */
export async function startMosquitto(more: readonly string[] = []): Promise<Mosquitto> {
  const path = requireProgram("mosquitto");
  const folder = mkdtempSync(join(tmpdir(), "mosquitto-"));
  const file = join(folder, "mosquitto.conf");
  const port = await freePort();
  const settings = [
    `listener ${port} 127.0.0.1`,
    `user ${userInfo().username}`,
    "allow_anonymous true",
    "max_queued_messages 100000",
    "persistence true",
    `persistence_location ${folder}/`,
    ...more,
  ];
  writeFileSync(file, `${settings.join("\n")}\n`);

  let program: Program;
  let log = "";
  async function start(): Promise<void> {
    log = "";
    program = startProgram(path, ["-c", file]);
    program.child.stderr.on("data", (text) => (log += String(text)));
    await eventually(
      () => `Mosquitto to run. It printed:\n${log}`,
      () => / running/.test(log),
    );
  }

  await start();
  return {
    port,
    url: `mqtt://127.0.0.1:${port}`,
    start,
    stop: () => program.stop(),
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
