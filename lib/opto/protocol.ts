import { hasCode } from "../core/errors";
import { type LineSettings, wireTimeMs } from "../core/line";
import type { Protocol } from "../link/protocol";
import { dataOf, SETTINGS } from "./codec/commands";
import { describeReceived, describeSent } from "./codec/describe";
import { type CivFrame, CivParser, CONTROLLER } from "./codec/frames";
import type { Receivers } from "./receivers";
import { despiteGoodRate, Search } from "./search";
import { ANSWER_MS, type OptoExchange, type OptoSession } from "./session";
import { BROADCAST } from "./values";

export const DEVICE = "OptoScan";

/** Each receiver may need five commands, four switches and LOCAL, of 13 bytes with the answer. */
const FAREWELL = { ms: 2000, bytesEach: 5 * 13 };

/** The connection counts as made when any receiver on the bus answers. */
export class OptoProtocol implements Protocol<CivFrame> {
  readonly device = DEVICE;
  readonly answerMs = ANSWER_MS;
  readonly probeEveryMs = 10_000;
  readonly describeReceived = describeReceived;
  readonly describeSent = describeSent;

  private readonly search: Search;

  constructor(
    readonly line: LineSettings,
    private readonly session: OptoSession,
    private readonly receivers: Receivers,
  ) {
    this.search = new Search(session, receivers);
  }

  createParser(): CivParser {
    return new CivParser();
  }

  /** A receiver obeys other stations too, such as an Icom radio that broadcasts its frequency. */
  onFrame(frame: CivFrame): boolean {
    this.session.onFrame(frame);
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
    const receiver = this.receivers.at(await this.search.run(exchange));
    await this.session.catchUp(exchange, receiver.address);
    await receiver.identify(exchange).catch((error: unknown) => {
      throw despiteGoodRate(error);
    });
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
}

/** One receiver that is switched off must not keep the others from being served. */
async function despiteSilence(work: Promise<void>): Promise<void> {
  await work.catch((error: unknown) => {
    if (!hasCode(error, "TIMEOUT", "PROTOCOL", "REJECTED")) throw error;
  });
}
