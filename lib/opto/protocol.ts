import { hasCode } from "../core/errors";
import { type LineSettings, wireTimeMs } from "../core/line";
import type { Protocol } from "../link/protocol";
import { ANSWER_MS, OptoSession, type OptoExchange } from "./session";
import { dataOf, decodeAnswer, encodeCommand, READ, SETTINGS } from "./codec/commands";
import { describeReceived, describeSent } from "./codec/describe";
import { type CivFrame, CivParser, CONTROLLER } from "./codec/frames";
import { Receiver } from "./receiver";
import { BROADCAST, DEFAULT_ADDRESS, RECEIVER_ADDRESSES } from "./values";

const ROLL_CALL_GAP_MS = 50;
const LONGEST_ROLL_CALL_MS = 2500;
/** For each receiver four switches and LOCAL, at 13 bytes with the answer. */
const FAREWELL = { ms: 2000, bytesEach: 5 * 13 };

/** The connection counts as made when any receiver on the bus answers. */
export class OptoProtocol implements Protocol<CivFrame> {
  readonly device = "OptoScan";
  readonly line: LineSettings;
  readonly probeEveryMs = 10_000;
  readonly describeReceived = describeReceived;
  readonly describeSent = describeSent;

  private readonly bus = new OptoSession();
  private readonly receivers = new Map<number, Receiver>();
  /** The receiver that answered the handshake. */
  private first: Receiver | undefined;
  /** Every address, the one that was called longest ago first. */
  private readonly roll = new Set(RECEIVER_ADDRESSES);

  constructor(baud: number) {
    this.line = { baud, dataBits: 8, parity: "none", stopBits: 1 };
  }

  get firstAddress(): number {
    return this.first?.address ?? DEFAULT_ADDRESS;
  }

  receiver(address: number): Receiver {
    const receiver = this.receivers.get(address) ?? new Receiver(this.bus, address);
    this.receivers.set(address, receiver);
    return receiver;
  }

  forgetAll(): void {
    for (const receiver of this.receivers.values()) receiver.forget();
  }

  createParser(): CivParser {
    return new CivParser();
  }

  /** A receiver obeys other stations too, such as an Icom radio that broadcasts its frequency. */
  onFrame(frame: CivFrame): boolean {
    if (frame.kind === "noise" || frame.from === CONTROLLER || frame.to === CONTROLLER)
      return false;
    if (!SETTINGS.some((command) => dataOf(command, frame.body))) return false;
    if (frame.to === BROADCAST) this.forgetAll();
    else this.receivers.get(frame.to)?.forget();
    return false;
  }

  reset(): void {
    this.bus.reset();
    this.forgetAll();
    for (const receiver of this.receivers.values()) receiver.identity = undefined;
  }

  async handshake(exchange: OptoExchange): Promise<void> {
    const receiver = this.receiver(await this.callRoll(exchange));
    await receiver.identify(exchange);
    this.first = receiver;
    await this.tidyUp(exchange);
  }

  async probe(exchange: OptoExchange): Promise<void> {
    await this.receiver(this.firstAddress).readStatus(exchange);
    await this.tidyUp(exchange);
  }

  async farewell(exchange: OptoExchange): Promise<void> {
    // The broadcast comes last, as the others still need REMOTE control to be put in order.
    const owed = [...this.receivers.values()].filter((each) => each.isOwed);
    for (const receiver of owed.sort((a, b) => b.address - a.address)) {
      if (receiver.address !== BROADCAST && !this.bus.answered.has(receiver.address)) continue;
      await despiteSilence(receiver.giveBack(exchange));
    }
  }

  farewellMs(): number {
    const owed = [...this.receivers.values()].filter((each) => each.isOwed);
    return FAREWELL.ms + wireTimeMs(this.line, owed.length * FAREWELL.bytesEach);
  }

  /** A scan that was stopped during an outage may have left the speaker muted or the tape on. */
  private async tidyUp(exchange: OptoExchange): Promise<void> {
    for (const receiver of this.receivers.values()) {
      if (!receiver.isScanning) await despiteSilence(receiver.returnSwitches(exchange));
    }
  }

  /** Finds an address that answers. A slow line takes several attempts to get through all 16. */
  private async callRoll(exchange: OptoExchange): Promise<number> {
    const { port, clock } = exchange;
    const answerMs = port.wireMs(READ.identity.answerLength);
    const likely = [this.firstAddress, ...this.receivers.keys()].filter((each) => each > BROADCAST);
    let endAt = Infinity;
    for (const address of new Set([...likely, ...this.roll])) {
      if (clock.now() > endAt || exchange.demand.urgent()) break;
      const isLikely = likely.includes(address);
      if (!isLikely) endAt = Math.min(endAt, clock.now() + LONGEST_ROLL_CALL_MS);
      this.roll.delete(address);
      this.roll.add(address);
      exchange.write(encodeCommand(address, READ.identity));
      const waitMs = isLikely ? port.allowanceMs + ANSWER_MS : port.unsentMs;
      const found = await listen(exchange, waitMs + answerMs + ROLL_CALL_GAP_MS);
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
