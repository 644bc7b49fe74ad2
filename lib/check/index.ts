export { checkDevice, type CheckOptions } from "./check";
export { findDanger, WatchedDriver } from "./danger";
export type { DeviceCheck } from "./device-check";
export type { CheckSettings } from "./settings";
export { DEVICE_CHECKS, type DeviceName } from "./devices";
export { searchRate } from "./rate-search";
export { formatReport, parseReport, type Report } from "./report";
export { mayBeWrongRate } from "./silence";
