import type { Definition } from "../form-layout";
import { type RouteAction, routeOf } from "../routes";

export function post(
  { type }: Pick<Definition, "type">,
  action: RouteAction,
  body: object,
): JQuery.jqXHR {
  const data = JSON.stringify(body);
  return $.post({ url: routeOf(type, action), contentType: "application/json", data });
}

export function explainFailure({ status, statusText }: JQuery.jqXHR): string {
  if (status === 401 || status === 403) return "You lack the permission for this.";
  return `Node-RED did not answer (${statusText}).`;
}

/** Shows the answer of a form's Test button. Without `ok` it has no colour. */
export function showVerdict(verdict: JQuery, text: string, ok?: boolean): void {
  verdict.text(text).attr("data-ok", ok === undefined ? null : String(ok));
}
