import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { ROOT } from "./paths";

export const MOCHA = require.resolve("mocha/bin/mocha.js");

/** Runs a program in the checkout. If it fails, this process ends with its status. */
export function run(program: string, args: readonly string[], env: NodeJS.ProcessEnv = {}): void {
  const options = { cwd: ROOT, env: { ...process.env, ...env }, stdio: "inherit" } as const;
  const { status, error } = spawnSync(program, args, options);
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

/** Installs npm packages in a folder of their own, apart from the checkout's. */
export function installIn(folder: string, args: readonly string[]): void {
  mkdirSync(folder, { recursive: true });
  run("npm", [
    "install",
    "--prefix",
    folder,
    "--no-audit",
    "--no-fund",
    "--loglevel=error",
    ...args,
  ]);
}
