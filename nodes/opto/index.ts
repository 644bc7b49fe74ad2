import type { NodeGroup } from "../framework";
import { connection } from "./connection";
import { control } from "./control";
import { events } from "./in";
import { scan } from "./scan";
import { status } from "./status";
import { tune } from "./tune";

export const group: NodeGroup = {
  category: "OptoScan535",
  color: "#fdd0a2",
  definitions: [connection, scan, tune, status, control, events],
};
