export { loadChannels as loadOptoChannels } from "./channel-list";
export type { OptoColumnChoices, OptoColumnUse, OptoListColumn } from "./channel-list/column-uses";
export type {
  ChannelList as OptoChannelList,
  ScanChannel as OptoChannel,
  OptoAdjustedRow,
  OptoChannelListOptions,
  OptoListedRange,
  OptoListFormat,
  OptoSearchRange,
  OptoSkippedRow,
} from "./channel-list/types";
export type { CivFrame, CivMessage } from "./codec/frames";
export type { OptoEdges, OptoIdentity, OptoStatusBits } from "./codec/replies";
export { OptoDriver, type OptoStatus, type OptoTuned } from "./driver";
export type { OptoEvents, OptoEventSource, OptoTones } from "./events";
export type {
  OptoCallOptions,
  OptoChannelOptions,
  OptoChannelSource,
  OptoLockoutOptions,
  OptoOptions,
  OptoRangeOptions,
  OptoScanOptions,
  OptoTuneOptions,
  OptoTuning,
} from "./options";
export type { OptoScanner } from "./scan/scanner";
export type {
  OptoActivity,
  OptoBank,
  OptoChannelInfo,
  OptoEndReason,
  OptoHit,
  OptoHitEnd,
  OptoScanEvents,
  OptoScanState,
  OptoScanStats,
  OptoTimedLockout,
} from "./scan/types";
export {
  type OptoSimulatedCable,
  type OptoSimulatedChannel,
  type OptoSimulatedCounters,
  type OptoSimulatedMode,
  type OptoSimulatedModel,
  type OptoSimulatedReceiver,
  type OptoSimulatedReceiverEvents,
  type OptoSimulatedReceiverOptions,
  type OptoSimulatedReceiverState,
  type OptoSimulatedSignal,
  OptoSimulator,
  type OptoSimulatorOptions,
  type SignalOptions as OptoSignalOptions,
} from "./simulator";
export type { OptoKnownModel, OptoMode, OptoModel } from "./tuning";
export type { OptoAddress, OptoSwitch } from "./values";
