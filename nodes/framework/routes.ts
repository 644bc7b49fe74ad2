// The admin routes of the forms, as the editor and the run time both know them.
import type { FoundPort } from "../../lib/link/port-search";

export type PortSearchAnswer = readonly FoundPort[];

/** The answer of the route `search`. */
export interface SearchAnswer {
  readonly found: readonly { readonly value: string; readonly label: string }[];
  /** Why the search failed. */
  readonly problem?: string;
}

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

/** The route `ask` takes the `id` of a deployed node and a `request`, and that node answers. */
export type EditorAnswerer = (request: unknown) => Promise<TestAnswer>;

export type RouteAction = "ports" | "search" | "test" | "rates" | "rates-progress" | "ask";

/** The route's path, relative to the editor's root URL. */
export function routeOf(type: string, action: RouteAction): string {
  return `serial-radio/${type}/${action}`;
}
