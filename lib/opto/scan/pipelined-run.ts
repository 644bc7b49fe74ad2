import { Timer } from "../../core/clock";
import { encodeCommand, encodeNextFrames, READ_STATUS } from "../codec/commands";
import type { Tuned } from "../codec/fields";
import type { Receiver } from "../receiver";
import { ANSWER_MS, type OptoExchange } from "../session";
import { EchoAudit } from "./echo-audit";
import type { StrobePlan, StrobeResult, StrobeRun } from "./strobe/strobe";

/** A USB adapter outside its low-latency mode reports DCD this late. */
export const LATEST_DCD_MS = 16;
const CHECK_EVERY_MS = 40;
const ANSWER_MARGIN_MS = 0.5;

/** A run has passed `clear` quiet channels. The next `suspects` must be checked by command. */
export interface RunOutcome {
  readonly clear: number;
  readonly suspects: number;
  /** What showed a signal: DCD, or a status answer while DCD stayed off. */
  readonly sign?: "carrier" | "status";
  /** False after a collision, a lost answer or a power cycle. */
  readonly isSound: boolean;
  readonly rts: boolean;
}

/** How many steps may have passed before DCD shows a signal. */
export function lateStepsOf(dwellMs: number): number {
  return Math.ceil(LATEST_DCD_MS / dwellMs);
}

export function planRun(
  { port }: OptoExchange,
  receiver: Receiver,
  channels: readonly Tuned[],
  { rts, querySteps }: Pick<StrobePlan, "rts" | "querySteps">,
): StrobePlan {
  const frames = encodeNextFrames(receiver.address, channels);
  const status = READ_STATUS[receiver.state.model];
  return {
    frames,
    frameLength: frames.length / channels.length,
    byteMs: port.wireMs(1),
    dwellMs: receiver.state.settlingMs,
    rts,
    querySteps,
    query: encodeCommand(receiver.address, status),
    answerMs: receiver.session.turnaroundMs + port.wireMs(status.answerLength) + ANSWER_MARGIN_MS,
  };
}

export interface Supervision {
  readonly plan: StrobePlan;
  readonly run: StrobeRun;
  /** True where the run writes past the transport, so that the trace has not seen its bytes. */
  readonly isDirect: boolean;
  readonly mustYield: () => boolean;
}

/** Reads the bus while a run writes to it, and stops the run when there is a reason to. */
export async function supervise(
  exchange: OptoExchange,
  receiver: Receiver,
  { plan, run, isDirect, mustYield }: Supervision,
): Promise<RunOutcome> {
  const { port, clock } = exchange;
  const audit = new EchoAudit(plan, receiver);
  const lateSteps = lateStepsOf(plan.dwellMs);
  const catchUp = (): void => {
    if (isDirect) for (const bytes of audit.takeSent(run.progress())) port.traceSent(bytes);
    for (const frame of exchange.takeUnread()) audit.onFrame(frame);
  };
  const isMissed = (steps: number): boolean => steps > (audit.openStep ?? Infinity) + lateSteps;

  const timer = new Timer(clock);
  const check = (): void => {
    catchUp();
    const progress = run.progress();
    const isInTrouble = audit.isBroken || audit.isOverdue(progress) || !port.transport;
    if (isInTrouble || isMissed(progress.steps) || mustYield()) run.stop();
    else timer.start(CHECK_EVERY_MS, check);
  };
  timer.start(CHECK_EVERY_MS, check);
  const readAtOnce = port.transport?.gatherReads?.(CHECK_EVERY_MS);
  const result = await run.result.finally(() => {
    timer.stop();
    readAtOnce?.();
  });

  const progress = run.progress();
  const deadline = clock.now() + result.busyMs + port.allowanceMs + ANSWER_MS;
  catchUp();
  if (!receiver.session.echoes || audit.isBroken) await exchange.sleep(result.busyMs);
  while (!audit.isComplete(progress) && !audit.isBroken) {
    const frame = await exchange.poll(deadline - clock.now());
    if (frame) audit.onFrame(frame);
    if (!frame || clock.now() > deadline + ANSWER_MS) break;
  }
  const isSound = audit.isComplete(progress);
  if (!isSound) receiver.session.markOutOfStep(exchange, receiver.address);
  const found = findings(result, progress.steps, audit.openStep, lateSteps);
  const sound = audit.provenSteps(progress);
  return {
    ...(sound < found.clear ? { clear: sound, suspects: 0 } : found),
    isSound,
    rts: result.rts,
  };
}

function findings(
  { carrier }: StrobeResult,
  steps: number,
  openStep: number | undefined,
  lateSteps: number,
): Pick<RunOutcome, "clear" | "suspects" | "sign"> {
  // DCD may belong to any of the last few channels, and they are checked oldest first.
  const clear = carrier ? Math.max(steps - 1 - lateSteps, 0) : steps;
  if (openStep !== undefined && openStep < clear) {
    const isMissed = steps > openStep + lateSteps;
    return { clear: openStep, suspects: 1, ...(isMissed && { sign: "status" }) };
  }
  return carrier ? { clear, suspects: steps - clear, sign: "carrier" } : { clear, suspects: 0 };
}
