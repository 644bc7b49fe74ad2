import type { Cancel } from "../../core/clock";
import type { Tuned } from "../codec/fields";
import { BROADCAST, formatAddress, type OptoSwitch } from "../values";
import type { Scan } from "./scan";

/** What a command from outside a scan has changed. */
export type Change = "tuning" | "transfer" | "local" | OptoSwitch;

function whyUndone({ machine, list, parts }: Scan, change: Change): string | false {
  const searchSwitch = list.hasRanges && "sets the search switches as its ranges need them.";
  const reasons: Record<Change, string | false> = {
    tuning: !machine.isHeld && "tunes on. To stay there, hold the scan.",
    transfer: "tunes on. To stay on a frequency, hold the scan.",
    local: "takes REMOTE control again. Stop the scan first.",
    speaker:
      machine.mutes && "mutes the speaker between its hits, for its tones or its least signal.",
    tape: parts.settings.tape && "runs the tape during its hits.",
    searchMode: searchSwitch,
    searchWindow: searchSwitch,
  };
  return reasons[change];
}

function reaches(address: number, own: number): boolean {
  return address === own || address === BROADCAST;
}

/** The scans on one bus, and what other commands mean to them. */
export class RunningScans {
  /** The latest scan at each address. */
  readonly byAddress = new Map<number, Scan>();

  private readonly holdListeners = new Set<(address: number, tuned: Partial<Tuned>) => void>();

  /** Tells a scan that is still loading its list of each tuning that is to hold it. */
  onHold(own: number, listener: (tuned: Partial<Tuned>) => void): Cancel {
    const hear = (address: number, tuned: Partial<Tuned>): void => {
      if (reaches(address, own)) listener(tuned);
    };
    this.holdListeners.add(hear);
    return () => void this.holdListeners.delete(hear);
  }

  /** The scans that a command to this address reaches. */
  at(address: number): Scan[] {
    return [...this.byAddress]
      .filter(([own, { state }]) => state !== "stopped" && reaches(address, own))
      .map(([, scan]) => scan);
  }

  /** With `holds`, or if they are held already, the scans stay where the receiver was tuned. */
  followTuning(address: number, tuned: Partial<Tuned>, holds: boolean): void {
    if (holds) for (const hear of this.holdListeners) hear(address, tuned);
    for (const scan of this.at(address)) {
      scan.machine.followTuning(tuned, holds);
      scan.refresh();
    }
  }

  /** A warning, if a scan will undo the change. */
  warningFor(address: number, change: Change): string | undefined {
    for (const scan of this.at(address)) {
      const reason = whyUndone(scan, change);
      const at = formatAddress(scan.parts.receiver.address);
      if (reason) return `A scan will undo this. The scan on the receiver at ${at} ${reason}`;
    }
    return undefined;
  }
}
