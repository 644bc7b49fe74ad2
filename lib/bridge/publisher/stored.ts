// How a publication is kept in a backlog.
import type { OutboxEntry } from "../../outbox/records";
import type { Publication } from "../broker/connection";

const LONGEST_LOGGED = 1000;

export function publicationOf({ id, message }: OutboxEntry): Publication {
  const { topic, payload, retain } = message;
  return {
    id,
    topic: String(topic),
    payload: Buffer.isBuffer(payload) ? payload : String(payload),
    retain: retain === true,
  };
}

/** The last trace of a message, for the log. */
export function describeLoss({ topic, payload }: Publication, cause: string): string {
  const text = typeof payload === "string" ? payload : `hex ${payload.toString("hex")}`;
  const line = text.slice(0, LONGEST_LOGGED).replace(/\p{Cc}/gu, (char) => encodeURI(char));
  const cut = text.length > LONGEST_LOGGED ? "…" : "";
  return `A message for ${topic} is lost. ${cause}. It read: ${line}${cut}`;
}
