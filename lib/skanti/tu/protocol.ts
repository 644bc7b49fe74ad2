import type { LineSettings } from "../../core/line";
import type { FrameParser } from "../../link/frame";
import type { Protocol } from "../../link/protocol";
import type { SkantiFrame } from "../codec/frames";
import type { SkantiExchange } from "../dialect";
import { DEVICE } from "../errors";
import type { Parity } from "../parity";
import type { SkantiState } from "../state";
import { describeReceived, describeSent } from "./codec/describe";
import { TuParser } from "./codec/frames";
import type { TuDialect } from "./dialect";
import type { TuSession } from "./session";

/** The connection counts as made when the transceiver unit has given its configuration. */
export class TuProtocol implements Protocol<SkantiFrame> {
  readonly device = DEVICE;
  readonly quietMs = 500;
  readonly describeReceived = describeReceived;

  constructor(
    readonly coding: Parity,
    private readonly state: SkantiState,
    private readonly session: TuSession,
    private readonly dialect: TuDialect,
  ) {}

  get line(): LineSettings {
    return this.coding.line;
  }

  createParser(): FrameParser<SkantiFrame> {
    const parser = new TuParser();
    this.session.noteOpened();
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
    this.coding.unsettle();
  }

  async handshake(exchange: SkantiExchange): Promise<void> {
    await this.dialect.readConfiguration()(exchange);
    this.coding.settle();
  }

  /** Only switching the transmitter off stops an antenna tuning or a self-check. */
  async release(exchange: SkantiExchange): Promise<void> {
    const { session } = this;
    await session.perform(exchange, () => session.release(exchange));
    this.state.forgetSettings(["transmitter"]);
  }

  describeSent(bytes: Uint8Array): string {
    return describeSent(bytes, this.session.command);
  }
}
