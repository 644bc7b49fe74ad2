export type { DscCall, DscCallKind } from "./call";
export type { DscPosition, DscWorkingChannel } from "./fields";
export { DSC_VOICE_FREQUENCIES } from "./frequencies";
export {
  DscReader,
  type DscReaderEvents,
  type DscReaderOptions,
  type DscWriteOptions,
} from "./reader";
export type {
  DscCategory,
  DscCommunication,
  DscFormat,
  DscNature,
  DscSecondTelecommand,
  DscTelecommand,
} from "./symbols";
