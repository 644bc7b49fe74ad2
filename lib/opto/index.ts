export { loadChannels as loadOptoChannels } from "./channel-list";
export type {
  ChannelList as OptoChannelList,
  ScanChannel as OptoChannel,
} from "./channel-list/types";
export type { OptoEdges, OptoIdentity, OptoStatusBits } from "./codec/replies";
export type { OptoEvents } from "./signal-reader";
export * from "./driver";
export type { OptoScanner } from "./scan/scanner";
export type {
  OptoEndReason,
  OptoHit,
  OptoHitEnd,
  OptoScanEvents,
  OptoScanOptions,
  OptoScanState,
  OptoScanStats,
} from "./scan/types";
export { OptoSimulator, type SignalOptions as OptoSignalOptions } from "./simulator";
export type { OptoMode, OptoModel } from "./tuning";
export type { OptoAddress, OptoSwitch } from "./values";
