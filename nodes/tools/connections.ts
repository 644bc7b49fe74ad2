import type { ConnectionDefinition } from "../framework";
import { connection as hal } from "../hal/connection";
import { connection as opto } from "../opto/connection";
import { connection as skanti } from "../skanti/connection";
import { connection as tait } from "../tait/connection";

/** The connections that `radio-trace` and `radio-sim` work on. */
export const connections: readonly ConnectionDefinition[] = [skanti, opto, tait, hal];
