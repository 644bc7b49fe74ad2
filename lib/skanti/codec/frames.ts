import type { Frame } from "../../link/frame";

export const CR = "\r";

/** Both protocols are text. A frame is one character on `cu`, and mostly one reply line on `tu`. */
export interface SkantiFrame extends Frame {
  readonly text: string;
}
