import type { TaitBridge, TaitBridgeRequest } from "../../lib/bridge";
import { hasCode, invalidInput } from "../../lib/core/errors";
import { propertiesOf } from "../../lib/core/values";
import type { Message } from "../framework";

/** An **mqtt in** node may give a request as JSON text. What is no JSON is refused by the bridge. */
function requestIn(payload: unknown): unknown {
  if (typeof payload !== "string" && !Buffer.isBuffer(payload)) return payload ?? "";
  try {
    return JSON.parse(String(payload)) ?? "";
  } catch {
    return payload;
  }
}

export async function takeRequest(bridge: TaitBridge, message: Message): Promise<void> {
  const { payload, retain, outboxId, outbox } = message;
  const request = requestIn(payload);
  // A report has a request's properties too, and refusing it with another report would never end.
  if ("delivery" in propertiesOf(request)) {
    throw invalidInput("This is a report and no request. Do not wire the output to the input.");
  }
  const { storedAt, maybeDelivered } = propertiesOf(outbox);
  const key = typeof outboxId === "string" ? outboxId : undefined;
  try {
    // The cast is safe, since the bridge checks whatever it is given.
    await bridge.send(request as TaitBridgeRequest, {
      key,
      isRetained: retain === true,
      arrivedAt: typeof storedAt === "string" ? new Date(storedAt) : undefined,
      maybeDelivered: maybeDelivered === true,
    });
  } catch (error) {
    // The refusal has had its report, and an outbox would only send the request again.
    if (key === undefined || !hasCode(error, "INVALID_INPUT")) throw error;
  }
}
