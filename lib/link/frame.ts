/**
 * One parsed piece of what a device sends. Bytes that make no sense are a frame of kind `noise`.
 */
export interface Frame {
  readonly kind: string;
  readonly bytes: Uint8Array;
}

/** Takes bytes in any chunks. It never throws, and holds back a bounded number of them. */
export interface FrameParser<F extends Frame> {
  /** Returns the frames that these bytes complete. */
  push(bytes: Buffer): F[];
  /** Gives up on an unfinished frame, once the line has been quiet for `Protocol.quietMs`. */
  flush?(): F[];
}
