import type { FrameParser } from "../../../link/frame";
import type { SkantiFrame } from "../../codec/frames";
import { ACK, DLE, NAK } from "./codes";

/** Every character is a frame of its own. */
export function createCuParser(): FrameParser<SkantiFrame> {
  const frameOf = (byte: number): SkantiFrame => {
    const text = String.fromCharCode(byte);
    const kind = /[ -~]/.test(text)
      ? "reply"
      : [ACK, NAK, DLE].includes(text)
        ? "control"
        : "noise";
    return { kind, text, bytes: Uint8Array.of(byte) };
  };
  return { push: (bytes) => Array.from(bytes, frameOf) };
}
