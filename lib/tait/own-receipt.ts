import { Timer } from "../core/clock";
import type { TaitFrame } from "./codec/frames";
import type { TaitLink } from "./session";

/** The radio is left this long to acknowledge a call, as the Packet.NET project found it needs. */
const RECEIPT_MS = 2000;
/** A stream of incoming calls must not hold a transmission back for ever. */
const LONGEST_HOLD_MS = 5000;

/** Holds SDMs and calls back after a reception, while the radio sends its own receipt for it. */
export class OwnReceipt {
  private readonly timer: Timer;
  private heldSince: number | undefined;

  constructor(private readonly link: TaitLink) {
    this.timer = new Timer(link.clock);
  }

  /** Whether a transmission is being held back. A later cancel or channel must not overtake it. */
  get isHolding(): boolean {
    return this.heldSince !== undefined;
  }

  onFrame(frame: TaitFrame): void {
    const isReception =
      frame.kind === "ring" ||
      (frame.kind === "sdm" && frame.text !== "") ||
      (frame.kind === "progress" && frame.progress.type === "position-sdm");
    if (!isReception || this.link.isClosing) return;
    const heldMs = this.link.clock.now() - (this.heldSince ?? this.link.clock.now());
    this.timer.start(Math.min(RECEIPT_MS, LONGEST_HOLD_MS - heldMs), () => {
      this.heldSince = undefined;
      this.link.recheck();
    });
  }

  /** Whether a transmission may start. If not, the link is told to look again when it may. */
  letsPass(): boolean {
    if (this.timer.running) this.heldSince ??= this.link.clock.now();
    return !this.timer.running;
  }

  close(): void {
    this.timer.stop();
  }
}
