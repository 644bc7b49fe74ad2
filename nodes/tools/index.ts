import { broker, type NodeGroup } from "../framework";
import { dscDecode } from "./dsc-decode";
import { dscParse } from "./dsc-parse";
import { navtexDecode } from "./navtex-decode";
import { radioAlarm } from "./radio-alarm";
import { radioAudio } from "./radio-audio";
import { radioOutbox } from "./radio-outbox";
import { radioPublish } from "./radio-publish";
import { radioSim } from "./radio-sim";
import { radioTrace } from "./radio-trace";

export const group: NodeGroup = {
  category: "radio tools",
  color: "#d8d2c2",
  definitions: [
    broker,
    dscDecode,
    dscParse,
    navtexDecode,
    radioAlarm,
    radioAudio,
    radioOutbox,
    radioPublish,
    radioTrace,
    radioSim,
  ],
};
