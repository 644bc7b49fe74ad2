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
  close(): Promise<void>;
}

/** Mosquitto on loopback. Its sessions and retained messages outlast `stop()` and `start()`. */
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
  async function start(): Promise<void> {
    let log = "";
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
    async close() {
      await program.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
