import { RadioError } from "../core/errors";
import type { LineSettings } from "../core/line";
import { quote } from "../core/values";
import type { FrameParser } from "../link/frame";
import type { Protocol } from "../link/protocol";
import { addressOf, remoteCommands, takesRemote } from "./codec/commands";
import { describeReceived, describeSent } from "./codec/describe";
import { compact } from "./codec/fields";
import { type HalFrame, HalParser } from "./codec/frames";
import { parseTestStatus } from "./codec/replies";
import type { Setup } from "./options";
import { type HalExchange, HalSession, PATIENCE_MS } from "./session";
import type { HalState } from "./state";
import { stopCommands, stopTests } from "./tone-tests";
import { unitKeyedAs } from "./values";

export const DEVICE = "HAL ST-8000A";

/** An answer within this time shows that a modem is there, so no probe is needed. */
const FRESH_MS = 2000;
const SLOW_BAUD = 1200;

const PLAIN_LINE = /^[\t -~]*[!-~][\t -~]*[\r\n]$/;
const ECHO = /^C?\d*[GT]?$/;

/**
 * Reads until a modem shows itself, without sitting out the rest of a long status. Other lines of
 * plain text, which a wrong baud rate hardly ever makes, are added to `strange`.
 */
async function hearsModem(
  session: HalSession,
  patienceMs: number,
  strange: string[] = [],
): Promise<boolean> {
  for await (const { kind, text, bytes } of session.listen(patienceMs)) {
    if (kind === "banner" || kind === "error") session.state.markOutOfStep();
    if ((kind !== "text" && kind !== "noise") || parseTestStatus(text)) return true;
    const isPlain = PLAIN_LINE.test(Buffer.from(bytes).toString("latin1"));
    if (isPlain && !ECHO.test(compact(text)) && !takesRemote(text)) strange.push(text.trim());
  }
  return false;
}

/** Any unit will do. It is only asked for its status, which leaves its keypad working. */
async function findAnyUnit(session: HalSession): Promise<void> {
  const asked = new Set<number>();
  const strange: string[] = [];
  // The order changes when a call comes in for some unit.
  const next = (): number | undefined => session.state.searchOrder.find((unit) => !asked.has(unit));
  for (let unit = next(); unit !== undefined; unit = next()) {
    asked.add(unit);
    session.send(session.statusQuestion(unit));
    if (await hearsModem(session, PATIENCE_MS.presence, strange)) return;
  }
  if (await hearsModem(session, PATIENCE_MS.answer, strange)) return;
  if (strange.length === 0) throw session.exchange.timeout();
  throw new RadioError(
    "PROTOCOL",
    `The port gives ${quote(strange[0])}, which is not the status of an ST-8000A. Check that it ` +
      `leads to the modem's REMOTE port, and not to DATA I/O or to another device.`,
  );
}

/** The connection counts as made when any modem on the line answers. */
export class HalProtocol implements Protocol<HalFrame> {
  readonly device = DEVICE;
  readonly line: LineSettings;
  readonly answerMs = PATIENCE_MS.answer;
  readonly probeEveryMs = 10_000;
  readonly describeReceived = describeReceived;
  readonly describeSent = describeSent;

  /** `keyedAtClosing` names the keyed transmitters once the link is closing, and none before. */
  constructor(
    private readonly setup: Setup,
    private readonly state: HalState,
    private readonly keyedAtClosing: () => readonly string[],
  ) {
    const { baud, rtscts } = setup;
    // Seven data bits with space parity are eight with the top bit clear, which every port can do.
    this.line = { baud, dataBits: 8, parity: "none", stopBits: 2, rtscts };
  }

  createParser(): FrameParser<HalFrame> {
    const parser = new HalParser();
    return {
      push: (bytes) => {
        this.state.noteBytesReceived();
        return parser.push(bytes);
      },
    };
  }

  onFrame(frame: HalFrame): boolean {
    this.state.onFrame(frame);
    return false;
  }

  reset(): void {
    this.state.forgetSilentUnits();
  }

  handshake(exchange: HalExchange): Promise<void> {
    return findAnyUnit(new HalSession(exchange, this.state));
  }

  async probe(exchange: HalExchange): Promise<void> {
    const { state } = this;
    if (state.selfTest || exchange.clock.now() - state.lastAnswerAt < FRESH_MS) return;
    const session = new HalSession(exchange, state);
    // A long status fills a 300 baud line for 15 s, while the answer to T is short in both formats.
    // T is used only on slow lines, since noise can turn it into T2, which starts a test tone.
    if (exchange.port.line.baud <= SLOW_BAUD) {
      session.send(`${addressOf(state.likeliestUnit)}T`);
      if (await hearsModem(session, PATIENCE_MS.presence)) return;
    }
    await findAnyUnit(session);
  }

  async release(exchange: HalExchange, transmitter: string): Promise<void> {
    const unit = unitKeyedAs(transmitter);
    if (unit === undefined) return;
    const session = new HalSession(exchange, this.state, { hurried: true });
    // With late answers the closing may end before each unit has had its turn.
    for (const other of this.state.lateMs > 0 ? this.keyedAtClosing().map(unitKeyedAs) : []) {
      if (other === undefined || other === unit) continue;
      session.send(stopCommands(other));
      await exchange.sleep(exchange.port.unsentMs + PATIENCE_MS.presence);
    }
    await stopTests(session, unit);
  }

  /** The endless release of a unit that has fallen silent must not starve the other units. */
  canRelease(transmitter: string): boolean {
    return !this.state.isSilent(unitKeyedAs(transmitter) ?? 0);
  }

  /** No answer is awaited, since the closing leaves too little time for nine over a network. */
  async farewell(exchange: HalExchange): Promise<void> {
    if (!this.setup.localOnClose) return;
    const session = new HalSession(exchange, this.state);
    for (const unit of this.state.takenUnits) {
      session.send(remoteCommands(unit, false));
      await exchange.sleep(exchange.port.unsentMs + PATIENCE_MS.presence);
    }
  }
}
