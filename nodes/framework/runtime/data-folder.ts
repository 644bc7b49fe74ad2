import { homedir } from "node:os";
import { join } from "node:path";
import type { Red } from "./red";

export function dataFolderOf(RED: Pick<Red, "settings">): string {
  return join(RED.settings.userDir ?? join(homedir(), ".node-red"), "serial-radio");
}
