import type { LineSettings } from "../core/line";
import type { Exchange } from "../link/exchange";
import type { Protocol } from "../link/protocol";
import type { HalState } from "./state";
import { addressOf } from "./codec/commands";
import { describeReceived, describeSent } from "./codec/describe";
import type { HalFrame } from "./codec/frames";
import { parseTestStatus } from "./codec/replies";
import { HalSession, type SessionOptions, PATIENCE_MS } from "./session";
import { stopTests } from "./tone-tests";
import { unitKeyedAs } from "./values";

export interface ProtocolSettings {
  readonly baud: number;
  readonly rtscts: boolean;
  readonly localOnClose: boolean;
}

export const DEVICE = "HAL ST-8000A";

const FRESH_MS = 2000;
const SLOW_BAUD = 1200;

/** Reads until a modem shows itself, without sitting out the rest of a long status. */
async function hearsModem(talk: HalSession, patienceMs: number): Promise<boolean> {
  for await (const { kind, text } of talk.listen(patienceMs)) {
    if (kind === "banner" || kind === "error") talk.bus.unsettled = true;
    if ((kind !== "text" && kind !== "noise") || parseTestStatus(text)) return true;
  }
  return false;
}

/** Any unit will do. It is only asked for its status, so it stays with its operator. */
async function findAnyUnit(talk: HalSession): Promise<void> {
  const asked = new Set<number>();
  // The order changes when a call comes in for some unit.
  const next = (): number | undefined => talk.bus.searchOrder.find((unit) => !asked.has(unit));
  for (let unit = next(); unit !== undefined; unit = next()) {
    asked.add(unit);
    talk.send(`${addressOf(unit)}G`);
    if (await hearsModem(talk, PATIENCE_MS.knock)) return;
  }
  if (!(await hearsModem(talk, PATIENCE_MS.answer))) throw talk.exchange.timeout();
}

async function probe(talk: HalSession): Promise<void> {
  const { bus, exchange } = talk;
  if (bus.selfTest || exchange.clock.now() - bus.lastAnswerAt < FRESH_MS) return;
  // A long status fills a 300 baud line for 15 s, and the answer to T is short in both formats.
  // Faster lines do without, as one stray digit makes a test of T.
  if (exchange.port.line.baud <= SLOW_BAUD) {
    talk.send(`${addressOf(bus.searchOrder[0] ?? 1)}T`);
    if (await hearsModem(talk, PATIENCE_MS.knock)) return;
  }
  await findAnyUnit(talk);
}

/** No answer is waited for: closing leaves too little time for nine over a network. */
async function giveBack(talk: HalSession): Promise<void> {
  const { exchange } = talk;
  for (const unit of talk.bus.taken) {
    talk.send(`${addressOf(unit)}R0`);
    await exchange.sleep(exchange.port.unsentMs + PATIENCE_MS.knock);
  }
}

export function halProtocol(bus: HalState, settings: ProtocolSettings): Protocol<HalFrame> {
  const { baud, rtscts, localOnClose } = settings;
  // Seven data bits with space parity are eight with the top bit clear, which every port can do.
  const line: LineSettings = { baud, dataBits: 8, parity: "none", stopBits: 2, rtscts };
  const on = (exchange: Exchange<HalFrame>, manner?: SessionOptions): HalSession =>
    new HalSession(exchange, bus, manner);
  return {
    device: DEVICE,
    line,
    probeEveryMs: 10_000,
    createParser: () => bus.createParser(),
    onFrame(frame) {
      bus.hear(frame);
      return false;
    },
    reset: () => bus.silent.clear(),
    handshake: (exchange) => findAnyUnit(on(exchange)),
    probe: (exchange) => probe(on(exchange)),
    async release(exchange, transmitter) {
      const unit = unitKeyedAs(transmitter);
      if (unit !== undefined) await stopTests(on(exchange, { hurried: true }), unit);
    },
    async farewell(exchange) {
      if (localOnClose) await giveBack(on(exchange));
    },
    describeReceived,
    describeSent,
  };
}
