import { hasCode, RadioError } from "../core/errors";
import { dataOf, encodeCommand, isRefusal, READ, READ_STATUS } from "./codec/commands";
import { describeReceived } from "./codec/describe";
import { type CivFrame, type CivMessage, CONTROLLER, isEchoOf } from "./codec/frames";
import type { Receivers } from "./receivers";
import { ANSWER_MS, type OptoExchange, type OptoSession } from "./session";
import { BROADCAST, formatAddress, RECEIVER_ADDRESSES } from "./values";

const SEARCH_GAP_MS = 50;
const LONGEST_SEARCH_MS = 2500;

/** What else one search has heard, which is looked into if no receiver gives a name. */
interface Heard {
  /** The addresses that have answered, but not with an identification. */
  readonly nameless: Set<number>;
  /** Those of them that have answered with a refusal. */
  readonly refusing: Set<number>;
  foreign?: CivMessage;
  first?: CivFrame;
}

/** The link would put a time-out down to the baud rate, which an answer has just proved right. */
export function despiteGoodRate(error: unknown): unknown {
  return hasCode(error, "TIMEOUT") ? new RadioError("PROTOCOL", error.message) : error;
}

/** Finds a receiver on the bus, or says what else is there. */
export class Search {
  /** Every address, the one that was asked longest ago first. */
  private readonly order = new Set(RECEIVER_ADDRESSES);

  constructor(
    private readonly session: OptoSession,
    private readonly receivers: Receivers,
  ) {}

  /** Returns an address that answers. A slow line takes several attempts to get through all 16. */
  async run(exchange: OptoExchange): Promise<number> {
    const { port, clock } = exchange;
    const answerMs = port.wireMs(READ.identity.answerLength);
    const used = this.receivers.all.map(({ address }) => address);
    const likely = [this.receivers.firstAddress, ...used].filter((each) => each > BROADCAST);
    const heard: Heard = { nameless: new Set(), refusing: new Set() };
    const opening = encodeCommand(this.receivers.firstAddress, READ.identity);
    let endAt = Infinity;
    for (const address of new Set([...likely, ...this.order])) {
      if (clock.now() > endAt || exchange.demand.urgent()) break;
      const isLikely = likely.includes(address);
      if (!isLikely) endAt = Math.min(endAt, clock.now() + LONGEST_SEARCH_MS);
      this.order.delete(address);
      this.order.add(address);
      exchange.write(encodeCommand(address, READ.identity));
      this.session.noteAsked(exchange, address, READ.identity);
      const waitMs = isLikely ? port.allowanceMs + ANSWER_MS : port.unsentMs;
      const found = await listen(exchange, waitMs + answerMs + SEARCH_GAP_MS, heard);
      if (found !== undefined) return found;
    }
    const lastWaitMs = port.allowanceMs + ANSWER_MS + this.session.lateMs;
    const found = await listen(exchange, lastWaitMs, heard);
    if (found !== undefined) return found;
    const { first, nameless } = heard;
    const isOldEcho =
      first?.kind === "message" && first.from === CONTROLLER && !isEchoOf(first, opening);
    if (!isOldEcho || nameless.size > 0) return this.findNameless(exchange, heard);
    throw new RadioError(
      "PROTOCOL",
      "The bus gives back what an earlier attempt has sent, so it is slower than the connection's " +
        "Network delay (networkDelayMs) allows. No receiver has answered in time.",
    );
  }

  /** A device without a name will do if it has the status command, which no Icom radio has. */
  private async findNameless(exchange: OptoExchange, heard: Heard): Promise<number> {
    for (const address of heard.nameless) {
      try {
        await this.session.catchUp(exchange, address);
        await this.session.ask(exchange, address, READ_STATUS[456]);
        return address;
      } catch (error) {
        if (!hasCode(error, "REJECTED", "PROTOCOL") || !heard.refusing.has(address)) {
          throw despiteGoodRate(error);
        }
      }
    }
    const addresses = [...heard.nameless].map(formatAddress).join(", ");
    if (!addresses && !heard.foreign) throw exchange.timeout();
    const what =
      heard.foreign && !addresses
        ? `Other CI-V stations are heard (${describeReceived(heard.foreign)}), but no OptoScan`
        : `The CI-V device at ${addresses} refuses the identification (NG), and is no OptoScan`;
    throw new RadioError("PROTOCOL", `${what}. Check the OptoScan's power and its switches.`);
  }
}

function identified(frame: CivFrame, heard: Heard): number | undefined {
  heard.first ??= frame;
  if (frame.kind === "noise" || frame.from === CONTROLLER) return undefined;
  const isAnswer = frame.to === CONTROLLER && RECEIVER_ADDRESSES.includes(frame.from);
  if (isAnswer && dataOf(READ.identity, frame.body)) return frame.from;
  if (isAnswer && isRefusal(frame.body)) heard.refusing.add(frame.from);
  if (isAnswer) heard.nameless.add(frame.from);
  // An echo whose sender's address is damaged is no other station.
  else if (!dataOf(READ.identity, frame.body)) heard.foreign ??= frame;
  return undefined;
}

async function listen(
  exchange: OptoExchange,
  ms: number,
  heard: Heard,
): Promise<number | undefined> {
  const endAt = exchange.clock.now() + ms;
  do {
    const frame = await exchange.poll(endAt - exchange.clock.now());
    if (!frame) break;
    const address = identified(frame, heard);
    if (address !== undefined) return address;
  } while (exchange.clock.now() < endAt);
  return undefined;
}
