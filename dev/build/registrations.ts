import { runInNewContext } from "node:vm";

/** What a node's script gives to the editor's `registerType`. */
export interface Registration {
  readonly inputs?: number;
  readonly outputs?: number;
  readonly credentials?: object;
  readonly defaults: Readonly<Record<string, { readonly value: unknown }>>;
}

/** Runs an editor script with nothing of Node.js in reach, and returns what it registers. */
export function registrationsOf(script: string): Map<string, Registration> {
  const found = new Map<string, Registration>();
  const RED = { nodes: { registerType: found.set.bind(found) } };
  runInNewContext(script, { RED, TextDecoder, TextEncoder });
  return found;
}
