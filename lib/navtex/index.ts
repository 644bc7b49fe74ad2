export { NavtexDecoder, type NavtexDecoderEvents } from "./decoder";
export type { NavtexMessage } from "./message";
