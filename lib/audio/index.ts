export * from "./sources";
export {
  AudioDecoder,
  type AudioDecoderEvents,
  type AudioDecoderOptions,
  type AudioWriteOptions,
} from "./decoder";
