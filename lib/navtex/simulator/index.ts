export { bitsOfNavtex, modulatorOfNavtex, soundOfNavtex, soundOfNavtexBits } from "./audio";
export { type NavtexRequest, parseNavtexRequest } from "./request";
