import type { TaitAirPoll } from "./air";
import type { Board } from "./board";
import type { Fix } from "./gps";
import { report, sentence, SENTENCES } from "./position-forms";
import type { SdmContent, SdmService } from "./sdm";
import type { ReportOptions } from "./values";

/** Only the binary report has an emergency bit, so the other forms ring with that priority. */
export function reportSdm(fix: Fix, identity: string, options: ReportOptions): SdmContent {
  const isBinaryReport = options.form === "avl";
  const emergency = options.emergency && !isBinaryReport;
  return { data: report(fix, identity, options), isBinaryReport, emergency };
}

/** Sends the radio's position, when it is told to or polled. */
export class PositionService {
  constructor(
    private readonly board: Board,
    private readonly sdms: SdmService,
    private readonly isInEmergency: () => boolean,
  ) {}

  /** Returns whether the radio may transmit it. */
  report(to: string, options: ReportOptions): boolean {
    const { gps, programming } = this.board;
    return this.sdms.sendOwn(to, reportSdm(gps.fix, programming.identity, options));
  }

  /** The answer follows the poll's receipt. No figure is published for its delay. */
  answer({ replyTo, sentence: asked }: TaitAirPoll): void {
    const { board } = this;
    const name = SENTENCES.find((each) => each === asked);
    board.after(board.programming.acknowledgeDelayMs, () => {
      if (name) this.sdms.sendOwn(replyTo, { data: sentence(board.gps.fix, name) });
      if (asked === undefined)
        this.report(replyTo, { form: "avl", emergency: this.isInEmergency() });
    });
  }
}
