// New messages, acknowledgements, failures and commands all come in at the one input.
import { isDeepStrictEqual } from "node:util";
import { invalidInput, messageOf } from "../../../lib/core/errors";
import { parseChoice, propertiesOf } from "../../../lib/core/values";
import type { Outbox } from "../../../lib/outbox";
import type { Message } from "../../framework";

/** With these codes the message itself is at fault, so another attempt would fail as well. */
const HOPELESS: readonly unknown[] = ["INVALID_INPUT", "UNSUPPORTED"];
/** With these codes nothing was delivered. After any other failure, the outcome is unknown. */
const UNDELIVERED: readonly unknown[] = ["NOT_CONNECTED", "REJECTED", "QUEUE_FULL", "STORAGE"];
/**
 * These properties describe how a message reached this node. They are not stored, since they would
 * be misread when the message comes back as its own acknowledgement.
 */
const NOT_STORED = ["outboxId", "outbox", "complete"];

/** The node that a Catch node's `msg.error`, or a Complete node's `msg.complete`, names. */
function sourceOf(note: unknown): Record<string, unknown> {
  return propertiesOf(propertiesOf(note).source);
}

function isSameError(one: unknown, other: unknown): boolean {
  const traits = (error: unknown): unknown[] => {
    const { id, count } = sourceOf(error);
    return [messageOf(error), id, count];
  };
  return isDeepStrictEqual(traits(one), traits(other));
}

async function takeAnswer(outbox: Outbox, id: string, error: unknown): Promise<void> {
  // A message may have been stored with an error, as when an outbox carries a Catch node's reports.
  if (!error || isSameError(error, outbox.current?.message.error)) return outbox.acknowledge(id);
  const { code } = propertiesOf(error);
  if (!HOPELESS.includes(code) && !UNDELIVERED.includes(code)) return;
  // A Catch node puts the error's class before its message.
  const reason = messageOf(error).replace(/^\w*Error: /, "");
  await outbox.fail(id, reason);
  if (HOPELESS.includes(code)) await outbox.setAside(id, reason);
}

async function takeCommand(outbox: Outbox, command: unknown): Promise<void> {
  if (parseChoice(command, "outboxCommand", ["retry", "skip"]) === "retry") return outbox.retry();
  const { current } = outbox;
  if (current) await outbox.setAside(current.id, "Skipped by a command");
}

export async function handleInput(
  outbox: Outbox,
  message: Message,
  node: { readonly id: string; readonly warn: (text: string) => void },
): Promise<void> {
  const { outboxId, outboxCommand, error, complete } = message;
  // A Catch node for all nodes brings this node's own errors back to it, and a caught error is not
  // logged. So such an error is logged here instead of being stored.
  if (sourceOf(error).id === node.id) return node.warn(messageOf(error));
  // In a chain of outboxes, a Complete node on the next one also reports that outbox's own
  // acknowledgements and commands. They mean nothing to this one.
  if (sourceOf(complete).type === "radio-outbox" && !outbox.owns(outboxId)) return;
  if (outboxCommand !== undefined) return takeCommand(outbox, outboxCommand);
  if (outbox.owns(outboxId)) return takeAnswer(outbox, outboxId, error);
  if (outboxId !== undefined && (sourceOf(complete).id ?? sourceOf(error).id) !== undefined) {
    throw invalidInput(
      "This is an answer for another outbox: wire its Complete or Catch node to that one only. " +
        "To store it as a new message, delete msg.outboxId first",
    );
  }
  const kept = Object.entries(message).filter(([name]) => !NOT_STORED.includes(name));
  await outbox.add(Object.fromEntries(kept));
}
