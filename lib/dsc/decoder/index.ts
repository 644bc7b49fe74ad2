export {
  type DscDecodedCall,
  DscDecoder,
  type DscDecoderEvents,
  type DscDecoderOptions,
} from "./decoder";
