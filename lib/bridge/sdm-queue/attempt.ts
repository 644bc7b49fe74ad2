import { type Clock, waitAtMost } from "../../core/clock";
import { RadioError, toRadioError } from "../../core/errors";
import type { TaitDriver, TaitSdmRequest, TaitSdmResult } from "../../tait";
import { Refusal, wasNotCarriedOut } from "../../tait/refusals";

/** A closing queue waits this long for the receipt. Node-RED gives a closing node 15 s in all. */
const FINISH_MS = 9000;

export type Attempt =
  | { readonly kind: "sent"; readonly delivery: TaitSdmResult["delivery"] }
  | { readonly kind: "unknown" | "not-sent"; readonly error: RadioError };

export interface AttemptParts {
  readonly driver: TaitDriver;
  readonly clock: Clock;
  /** Ends the attempt, unless the SDM is on the air. */
  readonly signal: AbortSignal;
  /** Ends even the wait for its receipt, after `FINISH_MS`. */
  readonly closing: AbortSignal;
  /** Records whether the SDM may be on the air. Nothing is transmitted if that fails. */
  readonly mark: (state: "sent" | "waiting") => Promise<void>;
}

/** Whether the request itself is at fault, so that another attempt would fail as well. */
export function isHopeless(error: RadioError, driver: TaitDriver): boolean {
  if (error instanceof Refusal) return error.report.type !== "not-ready";
  return (
    error.code === "INVALID_INPUT" || (error.code === "UNSUPPORTED" && driver.mode === "command")
  );
}

/** Hands an SDM to the driver once, and tells whether it went on the air. */
export async function attempt(request: TaitSdmRequest, parts: AttemptParts): Promise<Attempt> {
  const { driver, clock, signal, closing, mark } = parts;
  let isMarked = false;
  const beforeTransmit = async (): Promise<void> => {
    if (signal.aborted) throw new RadioError("CLOSED", "Stopped before the SDM was sent.");
    await mark("sent");
    isMarked = true;
  };
  const send = async (): Promise<Attempt> => {
    try {
      const { delivery } = await driver.sendSdm(request, { signal, beforeTransmit });
      return { kind: "sent", delivery };
    } catch (cause) {
      const error = toRadioError(cause, "PROTOCOL");
      if (isMarked && !wasNotCarriedOut(error)) return { kind: "unknown", error };
      // If this fails, a restart takes the SDM for one that may have been sent, which is safe.
      if (isMarked) await mark("waiting").catch(() => undefined);
      return { kind: "not-sent", error };
    }
  };
  const sending = send();
  return new Promise((resolve) => {
    const giveUp = (): void =>
      void waitAtMost(clock, FINISH_MS, sending).then(() => {
        // The driver would have failed by now if the radio had not accepted the command.
        if (isMarked)
          resolve({ kind: "sent", delivery: request.waitForAck ? "unacknowledged" : "sent" });
        else resolve({ kind: "not-sent", error: new RadioError("CLOSED", "Stopped first.") });
      });
    closing.addEventListener("abort", giveUp);
    void sending.then((result) => {
      closing.removeEventListener("abort", giveUp);
      resolve(result);
    });
  });
}
