import { READ_STATUS } from "../codec/commands";
import { type CivFrame, CONTROLLER, isEchoOf } from "../codec/frames";
import type { Receiver } from "../receiver";
import type { StrobePlan, StrobeProgress } from "./strobe/strobe";

/** An answer may still be on its way while the next question is asked. */
const MOST_OPEN_QUERIES = 2;

/** Compares the echoes and answers from the bus with what a pipelined run has sent. */
export class EchoAudit {
  /** The first step on which a status answer showed the squelch open. */
  openStep: number | undefined;
  /** Set by a collision, a lost answer or LOCAL control, after which no step can be trusted. */
  isBroken = false;

  private echoed = 0;
  private answers = 0;
  private traced = { framesSent: 0, queriesSent: 0 };

  constructor(
    private readonly plan: StrobePlan,
    private readonly receiver: Receiver,
  ) {}

  /** What has been sent since the last call. */
  takeSent({ framesSent, queriesSent }: StrobeProgress): Uint8Array[] {
    const sent: Uint8Array[] = [];
    for (let step = this.traced.framesSent; step < framesSent; step++) sent.push(this.frame(step));
    for (let count = this.traced.queriesSent; count < queriesSent; count++) {
      sent.push(this.plan.query);
    }
    this.traced = { framesSent, queriesSent };
    return sent;
  }

  onFrame(frame: CivFrame): void {
    if (this.isBroken) return;
    if (frame.kind === "noise") {
      this.isBroken = true;
    } else if (frame.from === CONTROLLER) {
      if (isEchoOf(frame, this.frame(this.echoed))) this.echoed++;
      else this.isBroken = !isEchoOf(frame, this.plan.query);
    } else if (frame.from === this.receiver.address && frame.to === CONTROLLER) {
      const { session, address, state } = this.receiver;
      const status = session.decode(address, READ_STATUS[state.model], frame.body);
      if (!status?.remote) this.isBroken = true;
      else if (status.squelchOpen) this.openStep ??= this.plan.querySteps[this.answers];
      this.answers++;
    }
  }

  isOverdue({ queriesSent }: StrobeProgress): boolean {
    return queriesSent - this.answers > MOST_OPEN_QUERIES;
  }

  /** Whether all that was sent is accounted for. */
  isComplete({ framesSent, queriesSent }: StrobeProgress): boolean {
    const isEchoed = !this.receiver.session.echoes || this.echoed >= framesSent;
    return !this.isBroken && isEchoed && this.answers >= queriesSent;
  }

  /** How many of the steps are known to have been on their channels. */
  provenSteps({ steps }: StrobeProgress): number {
    return this.receiver.session.echoes ? Math.min(steps, this.echoed) : steps;
  }

  private frame(step: number): Uint8Array {
    const { frames, frameLength } = this.plan;
    return frames.subarray(step * frameLength, (step + 1) * frameLength);
  }
}
