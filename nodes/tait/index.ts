import type { NodeGroup } from "../framework";
import { connection } from "./connection";
import { control } from "./control";
import { data } from "./data";
import { dial } from "./dial";
import { events } from "./in";
import { locate } from "./locate";
import { mqtt } from "./mqtt";
import { ptt } from "./ptt";
import { sdmIn } from "./sdm-in";
import { sdmSend } from "./sdm-send";
import { setChannel } from "./set-channel";
import { status } from "./status";

export const group: NodeGroup = {
  category: "Tait TM8100",
  color: "#a9dba4",
  definitions: [
    connection,
    mqtt,
    sdmIn,
    sdmSend,
    locate,
    setChannel,
    dial,
    ptt,
    data,
    status,
    control,
    events,
  ],
};
