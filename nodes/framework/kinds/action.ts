import type { Fields, ValuesOf, NoFields } from "../field";
import type { Message } from "../message";
import {
  defineNode,
  type NodeBasics,
  type NodeContext,
  type NodeDefinition,
} from "../node-definition";

export interface ActionSpec<D, F extends Fields, S extends Fields, Result> extends NodeBasics<
  D,
  F,
  S
> {
  /** The labels of the node's input and output. */
  readonly input: string;
  readonly output: string;
  /** Runs on deploy, for a node that follows the driver's events in its status. */
  start?(context: NodeContext<D, F, S>): void;
  run(input: ValuesOf<F>, context: NodeContext<D, F, S>, message: Message): Promise<Result>;
  /** The result in a few words, for the status. */
  summary(result: Result): string;
  /** Turns the status red, for a result that is no error but is bad news. */
  isBad?(result: Result): boolean;
}

/** A node that does one thing for each message, and sends it on with the result as its payload. */
export function actionNode<
  D,
  Result,
  const F extends Fields = NoFields,
  const S extends Fields = NoFields,
>(spec: ActionSpec<D, F, S, Result>): NodeDefinition {
  return defineNode<D, F, S>({
    ...spec,
    outputs: [spec.output],
    start(context) {
      spec.start?.(context);
      return async (input, message, send) => {
        const result = await spec.run(input, context, message);
        context.show(spec.summary(result), spec.isBad?.(result) ? "bad" : "good");
        message.payload = result;
        send(message);
      };
    },
  });
}
