/** Every `code` that a `RadioError` can have. */
export const ERROR_CODES = [
  "INVALID_INPUT",
  "NOT_CONNECTED",
  "TIMEOUT",
  "REJECTED",
  "PROTOCOL",
  "QUEUE_FULL",
  "NOT_ARMED",
  "UNSUPPORTED",
  "CLOSED",
  "STORAGE",
] as const;

export type ErrorCode = (typeof ERROR_CODES)[number];

/** Every failure of the library. The message says what happened and what to try. */
export class RadioError extends Error {
  override readonly name = "RadioError";
  // Node-RED hands a code to Catch nodes only when it is the error's own property.
  readonly code: ErrorCode;

  /** `options` can give the error that caused this one. */
  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

export function invalidInput(message: string): RadioError {
  return new RadioError("INVALID_INPUT", message);
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is RadioError {
  return error instanceof RadioError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  const hasMessage = typeof error === "object" && error !== null && "message" in error;
  return String(hasMessage ? error.message : error);
}

/** The code of any error, such as `ENOSPC`, or "" if it has none. */
export function systemCode(error: unknown): string {
  return typeof error === "object" && error !== null && "code" in error ? String(error.code) : "";
}

/** Gives an error from elsewhere a code, and leaves ours as they are. */
export function toRadioError(error: unknown, code: ErrorCode): RadioError {
  if (error instanceof RadioError) return error;
  return new RadioError(code, messageOf(error), { cause: error });
}
