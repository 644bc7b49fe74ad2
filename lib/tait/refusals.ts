import { hasCode, RadioError } from "../core/errors";
import { describeCommand } from "./codec/describe";
import type { TaitErrorReport } from "./codec/replies";

const DAMAGED = "The command was damaged on its way. Check the cable and the baud rate.";

const ADVICE: Record<TaitErrorReport["type"], string> = {
  "unsupported-command": "This radio's CCDI version does not have the command.",
  "parameter-error": "A value is out of range, such as a channel that is not programmed.",
  "command-error": "Check that the feature is enabled in the radio's programming.",
  "not-ready": "The radio stayed busy. Try again later.",
  "checksum-error": DAMAGED,
  "invalid-terminator": DAMAGED,
  "communication-failure": DAMAGED,
  "system-error": "Have the radio serviced.",
  unknown: "The manual does not list this error.",
};

/** The radio could not read what it was sent, so the error says nothing about the command. */
export function isLineError({ type }: TaitErrorReport): boolean {
  return ADVICE[type] === DAMAGED;
}

/** An ERROR message in answer to a command. */
export class Refusal extends RadioError {
  constructor(
    what: string,
    readonly report: TaitErrorReport,
    advice: string = ADVICE[report.type],
  ) {
    const reason = `${report.type.replace("-", " ")} (${report.code.slice(1)})`;
    super(
      report.type === "unsupported-command" ? "UNSUPPORTED" : "REJECTED",
      `The Tait TM8100 refused "${what}": ${reason}. ${advice}`,
    );
  }
}

/** The refusal of a command, with advice that suits that command and the radio's state. */
export function refusalOf(
  command: string,
  report: TaitErrorReport,
  isInEmergency: boolean,
): Refusal {
  const advise = (advice?: string): Refusal =>
    new Refusal(describeCommand(command), report, advice);
  if (report.type === "not-ready" && isInEmergency) {
    return advise("The radio is in emergency mode, which the command cancel-call ends.");
  }
  // Emergency mode is not known if it began before the connection did.
  if (report.type === "not-ready" && command.startsWith("g")) {
    return advise("The radio stayed busy, or is in emergency mode, where it keeps its channel.");
  }
  if (report.type === "parameter-error" && /^f02\d\d$/.test(command)) {
    return advise("Firmware before 2.06 takes only the volumes 0 to 9.");
  }
  if (report.type === "parameter-error" && /^g\d{6}$/.test(command)) {
    return advise("The zone or the channel is not programmed. A TM8100 has no zones.");
  }
  return advise();
}

/** The radio has answered in CCR mode, where it takes no CCDI command. */
export class InCcrMode extends RadioError {
  constructor() {
    super(
      "UNSUPPORTED",
      "The Tait TM8100 is in CCR mode, where it takes no CCDI commands. Send the tait-control " +
        "command leave-ccr, which restarts it.",
    );
  }
}

export function txInhibited(): RadioError {
  return new RadioError(
    "REJECTED",
    "The Tait TM8100 reports Tx inhibited, so nothing went on the air. The channel may be busy " +
      "or receive-only, or the radio stunned.",
  );
}

/** Whether a failure shows that nothing was transmitted. A damaged exchange leaves that open. */
export function wasNotCarriedOut(error: unknown): boolean {
  const isDamaged = error instanceof Refusal && isLineError(error.report);
  return hasCode(error, "REJECTED", "UNSUPPORTED") && !isDamaged;
}
