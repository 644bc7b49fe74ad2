// Converts messages to JSON and back. A value that JSON cannot hold is written as {"$": kind,
// "value": ...}.
import { types } from "node:util";
import { invalidInput, type RadioError } from "../core/errors";
import { isPlainObject } from "../core/values";

export const LARGEST_MESSAGE_BYTES = 1_000_000;

const DEEPEST = 100;
const TAG = "$";

export function tooLarge(): RadioError {
  return invalidInput(`The outbox stores messages of up to 1 MB, and this one is larger`);
}

function cannotStore(path: string, what: string): RadioError {
  return invalidInput(
    `The outbox cannot store ${path.slice(0, 80)}, which is ${what}. Remove it from the message first`,
  );
}

function tagged(kind: string, value?: unknown): unknown {
  return { [TAG]: kind, value };
}

function isData(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return isPlainObject(value) && (prototype === null || Object.getPrototypeOf(prototype) === null);
}

/** Returns what `JSON.stringify` can write, or refuses what would not come back the same. */
export function encodeValue(root: unknown): unknown {
  const ancestors = new Set<object>();
  // This underestimates the size in JSON, but is enough to stop early on a huge message.
  let size = 0;

  function encode(value: unknown, path: string): unknown {
    size += typeof value === "string" || types.isUint8Array(value) ? value.length + 1 : 1;
    if (size > LARGEST_MESSAGE_BYTES) throw tooLarge();
    if (value === null || typeof value === "string" || typeof value === "boolean") return value;
    if (value === undefined) return tagged("undefined");
    if (typeof value === "bigint") return tagged("bigint", String(value));
    if (typeof value === "number") {
      if (Object.is(value, -0)) return tagged("number", "-0");
      return Number.isFinite(value) ? value : tagged("number", String(value));
    }
    if (typeof value !== "object") throw cannotStore(path, `a ${typeof value}`);
    if (types.isUint8Array(value)) return tagged("buffer", Buffer.from(value).toString("base64"));
    if (types.isDate(value)) return tagged("date", String(value.getTime()));
    if (ancestors.has(value)) throw cannotStore(path, "a circular reference");
    if (ancestors.size >= DEEPEST) throw cannotStore(path, `nested more than ${DEEPEST} deep`);
    ancestors.add(value);
    const encoded = encodeParts(value, path);
    ancestors.delete(value);
    return encoded;
  }

  function encodeParts(value: object, path: string): unknown {
    if (Array.isArray(value))
      return Array.from(value, (each, at) => encode(each, `${path}[${at}]`));
    // Errors must be storable, since a Catch node's message may hold one as its cause.
    if (types.isNativeError(value)) {
      const properties = { ...value, name: value.name, message: value.message };
      return tagged("error", encodeParts(properties, path));
    }
    if (!isData(value)) throw cannotStore(path, `an instance of ${value.constructor?.name}`);
    const entries = Object.entries(value).map(([key, each]): [string, unknown] => [
      key,
      encode(each, `${path}.${key}`),
    ]);
    const object = Object.fromEntries(entries);
    return TAG in object ? tagged("object", object) : object;
  }

  return encode(root, "msg");
}

function decodeProperties(object: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(object).map(([key, each]) => [key, decodeValue(each)]));
}

export function decodeValue(encoded: unknown): unknown {
  if (Array.isArray(encoded)) return encoded.map(decodeValue);
  if (!isPlainObject(encoded)) return encoded;
  if (!(TAG in encoded)) return decodeProperties(encoded);
  const { [TAG]: kind, value } = encoded;
  if (kind === "undefined") return undefined;
  if (kind === "object" && isPlainObject(value)) return decodeProperties(value);
  if (kind === "error") return Object.assign(new Error(), decodeValue(value));
  if (typeof value === "string") {
    if (kind === "buffer") return Buffer.from(value, "base64");
    if (kind === "date") return new Date(Number(value));
    if (kind === "number") return Number(value);
    if (kind === "bigint") return BigInt(value);
  }
  throw new Error(`Unknown kind of value: ${JSON.stringify(kind)}`);
}
