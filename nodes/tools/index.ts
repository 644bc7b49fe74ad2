import type { NodeGroup } from "../framework";
import { dscParse } from "./dsc-parse";
import { radioOutbox } from "./radio-outbox";
import { radioSim } from "./radio-sim";
import { radioTrace } from "./radio-trace";

export const group: NodeGroup = {
  category: "radio tools",
  color: "#d8d2c2",
  definitions: [dscParse, radioOutbox, radioTrace, radioSim],
};
