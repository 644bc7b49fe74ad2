import { RadioError } from "../core/errors";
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
  ) {
    const reason = `${report.type.replace("-", " ")} (${report.code.slice(1)})`;
    super(
      report.type === "unsupported-command" ? "UNSUPPORTED" : "REJECTED",
      `The Tait TM8100 refused "${what}": ${reason}. ${ADVICE[report.type]}`,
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
