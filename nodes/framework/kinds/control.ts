import { propertiesOf } from "../../../lib/core/values";
import type { CallOptions } from "../../../lib/link/options";
import { commandFields, type Commands, describeCommands, runCommand } from "../command";
import type { Fields, ValuesOf, NoFields } from "../field";
import { words } from "../help-text";
import { defineNode, type NodeBasics, type NodeDefinition } from "../node-definition";
import { withWarning } from "../warnings";

export interface ControlSpec<D, F extends Fields> extends Pick<
  NodeBasics<D, F, NoFields>,
  "type" | "connection" | "fields"
> {
  /**
   * Each command receives the values of the node's other `fields`, such as an address, the
   * signal that aborts when the node closes, and `onWarning`, which adds a warning to its result.
   */
  readonly commands: Commands<D, NoInfer<ValuesOf<F>> & CallOptions>;
}

/** A `*-control` node. Its help has `{{commands}}`. */
export function controlNode<D, const F extends Fields = NoFields>(
  spec: ControlSpec<D, F>,
): NodeDefinition {
  const { commands } = spec;
  return defineNode<D, Fields>({
    ...spec,
    fields: { ...commandFields(() => commands), ...spec.fields },
    main: "command",
    input: "command and value",
    outputs: ["result"],
    helpParts: { commands: describeCommands(commands) },
    label: (form) => form.value("command") && words(form.value("command"), form.value("value")),
    start:
      ({ config, driver, signal, show, warn }) =>
      async ({ command, value, ...further }, message, send) => {
        const source = { message, config };
        const { result, summary, warning } = await withWarning(warn, (onWarning) => {
          const call = { ...(further as ValuesOf<F>), signal, onWarning };
          return runCommand(commands, { command, value }, source, driver, call);
        });
        show(warning ?? summary, warning ? "bad" : "good");
        message.payload = warning ? { ...propertiesOf(result), warning } : result;
        send(message);
      },
  });
}
