import type { Cancel } from "../../core/clock";

export const SOH = "\x01";
export const STX = "\x02";
export const ETX = "\x03";
export const EOT = "\x04";
export const ACK = "\x06";
export const DLE = "\x10";
export const NAK = "\x15";
export const CAN = "\x18";

/** An ACK counts as accepted once no NAK has come for this long after its stop bit (manual 3.6). */
const ACK_ACCEPTED_MS = 100;

export interface LinkPort {
  readonly characterMs: number;
  now(): number;
  after(ms: number, action: () => void): Cancel;
  send(character: string): void;
}

interface Reply {
  unsent: string;
  readonly done: (() => void) | undefined;
}

/** The control unit's sending side: a character at a time, each held until it is acknowledged. */
export class CuSender {
  private replies: Reply[] = [];
  private nextStatus: (() => string) | undefined;
  private awaitingAck: "reply" | "status" | undefined;
  private replyHadLastTurn = false;
  private lastSent = ACK;
  private quietUntil = -Infinity;
  private cancelWait: Cancel | undefined;

  constructor(private readonly port: LinkPort) {}

  /** How long it is until something new may be sent. */
  get quietMs(): number {
    return Math.max(this.quietUntil - this.port.now(), 0);
  }

  answer(answer: typeof ACK | typeof NAK): void {
    this.quietUntil = this.port.now() + this.port.characterMs + ACK_ACCEPTED_MS;
    this.transmit(answer);
    this.sendNext();
  }

  /** `done` is called once the host has acknowledged or cancelled all of the text. */
  reply(text: string, done?: () => void): void {
    this.replies.push({ unsent: text, done });
    this.sendNext();
  }

  startStatus(next: () => string): void {
    this.nextStatus = next;
    this.sendNext();
  }

  onAck(): void {
    const acknowledged = this.awaitingAck;
    if (!acknowledged) return;
    this.awaitingAck = undefined;
    this.lastSent = ACK;
    // Sending resumes at once, as in the example of manual 5.2.5. If the host had missed our last
    // ACK, it would have sent NAK instead of this ACK.
    this.quietUntil = -Infinity;
    if (acknowledged === "reply" && this.replies[0]?.unsent === "") this.replies.shift()?.done?.();
    this.sendNext();
  }

  onNak(): void {
    if (this.lastSent === ACK || this.lastSent === NAK) this.answer(this.lastSent);
    else this.transmit(this.lastSent);
  }

  /**
   * CAN ends the status readout. If the host sends it in place of the ACK for a reply's character,
   * it ends that reply too.
   */
  onCancel(): void {
    const cancelled = this.awaitingAck === "reply" ? this.replies.shift() : undefined;
    this.awaitingAck = undefined;
    this.nextStatus = undefined;
    cancelled?.done?.();
    this.sendNext();
  }

  /** Empties all buffers, and lets whatever waited for a reply go on. */
  flush(): void {
    const { replies } = this;
    this.clear();
    for (const { done } of replies) done?.();
  }

  clear(): void {
    this.cancelWait?.();
    this.replies = [];
    this.nextStatus = undefined;
    this.awaitingAck = undefined;
    this.lastSent = ACK;
  }

  private sendNext(): void {
    this.cancelWait?.();
    const [reply] = this.replies;
    if (this.awaitingAck || !(reply ?? this.nextStatus)) return;
    if (this.quietMs > 0) {
      this.cancelWait = this.port.after(this.quietMs, () => {
        this.quietUntil = -Infinity;
        this.sendNext();
      });
    } else if (reply && !(this.nextStatus && this.replyHadLastTurn)) {
      const character = reply.unsent.charAt(0);
      reply.unsent = reply.unsent.slice(1);
      this.sendData("reply", character);
    } else if (this.nextStatus) {
      this.sendData("status", this.nextStatus());
    }
  }

  private sendData(kind: "reply" | "status", character: string): void {
    this.awaitingAck = kind;
    this.replyHadLastTurn = kind === "reply";
    this.transmit(character);
  }

  private transmit(character: string): void {
    this.lastSent = character;
    this.port.send(character);
  }
}
