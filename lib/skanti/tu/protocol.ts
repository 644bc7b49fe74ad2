import type { LineSettings } from "../../core/line";
import type { FrameParser } from "../../link/frame";
import type { Protocol } from "../../link/protocol";
import type { SkantiFrame } from "../codec/frames";
import { lineAt, type SkantiExchange } from "../dialect";
import { DEVICE } from "../errors";
import type { SkantiState } from "../state";
import { COMMANDS } from "./codec/commands";
import { describeReceived, describeSent } from "./codec/describe";
import { TuParser } from "./codec/frames";
import type { TuDialect } from "./dialect";
import type { TuSession } from "./session";

/** The connection counts as made when the transceiver unit has given its configuration. */
export class TuProtocol implements Protocol<SkantiFrame> {
  readonly device = DEVICE;
  readonly line: LineSettings;
  readonly quietMs = 500;
  readonly describeReceived = describeReceived;

  constructor(
    baud: number,
    private readonly state: SkantiState,
    private readonly session: TuSession,
    private readonly dialect: TuDialect,
  ) {
    this.line = lineAt(baud);
  }

  createParser(): FrameParser<SkantiFrame> {
    const parser = new TuParser();
    return {
      push: (bytes) => {
        this.session.noteBytesReceived();
        return parser.push(bytes);
      },
      flush: () => parser.flush(),
    };
  }

  onFrame(frame: SkantiFrame): boolean {
    return this.session.onFrame(frame);
  }

  reset(): void {
    this.session.markOutOfStep();
    this.dialect.forgetMode();
  }

  async handshake(exchange: SkantiExchange): Promise<void> {
    await this.dialect.readConfiguration()(exchange);
  }

  /** Only switching the transmitter off stops an antenna tuning or a self-check. */
  async release(exchange: SkantiExchange): Promise<void> {
    const { session } = this;
    await session.perform(exchange, () => session.tell(exchange, COMMANDS.transmitterOff));
    this.state.forgetSettings(["transmitter"]);
  }

  describeSent(bytes: Uint8Array): string {
    return describeSent(bytes, this.session.command);
  }
}
