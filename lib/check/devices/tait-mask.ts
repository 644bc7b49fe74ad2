// Masks what a Tait sends. Only what is known to be harmless stays, so a message that a later
// firmware adds is masked too.
import { decodeFrame, encodeFrame } from "../../tait/codec/frames";
import { type Mask, maskIdentity, maskUnknown } from "../masking";
import { textOf } from "../trace";

/**
 * Errors, the model, measurements, the four known version records, an empty SDM buffer, and the
 * PROGRESS messages that hold a flag, a channel or nothing.
 */
const HARMLESS = /^(e\w{1,3}|m\w{3}\d\d\.\w+|j\d{3}[ \d.+-]*|v0[0-3].*|s|p..\d?|p21\d+)$/;
/** The answer of a radio in CCR mode. */
const CCR_REFUSAL = /^-0[23]0\w[a-z]?[\dA-F]{2}\r?$/;
/** The prompt, CR, XON and XOFF. */
const FRAMING = [0x2e, 0x0d, 0x11, 0x13];

/** How much of each message stays, its identifier included, and what the message is. */
const PRIVATE: Readonly<Record<string, readonly [kept: number, meaning: string]>> = {
  r: [6, "ring, with its status and identities masked"],
  n: [1, "serial number, masked"],
  s: [1, "SDM, masked"],
  p: [3, "progress, with its parameters masked"],
  v: [3, "version, masked"],
};

function hide(identifier: string, text: string): string {
  // Even the places of the digits in a text or a position would tell too much.
  if (!"rnv".includes(identifier)) return "X".repeat(text.length);
  const hasNoStatus = identifier === "r" && /^FF/i.test(text);
  return hasNoStatus ? text.slice(0, 2) + maskIdentity(text.slice(2)) : maskIdentity(text);
}

function identitiesIn(identifier: string, text: string): string[] {
  if (identifier !== "r") return "nv".includes(identifier) ? [text, text.trim()] : [];
  // The driver may add the leading zeros that a RING leaves out.
  const identities = text.slice(2).split("-").filter(Boolean);
  return identities.flatMap((each) => [each, each.padStart(8, "0")]);
}

export const maskTait: Mask = (frame) => {
  const text = textOf(frame);
  const message = /^[a-z]/.test(text) ? decodeFrame(text) : undefined;
  if (message === undefined) {
    const stays = (byte: number): boolean => FRAMING.includes(byte);
    return CCR_REFUSAL.test(text) ? undefined : maskUnknown(frame, stays);
  }
  if (HARMLESS.test(message)) return undefined;
  const identifier = message.charAt(0);
  const [kept, meaning] = PRIVATE[identifier] ?? [1, "unknown message, masked"];
  const hidden = message.slice(kept);
  const masked = encodeFrame(message.slice(0, kept) + hide(identifier, hidden));
  return {
    bytes: Buffer.from(masked, "latin1"),
    meaning,
    identities: identitiesIn(identifier, hidden),
    isReading: identifier !== "r",
  };
};
