import { messageOf } from "../core/errors";
import { StateFile } from "../link/state-file";
import { DEVICE } from "./errors";

/** What forbids transmitting, and must still do so after a deploy or a restart. */
export interface Handover {
  /** Whether the transmitter was switched off by command. */
  readonly switchedOff?: true | undefined;
  /** Why the transmitter's frequency cannot be trusted, in words that can follow "because". */
  readonly doubt?: string | undefined;
}

const VERSION = 1;
const UNREADABLE: Handover = {
  switchedOff: true,
  doubt: "the connection's state file could not be read",
};

/** The handover in a file. Without a file it lasts as long as the driver. */
export class SavedState {
  private handover: Handover = {};
  private hasWarned = false;
  private readonly file: StateFile | undefined;

  constructor(
    private readonly path: string | undefined,
    private readonly warn: (message: string) => void,
  ) {
    if (path === undefined) return;
    this.file = new StateFile(path, VERSION);
    try {
      const { switchedOff, doubt } = this.file.read();
      this.handover = {
        switchedOff: switchedOff ? true : undefined,
        doubt: doubt ? (typeof doubt === "string" ? doubt : UNREADABLE.doubt) : undefined,
      };
    } catch (error) {
      // The file exists only while something forbids transmitting, so all of it is assumed.
      this.handover = UNREADABLE;
      const advice = `Tune the ${DEVICE} and send "transmitter on" before keying it.`;
      // The warning waits a turn, since nothing listens yet while the driver is being built.
      queueMicrotask(() => warn(`Cannot read ${path} (${messageOf(error)}). ${advice}`));
    }
  }

  get current(): Handover {
    return this.handover;
  }

  /** A full disk must not stop a tuning, so a failure is a warning. */
  save(change: Handover): void {
    this.handover = { ...this.handover, ...change };
    try {
      this.file?.write(this.handover);
    } catch (error) {
      const risk = `a restart may change whether the ${DEVICE} can be keyed`;
      if (!this.hasWarned) this.warn(`Cannot write ${this.path}, so ${risk}: ${messageOf(error)}`);
      this.hasWarned = true;
    }
  }
}
