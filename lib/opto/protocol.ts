import { hasCode } from "../core/errors";
import { type LineSettings, wireTimeMs } from "../core/line";
import type { Protocol } from "../link/protocol";
import { dataOf, decodeAnswer, encodeCommand, READ, SETTINGS } from "./codec/commands";
import { describeReceived, describeSent } from "./codec/describe";
import { type CivFrame, CivParser, CONTROLLER } from "./codec/frames";
import type { Receivers } from "./receivers";
import { ANSWER_MS, type OptoExchange, type OptoSession } from "./session";
import { BROADCAST, RECEIVER_ADDRESSES } from "./values";

export const DEVICE = "OptoScan";

const SEARCH_GAP_MS = 50;
const LONGEST_SEARCH_MS = 2500;
/** Each receiver may need five commands, four switches and LOCAL, of 13 bytes with the answer. */
const FAREWELL = { ms: 2000, bytesEach: 5 * 13 };

/** The connection counts as made when any receiver on the bus answers. */
export class OptoProtocol implements Protocol<CivFrame> {
  readonly device = DEVICE;
  readonly line: LineSettings;
  readonly probeEveryMs = 10_000;
  readonly describeReceived = describeReceived;
  readonly describeSent = describeSent;

  /** Every address, the one that was asked longest ago first. */
  private readonly searchOrder = new Set(RECEIVER_ADDRESSES);

  constructor(
    baud: number,
    private readonly session: OptoSession,
    private readonly receivers: Receivers,
  ) {
    this.line = { baud, dataBits: 8, parity: "none", stopBits: 1 };
  }

  createParser(): CivParser {
    return new CivParser();
  }

  /** A receiver obeys other stations too, such as an Icom radio that broadcasts its frequency. */
  onFrame(frame: CivFrame): boolean {
    if (frame.kind === "noise" || frame.from === CONTROLLER || frame.to === CONTROLLER)
      return false;
    if (!SETTINGS.some((command) => dataOf(command, frame.body))) return false;
    if (frame.to === BROADCAST) this.receivers.forgetAll();
    else this.receivers.forget(frame.to);
    return false;
  }

  reset(): void {
    this.session.reset();
    this.receivers.forgetAll();
    for (const { state } of this.receivers.all) state.forgetIdentity();
  }

  async handshake(exchange: OptoExchange): Promise<void> {
    const receiver = this.receivers.at(await this.findAnyReceiver(exchange));
    await receiver.identify(exchange);
    this.receivers.noteFirstAddress(receiver.address);
    await this.tidyUp(exchange);
  }

  async probe(exchange: OptoExchange): Promise<void> {
    await this.receivers.at(this.receivers.firstAddress).readStatus(exchange);
    await this.tidyUp(exchange);
  }

  async farewell(exchange: OptoExchange): Promise<void> {
    // The broadcast comes last, as the others still need REMOTE control to be put in order.
    const taken = this.receivers.all.filter(({ state }) => state.needsGivingBack);
    for (const receiver of taken.sort((a, b) => b.address - a.address)) {
      if (receiver.address !== BROADCAST && !this.session.hasEverAnswered(receiver.address))
        continue;
      await despiteSilence(receiver.giveBack(exchange));
    }
  }

  farewellMs(): number {
    const taken = this.receivers.all.filter(({ state }) => state.needsGivingBack);
    return FAREWELL.ms + wireTimeMs(this.line, taken.length * FAREWELL.bytesEach);
  }

  /** A scan that was stopped during an outage may have left the speaker muted or the tape on. */
  private async tidyUp(exchange: OptoExchange): Promise<void> {
    for (const receiver of this.receivers.all) {
      if (!receiver.state.isScanning) await despiteSilence(receiver.returnSwitches(exchange));
    }
  }

  /** Finds an address that answers. A slow line takes several attempts to get through all 16. */
  private async findAnyReceiver(exchange: OptoExchange): Promise<number> {
    const { port, clock } = exchange;
    const answerMs = port.wireMs(READ.identity.answerLength);
    const used = this.receivers.all.map(({ address }) => address);
    const likely = [this.receivers.firstAddress, ...used].filter((each) => each > BROADCAST);
    let endAt = Infinity;
    for (const address of new Set([...likely, ...this.searchOrder])) {
      if (clock.now() > endAt || exchange.demand.urgent()) break;
      const isLikely = likely.includes(address);
      if (!isLikely) endAt = Math.min(endAt, clock.now() + LONGEST_SEARCH_MS);
      this.searchOrder.delete(address);
      this.searchOrder.add(address);
      exchange.write(encodeCommand(address, READ.identity));
      const waitMs = isLikely ? port.allowanceMs + ANSWER_MS : port.unsentMs;
      const found = await listen(exchange, waitMs + answerMs + SEARCH_GAP_MS);
      if (found !== undefined) return found;
    }
    return exchange.until(ANSWER_MS, identified);
  }
}

function identified(frame: CivFrame): number | undefined {
  if (frame.kind === "noise" || frame.to !== CONTROLLER) return undefined;
  const isReceiver = RECEIVER_ADDRESSES.includes(frame.from);
  return isReceiver && decodeAnswer(READ.identity, frame.body) ? frame.from : undefined;
}

async function listen(exchange: OptoExchange, ms: number): Promise<number | undefined> {
  const endAt = exchange.clock.now() + ms;
  do {
    const frame = await exchange.poll(endAt - exchange.clock.now());
    if (!frame) break;
    const address = identified(frame);
    if (address !== undefined) return address;
  } while (exchange.clock.now() < endAt);
  return undefined;
}

/** One receiver that is switched off must not keep the others from being served. */
async function despiteSilence(work: Promise<void>): Promise<void> {
  await work.catch((error: unknown) => {
    if (!hasCode(error, "TIMEOUT", "PROTOCOL", "REJECTED")) throw error;
  });
}
