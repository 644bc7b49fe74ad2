import type { Clock } from "../core/clock";
import type { TaitFrame } from "./codec/frames";
import type { Announcer, TaitSdmOrigin } from "./events";
import { isFrom } from "./positions/identity";
import type { Report } from "./positions/position";

/** How long after a report its RING may come, and how long after a RING its report is read. */
const PAIRED_WITHIN_MS = { ring: 1000, report: 6000 };

function mayBeSameSender(caller: string | null, report: Report): boolean {
  return caller === null || isFrom(caller, report, null) !== false;
}

/**
 * Raises `emergency` for each emergency RING. A position report may tell of the same emergency
 * again, before or after its RING, and the two must make one event. In doubt they make two.
 */
export class Emergencies {
  /** The last emergency RING for an SDM, until an SDM is read. */
  private ring: { readonly from: string | null; readonly at: number } | undefined;
  /** The last emergency report that had no RING, until another SDM is announced. */
  private report: { readonly report: Report; readonly at: number } | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly events: Announcer,
  ) {}

  onFrame(frame: TaitFrame): void {
    if (frame.kind === "sdm" && frame.text === "") this.ring = undefined;
    const isData = frame.kind === "progress" && frame.progress.type === "data-received";
    if (isData) this.report = undefined;
    if (frame.kind !== "ring") return;
    const { type, emergency, from } = frame.call;
    if (type === "sdm" && this.takeReportOf(from)) return;
    if (!emergency) return;
    if (type === "sdm") this.ring = { from, at: this.clock.now() };
    this.events.emit("emergency", { source: "call", active: true, from });
  }

  /** Notes an SDM that was just read, and returns whether a RING has raised its emergency. */
  onSdm(origin: TaitSdmOrigin, report: Report | undefined): boolean {
    const { ring } = this;
    const at = this.clock.now();
    this.ring = this.report = undefined;
    if (origin.emergency || !report?.emergency) return origin.emergency;
    // The origin leaves out a RING that is not certain to be this SDM's.
    if (ring && at - ring.at < PAIRED_WITHIN_MS.report && mayBeSameSender(ring.from, report)) {
      return true;
    }
    if (origin.from === null) this.report = { report, at };
    return false;
  }

  private takeReportOf(caller: string | null): boolean {
    const last = this.report;
    this.report = undefined;
    if (!last || this.clock.now() - last.at >= PAIRED_WITHIN_MS.ring) return false;
    return mayBeSameSender(caller, last.report);
  }
}
