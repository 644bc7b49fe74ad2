export { testBroker } from "./broker/connect";
export type { MqttVersion } from "./broker/connection";
export type { BrokerOptions } from "./broker/options";
export {
  type BridgeCloseOptions,
  MqttPublisher,
  type PublisherEvents,
  type PublisherOptions,
  type PublisherStatus,
} from "./publisher/publisher";
export {
  TaitBridge,
  type TaitBridgeEvents,
  type TaitBridgeRequest,
  type TaitBridgeStatus,
} from "./tait/bridge";
export type { TaitBridgeOptions, TaitBridgeSendOptions } from "./tait/options";
/** @internal */
export { type KeptSdmResult, SdmKeeper } from "./sdm-queue/keeper";
