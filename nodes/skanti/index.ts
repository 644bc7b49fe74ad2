import type { NodeGroup } from "../framework";
import { alarm } from "./alarm";
import { connection } from "./connection";
import { control } from "./control";
import { dsc } from "./dsc";
import { events } from "./in";
import { ptt } from "./ptt";
import { scan } from "./scan";
import { status } from "./status";
import { tune } from "./tune";

export const group: NodeGroup = {
  category: "Skanti TRP8000",
  color: "#9ecae1",
  definitions: [connection, tune, ptt, scan, alarm, dsc, status, control, events],
};
