import type { DeviceCheck } from "../device-check";
import { hal } from "./hal";
import { opto } from "./opto";
import { skanti } from "./skanti";
import { tait } from "./tait";

export type DeviceName = "skanti" | "opto" | "tait" | "hal";

/** By the name that `serial-radio-check` takes, and that each type of connection begins with. */
export const DEVICE_CHECKS: Readonly<Record<DeviceName, DeviceCheck>> = { skanti, opto, tait, hal };
