import { sleep, systemClock } from "../../../lib/core/clock";
import { invalidInput, toRadioError } from "../../../lib/core/errors";
import { parseNumber, quote } from "../../../lib/core/values";
import { type Fields, TRUE_OR_FALSE, type ValuesOf, type NoFields } from "../field";
import {
  defineNode,
  type NodeBasics,
  type NodeContext,
  type NodeDefinition,
} from "../node-definition";

const SHORTEST_INTERVAL_S = 0.1;

const POLLING = {
  intervalSeconds: {
    label: "Repeat every",
    help: "Reads by itself at this interval, from 0.1 s. Blank or 0 reads only on input.",
    unit: "s",
    typeName: "number",
    placeholder: "only on input",
    parse(value: unknown, name: string): number {
      const seconds = parseNumber(value, name, { min: 0, max: 86_400, unit: "s" });
      if (seconds === 0 || seconds >= SHORTEST_INTERVAL_S) return seconds;
      throw invalidInput(
        `${name} must be 0 or at least ${SHORTEST_INTERVAL_S}, not ${quote(value)}`,
      );
    },
  },
  onlyChanges: {
    label: "Send only changes",
    help: "A repeated reading is sent only if it differs from the last. An input is always answered.",
    ...TRUE_OR_FALSE,
    default: false,
    showWhen: (form) => Number(form.value("intervalSeconds").replace(",", ".")) > 0,
  },
} as const satisfies Fields;

export interface StatusSpec<D, F extends Fields, S extends Fields, Result> extends NodeBasics<
  D,
  F,
  S
> {
  read(input: ValuesOf<F>, context: NodeContext<D, F, S>): Promise<Result>;
  /**
   * Is awaited before each repeated reading, to delay it while it would disturb the device. A
   * reading that an input asks for does not wait.
   */
  beforeRepeat?(context: NodeContext<D, F, S>): Promise<void>;
  summary(result: Result): string;
  /** Turns the status red, for a result that is no error but is bad news. */
  isBad?(result: Result): boolean;
  /** The part of a reading that is compared for "Send only changes". By default all of it. */
  significant?(result: Result, context: NodeContext<D, F, S>): unknown;
}

async function poll<D, F extends Fields, S extends Fields, Result>(
  spec: StatusSpec<D, F, S, Result>,
  context: NodeContext<D, F, S>,
  { intervalSeconds = 0, onlyChanges }: ValuesOf<typeof POLLING>,
): Promise<void> {
  let lastReading: string | undefined;
  let isFailing = false;
  while (intervalSeconds > 0 && !context.signal.aborted) {
    const nextAt = systemClock.now() + intervalSeconds * 1000;
    try {
      await spec.beforeRepeat?.(context);
      const result = await spec.read(await context.readFields({}), context);
      const reading = JSON.stringify(spec.significant?.(result, context) ?? result);
      context.show(spec.summary(result), spec.isBad?.(result) ? "bad" : "good");
      const isNews = !onlyChanges || isFailing || reading !== lastReading;
      if (isNews) context.send({ topic: "status", payload: result });
      lastReading = reading;
      isFailing = false;
    } catch (error) {
      // An outage is reported once, not at each reading.
      if (!isFailing && !context.signal.aborted) context.report(toRadioError(error, "PROTOCOL"));
      isFailing = true;
    }
    await sleep(systemClock, nextAt - systemClock.now(), context.signal);
  }
}

/** A `*-status` node: it reads on input, or repeats at an interval. */
export function statusNode<
  D,
  Result,
  const F extends Fields = NoFields,
  const S extends Fields = NoFields,
>(spec: StatusSpec<D, F, S, Result>): NodeDefinition {
  return defineNode<D, F, S>({
    ...spec,
    settings: { ...spec.settings, ...POLLING } as S & typeof POLLING,
    input: "read now",
    outputs: ["status"],
    label(form) {
      const name = spec.label?.(form) || spec.type.replace("-", " ");
      const interval = form.value("intervalSeconds");
      return interval && interval !== "0" ? `${name} every ${interval} s` : name;
    },
    start(context) {
      void poll(spec, context, context.settings as ValuesOf<S> & ValuesOf<typeof POLLING>);
      return async (input, message, send) => {
        const result = await spec.read(input, context);
        context.show(spec.summary(result), spec.isBad?.(result) ? "bad" : "good");
        message.payload = result;
        send(message);
      };
    },
  });
}
