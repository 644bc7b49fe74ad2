// Turns what a check has recorded into the parts of its report.
import { toHex } from "../core/line";
import type { Attempt } from "./attempt";
import type { DeviceCheck } from "./device-check";
import type { Adapter } from "./environment";
import { maskIdentity, maskQuotations, TextMask } from "./masking";
import type { Report, ReportAttempt, ReportFrame } from "./report";
import type { RecordedFrame } from "./trace";

/** A port that leads to other equipment can give frames without end. */
const MOST_FRAMES_OF_A_FAILURE = 300;

export function rounded(ms: number): number {
  return Math.round(ms * 10) / 10;
}

/** How long each answer took to begin. An echo of the question is no answer. */
export function answerTimes({ trace, settings }: Attempt, device: DeviceCheck): number[] {
  const characterMs = (device.bitsPerCharacter * 1000) / settings.baud;
  return trace.turns.flatMap(({ question, answers }) => {
    const answer = answers.find(({ bytes }) => !bytes.equals(question.bytes));
    if (!answer) return [];
    const wireMs = (question.bytes.length + answer.bytes.length) * characterMs;
    return Math.max(answer.ms - question.ms - wireMs, 0);
  });
}

export function spreadOf(times: readonly number[]): Report["timings"]["answerMs"] {
  const sorted = times.map(rounded).sort((a, b) => a - b);
  const at = (share: number): number => sorted[Math.floor(share * (sorted.length - 1))] ?? 0;
  if (sorted.length === 0) return null;
  return { count: sorted.length, least: at(0), median: at(0.5), most: at(1) };
}

function stepsOf(frames: readonly RecordedFrame[]): ReportAttempt["steps"] {
  const steps: { step: string; frames: ReportFrame[] }[] = [];
  for (const { step, ms, direction, bytes, meaning } of frames) {
    if (steps.at(-1)?.step !== step) steps.push({ step, frames: [] });
    steps.at(-1)?.frames.push({ ms: rounded(ms), [direction]: toHex(bytes), meaning });
  }
  return steps;
}

/** Gives the trace of a report, with each received frame as `show` makes it. */
export function traceOf(
  attempts: readonly Attempt[],
  show: (frame: RecordedFrame, isConnected: boolean) => RecordedFrame,
): ReportAttempt[] {
  return attempts.map(({ settings, reason, trace: { frames } }) => {
    const connected = reason === undefined;
    const shown = frames
      .map((frame) => (frame.direction === "sent" ? frame : show(frame, connected)))
      .slice(0, connected ? undefined : MOST_FRAMES_OF_A_FAILURE);
    const framesLeftOut = frames.length - shown.length || undefined;
    return { settings, connected, reason, framesLeftOut, steps: stepsOf(shown) };
  });
}

function maskAdapter(adapter: Adapter, mask: TextMask): Adapter {
  const { port, device, serialNumber } = adapter;
  if (device !== undefined) mask.addPort(device);
  return {
    ...adapter,
    port: mask.text(port),
    device: device && mask.text(device),
    serialNumber: serialNumber && maskIdentity(serialNumber),
  };
}

/** The report without messages, identities, host names and paths. */
export function maskReport(
  report: Report,
  attempts: readonly Attempt[],
  device: DeviceCheck,
): Report {
  const mask = new TextMask(report.adapter.port);
  let hasHiddenFailure = false;
  const trace = traceOf(attempts, (frame, isConnected) => {
    const masked = device.mask(frame, isConnected);
    if (masked) mask.addFrame(masked);
    hasHiddenFailure ||= masked !== undefined && !isConnected;
    return masked ? { ...frame, bytes: masked.bytes, meaning: masked.meaning } : frame;
  });
  const adapter = maskAdapter(report.adapter, mask);
  const maskReason = (text: string): string =>
    mask.text(hasHiddenFailure ? maskQuotations(text) : text);
  return {
    ...report,
    masked: true,
    summary: maskReason(report.summary),
    versions: { ...report.versions, firmware: mask.value(report.versions.firmware) },
    adapter,
    readings: report.readings.map(({ value, error, ...reading }) => ({
      ...reading,
      value: mask.value(value),
      error: error && { code: error.code, message: mask.text(error.message) },
    })),
    // A warning of a lost SDM quotes its text.
    warnings: report.warnings.map((warning) => mask.text(maskQuotations(warning))),
    trace: trace.map((each) => ({ ...each, reason: each.reason && maskReason(each.reason) })),
  };
}
