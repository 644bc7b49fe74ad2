import { realpath } from "node:fs/promises";
import { DEVICE_CHECKS, type DeviceName, findDanger } from "../lib/check";
import { parsePortAddress } from "../lib/link/port-address";
import { findPorts } from "../lib/link/port-search";
import { storageFor } from "../nodes/framework/runtime/connection-node";

/** Node-RED names its files after the port as the connection has it, which may be another name. */
async function namesOf(port: string): Promise<Set<string>> {
  if (parsePortAddress(port).kind !== "serial") return new Set([port]);
  const device = await realpath(port).catch(() => port);
  const stable = (await findPorts()).filter((found) => found.device === device);
  return new Set([port, device, ...stable.map(({ path }) => path)]);
}

/** Says why the device must not be asked, if Node-RED has left it in a state that forbids that. */
export async function findLeftDanger(
  name: DeviceName,
  port: string,
  userDirs: readonly string[],
): Promise<string | undefined> {
  const device = DEVICE_CHECKS[name];
  for (const each of await namesOf(port)) {
    for (const userDir of userDirs) {
      const RED = { settings: { userDir } };
      const { keyedStore, stateFile } = storageFor(RED, `${name}-connection`, each, "check");
      const open = (baud: number): ReturnType<typeof device.open> =>
        device.open({ port, baud, stateFile });
      const danger = await findDanger(device, keyedStore, open);
      if (danger !== undefined) return danger;
    }
  }
  return undefined;
}
