import type { OptoStatus } from "../../lib/opto";
import { statusNode, words } from "../framework";
import { address, atAddress } from "./address";
import { connection } from "./connection";
import { describeTuned } from "./summary";

function summary({ frequency, mode, squelchOpen, signalDbm }: OptoStatus): string {
  const channel = frequency === null ? "LOCAL" : describeTuned({ frequency, mode });
  return `${channel}, ${squelchOpen ? `${signalDbm} dBm` : "quiet"}`;
}

export const status = statusNode({
  type: "opto-status",
  connection,
  fields: { address },
  label: (form) => words("scanner status", atAddress(form)),
  read: ({ address }, { driver, signal }) => driver.readStatus({ address, signal }),
  summary,
  // The level is ignored while the squelch is closed, since noise wanders. The three "received"
  // bits are ignored because each reading clears them.
  significant: (status) => ({
    ...status,
    signalDbm: status.squelchOpen && status.signalDbm,
    frequencyReceived: null,
    modeReceived: null,
    nextReceived: null,
  }),
});
