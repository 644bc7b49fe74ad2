import { sleepUntil } from "../../core/clock";
import type { ModemLines } from "../../link/transports/transport";
import { READ, TRANSFER } from "../codec/commands";
import { encodeTuned, type Tuned } from "../codec/fields";
import type { Receiver } from "../receiver";
import type { OptoExchange } from "../session";
import { LATEST_DCD_MS } from "./pipelined-run";

const DCD_TRIES = 3;

/** A call fails on a port without modem lines, and on one whose adapter has just been pulled. */
async function works(call: Promise<unknown>): Promise<boolean> {
  return call.then(
    () => true,
    () => false,
  );
}

/** Tries to tune by an edge of RTS, and leaves RTS off. Returns why it failed, if it did. */
export async function tryRts(
  exchange: OptoExchange,
  receiver: Receiver,
  modemLines: ModemLines,
  channels: readonly Tuned[],
): Promise<string | undefined> {
  if (modemLines.isRtsKeptOff) return "the connection's RTS is set to off";
  const noLines = "the port has no RTS and DCD";
  if (!(await works(modemLines.setRts(true))) || !(await works(modemLines.readDcd())))
    return noLines;
  receiver.state.forgetTuning();
  const before = await receiver.ask(exchange, READ.frequency);
  const target = channels.find(({ frequency }) => frequency !== before);
  if (!target) return "there is only one frequency";
  await receiver.session.tell(exchange, receiver.address, TRANSFER.next, encodeTuned(target));
  // Without an echo only an answer shows that the transfer has arrived.
  await receiver.ask(exchange, READ.squelch);
  if (!(await works(modemLines.setRts(false)))) return noLines;
  await sleepUntil(exchange.clock, exchange.clock.now() + receiver.state.settlingMs);
  const after = await receiver.ask(exchange, READ.frequency);
  return after === target.frequency ? undefined : "RTS does not reach the receiver";
}

/** Whether DCD keeps contradicting a squelch that stays open, or stays closed. */
export async function dcdContradicts(
  exchange: OptoExchange,
  receiver: Receiver,
  modemLines: ModemLines,
  squelchOpen: boolean,
): Promise<boolean> {
  for (let tries = 0; tries < DCD_TRIES; tries++) {
    if ((await modemLines.readDcd().catch(() => squelchOpen)) === squelchOpen) return false;
    await exchange.sleep(LATEST_DCD_MS);
    if ((await receiver.ask(exchange, READ.squelch)) !== squelchOpen) return false;
  }
  return true;
}
