import { type Clock, systemClock } from "../../core/clock";
import { composeCall } from "./compose";
import { type DscCallRequest, type DscSimulatedKind, parseCallRequest } from "./request";
import { writeSentences } from "./sentences";

/** The options of `simulateDscCall`. */
export interface DscSimulationOptions {
  /** The source of a position's time. Default: the system's clock. */
  readonly clock?: Clock;
}

/** What a DSC receiver would report of a call. */
export interface DscSimulatedCall {
  /** The DSC sentence and any DSE sentences, each with its checksum and CR LF. */
  readonly text: string;
  /** The frequency on which the call is heard, in Hz. */
  readonly frequency: number;
}

/**
 * Makes up a call for trying a flow or a program, and transmits nothing. Without a request it is a
 * distress alert with a nature and a position. A wrong request throws `INVALID_INPUT`.
 */
export function simulateDscCall(
  request?: DscSimulatedKind | DscCallRequest,
  options?: DscSimulationOptions,
): DscSimulatedCall {
  const call = composeCall(parseCallRequest(request), (options?.clock ?? systemClock).date());
  return { text: writeSentences(call), frequency: call.frequency };
}
