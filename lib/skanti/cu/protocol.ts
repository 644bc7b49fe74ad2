import type { LineSettings } from "../../core/line";
import type { Protocol } from "../../link/protocol";
import type { SkantiFrame } from "../codec/frames";
import type { SkantiExchange } from "../dialect";
import { DEVICE } from "../errors";
import type { Parity } from "../parity";
import type { CuCharacters } from "./characters";
import { describeReceived, describeSent } from "./codec/describe";
import { createCuParser } from "./codec/frames";
import type { CuDialect } from "./dialect";
import type { CuSession } from "./session";
import type { CuTransmissions } from "./transmissions";

/** A control unit is not probed at an interval, since every character locks its panel. */
export class CuProtocol implements Protocol<SkantiFrame> {
  readonly device = DEVICE;
  readonly createParser = createCuParser;
  readonly describeReceived = describeReceived;
  readonly describeSent = describeSent;

  constructor(
    readonly coding: Parity,
    private readonly session: CuSession,
    private readonly transmissions: CuTransmissions,
    private readonly dialect: CuDialect,
  ) {}

  get line(): LineSettings {
    return this.coding.line;
  }

  onFrame(frame: SkantiFrame): boolean {
    this.session.onFrame(frame);
    return false;
  }

  reset(): void {
    this.session.markOutOfStep();
    this.dialect.forgetSoftware();
    this.coding.unsettle();
  }

  async handshake(exchange: SkantiExchange): Promise<void> {
    const prepare = (characters: CuCharacters): Promise<void> => this.session.getInStep(characters);
    await this.session.perform(exchange, async () => {}, { prepare });
    this.coding.settle();
  }

  release(exchange: SkantiExchange, transmitter: string): Promise<void> {
    return this.transmissions.release(transmitter)(exchange);
  }

  async farewell(exchange: SkantiExchange): Promise<void> {
    await this.dialect.rest()(exchange);
    await this.session.awaitLateReset(exchange);
  }
}
