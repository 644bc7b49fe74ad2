import type { ConnectionDefinition } from "../connection-definition";
import { type RouteAction, routeOf } from "../routes";

export function post(
  { type }: ConnectionDefinition,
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
