// Reads a request to transmit, from the broker or from a flow.
import { invalidInput, messageOf, type RadioError, toRadioError } from "../../core/errors";
import { isBlank, isPlainObject, parseText, quote } from "../../core/values";
import { parseSdmText } from "../../tait/values";

const LARGEST_REQUEST_BYTES = 4096;
/** A request that is too large is still read up to this size, so that its report can name it. */
const LARGEST_READ_BYTES = 2_000_000;
const LONGEST_REQUEST_ID = 200;
const LONGEST_ECHO = 256;

/** What a report repeats of its request, as far as that could be read. */
export type Echo = {
  readonly requestId?: string | number | undefined;
  readonly to?: string | number | undefined;
  readonly text?: string | number | undefined;
};

export type ReadRequest = { readonly echo: Echo } & (
  | { readonly to: string; readonly text: string; readonly key: string | undefined }
  | { readonly refusal: RadioError }
);

function echoOf(value: unknown): string | number | undefined {
  if (value instanceof Uint8Array) return Buffer.from(value).toString("latin1", 0, LONGEST_ECHO);
  if (typeof value === "string") return value.slice(0, LONGEST_ECHO);
  return typeof value === "number" ? value : undefined;
}

function parseRequestId(value: unknown): string | undefined {
  if (isBlank(value)) return undefined;
  // JSON gives the same number for neighbouring ids of over 15 digits.
  if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
    throw invalidInput("requestId is too large a number to be exact. Send it as text.");
  }
  const requestId = parseText(value, "requestId");
  if (requestId.length <= LONGEST_REQUEST_ID) return requestId;
  throw invalidInput(`requestId is over ${LONGEST_REQUEST_ID} characters long.`);
}

function required(value: unknown, name: string): unknown {
  if (!isBlank(value)) return value;
  throw invalidInput(`${name} is missing. A request is {"requestId", "to", "text"}.`);
}

export function readRequest(value: unknown): ReadRequest {
  if (!isPlainObject(value)) {
    const refusal = invalidInput(
      `A request must be an object with to and text, not ${quote(value)}`,
    );
    return { echo: { text: echoOf(value) }, refusal };
  }
  const { requestId, to, text } = value;
  const echo = { requestId: echoOf(requestId), to: echoOf(to), text: echoOf(text) };
  try {
    return {
      echo,
      key: parseRequestId(requestId),
      to: parseText(required(to, "to"), "to"),
      text: Buffer.from(parseSdmText(required(text, "text"))).toString("latin1"),
    };
  } catch (error) {
    return { echo, refusal: toRadioError(error, "INVALID_INPUT") };
  }
}

/** MQTT's text is UTF-8. Bytes that are not are taken as they are, one to a character. */
function textOf(payload: Buffer): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(payload);
  } catch {
    return payload.toString("latin1");
  }
}

function readJson(text: string): ReadRequest {
  try {
    return readRequest(JSON.parse(text));
  } catch (error) {
    const refusal = invalidInput(
      `The request is no JSON (${messageOf(error)}). Plain text goes to sdm/send/IDENTITY.`,
    );
    return { echo: { text: echoOf(text) }, refusal };
  }
}

/** `identity` is the last level of `sdm/send/IDENTITY`, where the payload is plain text. */
export function readPayload(payload: Buffer, identity: string | undefined): ReadRequest {
  const text = textOf(payload.subarray(0, LARGEST_READ_BYTES));
  const read = identity === undefined ? readJson(text) : readRequest({ to: identity, text });
  if (payload.length <= LARGEST_REQUEST_BYTES) return read;
  const size = `${payload.length} bytes, and may have ${LARGEST_REQUEST_BYTES}`;
  return { echo: read.echo, refusal: invalidInput(`The request is too large: it has ${size}.`) };
}
