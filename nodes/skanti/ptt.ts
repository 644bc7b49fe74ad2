import { SKANTI_DEFAULTS } from "../../lib/skanti/values";
import { pttNode } from "../framework";
import { connection } from "./connection";

export const ptt = pttNode("skanti-ptt", connection, SKANTI_DEFAULTS.keySeconds);
