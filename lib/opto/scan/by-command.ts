import { sleepUntil } from "../../core/clock";
import { encodeCommand, READ, TRANSFER } from "../codec/commands";
import { encodeFrequency, encodeMode, type Tuned } from "../codec/fields";
import type { Receiver } from "../receiver";
import type { OptoExchange } from "../session";

/**
 * Tunes by command and tells whether the squelch is open. The tuning is a transfer, which has no
 * answer, and the question is timed to end just as the receiver has settled. So one channel takes
 * the wire time of 19 bytes, and 12 ms.
 */
export async function checkSquelchAt(
  exchange: OptoExchange,
  receiver: Receiver,
  { frequency, mode }: Tuned,
): Promise<boolean> {
  const { session, address } = receiver;
  const { settlingMs } = receiver.state;
  const { port, clock } = exchange;
  const frames = [encodeCommand(address, TRANSFER.frequency, encodeFrequency(frequency))];
  if (receiver.state.tuned.mode !== mode) {
    frames.unshift(encodeCommand(address, TRANSFER.mode, encodeMode(mode)));
  }
  receiver.state.forgetTuning();
  const sent = frames.map((frame) => session.send(exchange, frame));
  const questionMs = port.wireMs(encodeCommand(address, READ.squelch).length);
  const waitMs = port.unsentMs + settlingMs - questionMs;
  const readAtOnce = port.transport?.gatherReads?.(waitMs + settlingMs);
  await sleepUntil(clock, clock.now() + waitMs);
  readAtOnce?.();
  const isOpen = await receiver.ask(exchange, READ.squelch);
  if (sent.every((each) => session.wasHeard(each))) {
    receiver.state.noteTuned({ frequency, mode });
    return isOpen;
  }
  await tuneAndSettle(exchange, receiver, { frequency, mode });
  return receiver.ask(exchange, READ.squelch);
}

export async function tuneAndSettle(
  exchange: OptoExchange,
  receiver: Receiver,
  tuned: Tuned,
): Promise<void> {
  await receiver.write(exchange, tuned);
  await sleepUntil(exchange.clock, exchange.clock.now() + receiver.state.settlingMs);
}

/** Reads the tuning back and corrects it, since a transfer has no answer and can fail unseen. */
export async function confirmTuning(
  exchange: OptoExchange,
  receiver: Receiver,
  tuned: Tuned,
): Promise<void> {
  const frequency = await receiver.ask(exchange, READ.frequency);
  const mode = await receiver.askIfKnown(exchange, READ.mode);
  if (frequency === tuned.frequency && mode === tuned.mode)
    receiver.state.noteTuned({ frequency, mode });
  else await tuneAndSettle(exchange, receiver, tuned);
}
