import { blockTimeMs } from "./air";
import type { Board } from "./board";
import { EscapeDetector } from "./escape";
import { XOFF, XON } from "./frames";
import type { Transmitter } from "./transmitter";

const BUFFER_BYTES = 128;
const XOFF_AT_BYTES = 85;
const BLOCK_BYTES = 46;
/**
 * The time from entering Transparent mode to the first XON. No figure is published; this one leaves
 * a host time to change its port's baud rate.
 */
const READY_MS = 50;

/** Transparent mode (manual 3). */
export class Modem {
  private escape: EscapeDetector | undefined;
  private readonly buffer: number[] = [];
  private flow: "starting" | "waiting-for-channel" | "on" | "off" = "starting";

  constructor(
    private readonly board: Board,
    private readonly transmitter: Transmitter,
  ) {}

  get active(): boolean {
    return this.escape !== undefined;
  }

  get bufferedBytes(): number {
    return this.buffer.length;
  }

  enter(escapeCharacter: string): void {
    const { board } = this;
    const leave = (): void => {
      this.escape = undefined;
      board.setBaud(board.programming.baud);
    };
    const accept = (byte: number): void => this.accept(byte);
    this.escape = new EscapeDetector(board, escapeCharacter.charCodeAt(0), accept, leave);
    board.setBaud(board.programming.transparentBaud);
    this.flow = "starting";
    board.after(READY_MS, () => {
      if (this.flow !== "starting") return;
      this.flow = "waiting-for-channel";
      if (!board.channelBusy()) this.channelCleared();
    });
  }

  channelCleared(): void {
    if (this.flow === "waiting-for-channel") this.setFlow("on");
  }

  push(byte: number): void {
    this.escape?.push(byte);
  }

  private setFlow(flow: "on" | "off"): void {
    this.flow = flow;
    if (this.active && this.board.programming.flowControl === "software") {
      this.board.send([flow === "on" ? XON : XOFF]);
    }
  }

  private accept(byte: number): void {
    if (this.buffer.length >= BUFFER_BYTES) return void this.board.records.overruns++;
    const sending = this.transmitter.heldBy("transparent");
    if (!sending && !this.transmitter.request()) return;
    this.buffer.push(byte);
    if (this.buffer.length >= XOFF_AT_BYTES && this.flow !== "off") this.setFlow("off");
    if (sending) return;
    this.transmitter.hold("transparent", true);
    this.board.after(this.board.programming.leadInMs, () => this.sendBlock());
  }

  private sendBlock(): void {
    const { board, buffer } = this;
    const data = Buffer.from(buffer.splice(0, BLOCK_BYTES));
    if (buffer.length === 0 && this.flow === "off") this.setFlow("on");
    board.after(blockTimeMs(data.length), () => {
      board.records.addAirBytes(data);
      board.radiate({ kind: "data", data });
      if (buffer.length > 0) return this.sendBlock();
      board.after(board.programming.leadOutMs, () => {
        if (buffer.length > 0) this.sendBlock();
        else this.transmitter.hold("transparent", false);
      });
    });
  }
}
