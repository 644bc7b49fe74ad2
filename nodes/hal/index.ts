import type { NodeGroup } from "../framework";
import { connection } from "./connection";
import { control } from "./control";
import { setChannel } from "./set-channel";
import { status } from "./status";
import { test } from "./test";

export const group: NodeGroup = {
  category: "HAL ST-8000A",
  color: "#cbc3e3",
  definitions: [connection, setChannel, status, test, control],
};
