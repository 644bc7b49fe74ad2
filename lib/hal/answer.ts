import { RadioError } from "../core/errors";
import { compact } from "./codec/fields";
import type { HalFrame } from "./codec/frames";
import type { HalChannels, HalChannelStatus } from "./codec/status";

const MOST_LINES = 1000;

/** What has come back to one command line. */
export class Answer {
  /** The other units whose status came instead. */
  readonly otherUnits = new Set<number>();

  private frames: HalFrame[] = [];
  private readonly statuses: HalChannelStatus[] = [];
  private readonly statusesDue: number;

  constructor(
    private readonly unit: number,
    readonly question: string,
    isOpenEnded: boolean = false,
  ) {
    this.statusesDue = isOpenEnded ? Infinity : (question.match(/G(?!\d)/g)?.length ?? 0);
  }

  get isComplete(): boolean {
    return this.statuses.length >= this.statusesDue;
  }

  /** Whether nothing has come but an echo, which proves nothing: any unit may have sent it. */
  get isSilent(): boolean {
    return this.frames.length === 0;
  }

  /** The lines of text before the closing status. */
  get lines(): string[] {
    const closing = this.frames.findLast((frame) => frame.kind === "status");
    const end = closing ? this.frames.lastIndexOf(closing) + 1 - closing.lineCount : Infinity;
    return this.frames.slice(0, Math.max(end, 0)).map(({ text }) => text);
  }

  get status(): HalChannelStatus | undefined {
    return this.statuses.at(-1);
  }

  /** Whether the closing status came in the long format. */
  get isLong(): boolean {
    return this.frames.findLast((frame) => frame.kind === "status")?.lineCount !== 1;
  }

  get channels(): HalChannels | undefined {
    const demodulator = this.statuses.findLast((status) => status.channel === "demodulator");
    const modulator = this.statuses.findLast((status) => status.channel === "modulator");
    return demodulator && modulator && { demodulator, modulator };
  }

  add(frame: HalFrame): void {
    const text = compact(frame.text);
    if (this.isSilent && frame.kind === "text" && this.question.includes(text)) return;
    if (this.frames.length < MOST_LINES) this.frames.push(frame);
    if (frame.kind !== "status") return;

    const { status } = frame;
    if (status.unit === this.unit) this.statuses.push(status);
    else {
      this.otherUnits.add(status.unit);
      // The frames before a status come from the same unit, so they are not part of our answer.
      this.frames = [];
    }
  }

  /** Fails with the modem's own errors, or when the answer is damaged. */
  interpret<T>(read: (answer: Answer) => T | undefined, harmlessError?: string): T {
    const errors = this.frames
      .filter((frame) => frame.kind === "error")
      .filter(({ code }) => code !== harmlessError);
    if (errors.length > 0) throw refusal(this.unit, this.question, errors);
    const hasEnded = this.isComplete || (this.statusesDue === Infinity && this.status);
    const result = hasEnded ? read(this) : undefined;
    if (result === undefined) throw garbled(this.unit);
    return result;
  }
}

export function refusal(
  unit: number,
  commandLine: string,
  errors: readonly { code: string; reason: string }[],
): RadioError {
  const reasons = new Set(errors.map(({ code, reason }) => `error ${code} (${reason})`));
  const message = `ST-8000A unit ${unit} answered ${commandLine} with ${[...reasons].join(" and ")}.`;
  return new RadioError("REJECTED", message);
}

export function garbled(unit: number): RadioError {
  return new RadioError(
    "PROTOCOL",
    `The answer of ST-8000A unit ${unit} made no sense, so the outcome is unknown. ` +
      `Check the cable for noise, and that no two modems have the same address.`,
  );
}

export function notShown(unit: number, fields: readonly string[]): RadioError {
  return new RadioError(
    "PROTOCOL",
    `The status of ST-8000A unit ${unit} does not show ${fields.join(", ")} in a known form, ` +
      `so the outcome is unknown. Record its answer with radio-trace.`,
  );
}
