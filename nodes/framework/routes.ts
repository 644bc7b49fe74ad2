// The admin routes of a connection's form, as the editor and the run time both know them.
import type { FoundPort } from "../../lib/link/port-search";

export type PortSearchAnswer = readonly FoundPort[];

export interface TestAnswer {
  readonly ok: boolean;
  readonly message: string;
}

/** The route's path, relative to the editor's root URL. */
export function routeOf(connectionType: string, action: "ports" | "test"): string {
  return `serial-radio/${connectionType}/${action}`;
}
