export type { OptoSimulatedSignal, SignalOptions } from "./air";
export type { OptoSimulatedCounters, OptoSimulatedModel } from "./board";
export type {
  OptoSimulatedReceiver,
  OptoSimulatedReceiverEvents,
  OptoSimulatedReceiverState,
} from "./receiver";
export {
  type OptoSimulatedCable,
  type OptoSimulatedReceiverOptions,
  OptoSimulator,
  type OptoSimulatorOptions,
} from "./simulator";
export type { OptoSimulatedChannel, OptoSimulatedMode } from "./tuner";
