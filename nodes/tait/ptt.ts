import { TAIT_DEFAULTS } from "../../lib/tait/values";
import { pttNode } from "../framework";
import { connection } from "./connection";

export const ptt = pttNode("tait-ptt", connection, TAIT_DEFAULTS.maxSeconds);
