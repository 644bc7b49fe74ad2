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

/** The scans on one bus, and what other commands mean to them. */
export class RunningScans {
  /** The latest scan at each address. */
  readonly byAddress = new Map<number, Scan>();

  /** The scans that a command to this address reaches. */
  at(address: number): Scan[] {
    return [...this.byAddress]
      .filter(([own, { state }]) => state !== "stopped" && [own, BROADCAST].includes(address))
      .map(([, scan]) => scan);
  }

  /** With `holds`, or if they are held already, the scans stay where the receiver was tuned. */
  followTuning(address: number, tuned: Partial<Tuned>, holds: boolean): void {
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
