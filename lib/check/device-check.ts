import type { Driver } from "../link/driver";
import type { ConnectionOptions } from "../link/options";
import type { Findings, InferredPoint } from "./inferred";
import type { Mask } from "./masking";
import type { CheckSettings } from "./settings";
import type { RecordedFrame, Trace } from "./trace";

/** Takes one reading and records it under its name. A reading that fails gives undefined. */
export type Take = <T>(name: string, read: () => Promise<T>) => Promise<T | undefined>;

/** What the search for the rate and the check must know of one kind of device. */
export interface DeviceCheck<D extends Driver = Driver> {
  readonly title: string;
  /** All of its rates, in the order in which they are tried. */
  readonly rates: readonly number[];
  /** Its protocols in the order in which they are tried, where it has several. */
  readonly protocols?: readonly NonNullable<CheckSettings["protocol"]>[];
  readonly isReceiver?: boolean;
  readonly bitsPerCharacter: number;
  /** What connecting and reading do to the device, in sentences for the user. */
  readonly effects: readonly string[];
  /** What the user must rule out before any question is sent, as the driver cannot see it. */
  readonly caution?: string;

  open(options: ConnectionOptions & CheckSettings & { readonly stateFile?: string | undefined }): D;
  /** Says why nothing more may be sent. It is asked before the first write and at each frame. */
  danger?(driver: D, frames: readonly RecordedFrame[]): string | undefined;
  /** Whether a device at this rate could have been missed by the questions that were sent. */
  hasMoreToAsk?(frames: readonly RecordedFrame[], settings: CheckSettings): boolean;
  /** Whether the frames of a failed attempt show that the device speaks that attempt's protocol. */
  showsProtocol?(trace: Trace): boolean;
  /** Takes every reading that neither transmits, changes a setting nor removes what it reads. */
  read(driver: D, take: Take, settings: CheckSettings): Promise<void>;
  /** Picks the firmware's versions from the readings. */
  firmware(findings: Findings): Record<string, unknown>;
  inferred(findings: Findings): InferredPoint[];
  /** Hides what is private in a received frame, and keeps its length. */
  readonly mask: Mask;
}

/** The usual rate first, and then the others by their distance from it. */
export function nearestFirst(rates: readonly number[], usual: number): number[] {
  const distance = (rate: number): number => Math.max(rate / usual, usual / rate);
  return [...rates].sort((a, b) => distance(a) - distance(b) || b - a);
}
