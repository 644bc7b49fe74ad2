import type { Cancel } from "../../../lib/core/clock";
import { messageOf } from "../../../lib/core/errors";
import { type EditorAnswerer, routeOf, type SearchAnswer } from "../routes";
import { addPostRoute, failedTest } from "./post-route";
import type { Red, RedNode } from "./red";

const NOT_RUNNING =
  "This node is not running. Deploy it first. Inside a subflow, send it a message instead.";

const answerers = new WeakMap<RedNode, EditorAnswerer>();

export function answerEditor(node: RedNode, answer: EditorAnswerer): Cancel {
  answerers.set(node, answer);
  return () => void answerers.delete(node);
}

export function addAskRoute(RED: Red, type: string): void {
  const ask = async ({ id, request }: Readonly<Record<string, unknown>>): Promise<object> => {
    const node = typeof id === "string" ? RED.nodes.getNode(id) : undefined;
    const answer = node && answerers.get(node);
    if (!answer) throw new Error(NOT_RUNNING);
    return answer(request);
  };
  addPostRoute(RED, routeOf(type, "ask"), ask, failedTest);
}

export function addSearchRoute(
  { httpAdmin, auth }: Red,
  type: string,
  search: () => Promise<SearchAnswer["found"]>,
): void {
  const answer = (): Promise<SearchAnswer> =>
    search().then(
      (found) => ({ found }),
      (error: unknown) => ({ found: [], problem: messageOf(error) }),
    );
  httpAdmin.get(
    `/${routeOf(type, "search")}`,
    auth.needsPermission("serial-radio.read"),
    (_request, response) => void answer().then((each) => response.json(each)),
  );
}
