import type { Clock } from "../core/clock";
import type { Link } from "../link/link";
import type { TaitFrame } from "./codec/frames";
import type { Announcer } from "./events";
import type { Setup } from "./options";
import type { TaitState } from "./state";
import type { SavedState } from "./saved-state";
import type { TaitSession } from "./session";
import type { TxInhibitWatch } from "./tx-inhibit-watch";

/** What the parts of one driver share. */
export interface Context {
  readonly setup: Setup;
  readonly link: Link<TaitFrame>;
  readonly clock: Clock;
  readonly events: Announcer;
  readonly saved: SavedState;
  readonly transactions: TaitSession;
  readonly transmissions: TxInhibitWatch;
  readonly radio: TaitState;
}
