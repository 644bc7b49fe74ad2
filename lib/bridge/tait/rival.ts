// Two bridges with one prefix have the same client id, so each would throw the other off the
// broker. A bridge therefore first looks, on a passing connection, whether another one answers.
import { systemClock, waitAtMost } from "../../core/clock";
import { RadioError } from "../../core/errors";
import { connectToBroker } from "../broker/connect";
import type { Arrival } from "../broker/connection";
import type { BrokerSetup } from "../broker/options";
import type { Topics } from "./topics";

const ANSWER_MS = 1500;
const LONGEST_NAME = 120;

/**
 * Fails with `REJECTED` if another bridge has the prefix. It asks only if the prefix shows as
 * online, which after a loss of power it may wrongly do, or if `isSuspected`.
 */
export async function refuseRival(
  setup: BrokerSetup,
  topics: Topics,
  isSuspected: boolean,
  signal: AbortSignal,
): Promise<void> {
  let isOnline = false;
  let rival: string | undefined;
  let onAnswer = (): void => undefined;
  const answered = new Promise<void>((resolve) => (onAnswer = resolve));
  const onArrival = ({ topic, payload, isRetained }: Arrival): void => {
    if (topic === topics.online) isOnline = String(payload) === "true";
    if (topic !== topics.answer || isRetained) return;
    rival = payload.toString("utf8", 0, LONGEST_NAME).replace(/\p{Cc}/gu, " ");
    onAnswer();
  };
  const connection = await connectToBroker(setup, { onArrival }, signal);
  const giveUp = (): void => connection.drop(new Error("it was closed from here"));
  signal.addEventListener("abort", giveUp);
  try {
    await connection.subscribe(topics.online, 0);
    // The retained state comes before the answer to this second subscription.
    await connection.subscribe(topics.answer, 0);
    if (isOnline || isSuspected) {
      await connection.publish({ topic: topics.ask, payload: "{}", retain: false });
      await waitAtMost(systemClock, ANSWER_MS, Promise.race([answered, connection.ended]));
    }
  } catch {
    // A broker that denies these topics must not stop the bridge.
  }
  signal.removeEventListener("abort", giveUp);
  await connection.end();
  if (rival === undefined) return;
  throw new RadioError(
    "REJECTED",
    `The prefix is used by ${rival}. Give each bridge another prefix than ${topics.prefix}.`,
  );
}
