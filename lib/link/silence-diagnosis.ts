import type { Port } from "./transports";

const MOST_BYTES = 256;

function keep(kept: number[], bytes: Uint8Array): void {
  if (kept.length < MOST_BYTES) kept.push(...bytes.subarray(0, MOST_BYTES - kept.length));
}

/** Guesses from the bytes of a failed attempt to connect why the device did not answer. */
export class SilenceDiagnosis {
  private sent: number[] = [];
  private received: number[] = [];

  restart(): void {
    this.sent = [];
    this.received = [];
  }

  noteSent(bytes: Uint8Array): void {
    keep(this.sent, bytes);
  }

  noteReceived(bytes: Uint8Array): void {
    keep(this.received, bytes);
  }

  explain(device: string, port: Port, baud: number): string {
    const silent = `The ${device} does not answer on ${port.name}`;
    const checks = `Check its power, its cable, and that it is set to ${baud} baud.`;
    // A socket is closed after each failed attempt, so an answer that is very late is never seen.
    const delay = port.isNetwork ? " On a slow network, raise Network delay (networkDelayMs)." : "";
    const power = port.linesOff
      ? ` If the interface takes its power from ${port.linesOff}, set that to on.`
      : "";
    if (this.received.length === 0) return `${silent}. ${checks}${power}${delay}`;
    if (this.received.every((byte, index) => byte === this.sent[index])) {
      return `${silent}: only our own bytes come back. ${checks}`;
    }
    return (
      `${silent}: bytes arrive but make no sense. The baud rate (${baud}) is probably wrong, ` +
      `or this is another device.`
    );
  }
}
