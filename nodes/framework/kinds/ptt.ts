import type { Driver } from "../../../lib/link/driver";
import type { ConnectionDefinition } from "../connection-definition";
import { maxSecondsField, TRUE_OR_FALSE } from "../field";
import type { NodeDefinition } from "../node-definition";
import { showReleases } from "../releases";
import { actionNode } from "./action";

const TRANSMITTERS = ["ptt"];
const LABELS: Readonly<Record<string, string>> = {
  true: "key transmitter",
  false: "unkey transmitter",
};

interface Keyable extends Driver {
  key(options: { maxSeconds: number; signal: AbortSignal }): Promise<void>;
  unkey(): Promise<void>;
}

/** A `*-ptt` node, for a driver whose transmitter is named `ptt`. */
export function pttNode(
  type: string,
  connection: ConnectionDefinition<Keyable>,
  usualSeconds: number,
): NodeDefinition {
  return actionNode({
    type,
    connection,
    main: "key",
    transmitters: TRANSMITTERS,
    fields: {
      key: {
        label: "Key",
        help: "`true` keys the transmitter, and `false` releases it.",
        ...TRUE_OR_FALSE,
        required: true,
      },
      maxSeconds: {
        ...maxSecondsField(usualSeconds),
        showWhen: (form) => form.value("key") !== "false",
        unusedWhen: ({ key }) => key === false,
      },
    },
    input: "true or false",
    output: "keyed or released",
    label: (form) => LABELS[form.value("key")] ?? "key or unkey",
    start: (context) => showReleases(context, TRANSMITTERS, "released"),
    async run({ key, maxSeconds }, { driver, signal }) {
      await (key ? driver.key({ maxSeconds, signal }) : driver.unkey());
      return { key };
    },
    summary: ({ key }) => (key ? "transmitting" : "released"),
  });
}
