// The admin routes of a connection's form, as the editor and the run time both know them.
import type { FoundPort } from "../../lib/link/port-search";

export type PortSearchAnswer = readonly FoundPort[];

export interface TestAnswer {
  readonly ok: boolean;
  readonly message: string;
  /** Comes only if the request has `offersRates: true`, and a wrong rate may be the cause. */
  readonly rates?: RateOffer;
}

export interface RateOffer {
  /** False where the other rates cannot be tried. The note then says what to do. */
  readonly canSearch: boolean;
  readonly note: string;
}

/** The route `rates` takes the form, and begins a search. `rates-progress` takes this. */
export interface RateProgressRequest {
  readonly search: string;
  readonly stop?: boolean;
}

/** The answer of both routes. A search that is not asked about for 10 s is stopped. */
export interface RateProgress {
  readonly search: string;
  readonly isOver: boolean;
  readonly message: string;
  /** The rate that was found. */
  readonly baud?: number;
}

export type RouteAction = "ports" | "test" | "rates" | "rates-progress";

/** The route's path, relative to the editor's root URL. */
export function routeOf(connectionType: string, action: RouteAction): string {
  return `serial-radio/${connectionType}/${action}`;
}
