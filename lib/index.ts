export { type Cancel, type Clock, systemClock } from "./core/clock";
export type { Emitter, Listener } from "./core/emitter";
export { ERROR_CODES, type ErrorCode, RadioError } from "./core/errors";
export {
  type Band,
  formatFrequency,
  type Frequency,
  parseFrequency,
  type Tuning,
} from "./core/frequency";
export type { Framing, LineSettings } from "./core/line";
export type { NumberRange, Optional } from "./core/values";
export { VirtualClock } from "./core/virtual-clock";
export { Driver } from "./link/driver";
export type { LinkEvents, LinkState, ReleaseReason, TracedFrame } from "./link/events";
export type { Demand, Exchange, JobPort } from "./link/exchange";
export type { Frame, FrameParser } from "./link/frame";
export { keyedFolder, type KeyedStore } from "./link/keyed-store";
export type { JobOptions, Link } from "./link/link";
export type { CallOptions, ConnectionOptions } from "./link/options";
export type { ByteCoding, Protocol } from "./link/protocol";
export type { KeyOptions, Transmitters } from "./link/transmitters";
export type { Simulate } from "./link/transports";
export type { ModemLines, Transport } from "./link/transports/transport";
export {
  type Noise,
  type NoiseDirection,
  type NoiseDisturbance,
  type NoiseFault,
  type NoiseOptions,
  randomNoise,
} from "./simulation/noise";
export { serveSimulator, type SimulatorServer } from "./simulation/server";
export {
  Simulator,
  type SimulatorHost,
  type SimulatorModemLines,
  type SimulatorOptions,
} from "./simulation/simulator";
export {
  type BridgeCloseOptions,
  type BrokerOptions,
  MqttPublisher,
  type MqttVersion,
  type PublisherEvents,
  type PublisherOptions,
  type PublisherStatus,
  TaitBridge,
  type TaitBridgeEvents,
  type TaitBridgeOptions,
  type TaitBridgeRequest,
  type TaitBridgeSendOptions,
  type TaitBridgeStatus,
  testBroker,
} from "./bridge";
export * from "./alarm";
export * from "./audio";
export * from "./dsc";
export * from "./hal";
export * from "./navtex";
export * from "./skanti";
export * from "./tait";
export * from "./outbox";
export * from "./opto";
