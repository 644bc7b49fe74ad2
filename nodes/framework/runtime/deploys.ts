import type { Cancel } from "../../../lib/core/clock";
import type { Red } from "./red";

type Begin = () => Cancel;

/** One pair of listeners serves all nodes, and outlasts those that the deploy closes. */
export class Deploys {
  private readonly watchers = new Set<Begin>();
  private readonly ends: Cancel[] = [];
  private areFlowsRunning = false;

  constructor(events: Red["events"]) {
    events.on("flows:stopping", () => {
      this.areFlowsRunning = false;
      this.ends.push(...Array.from(this.watchers, (begin) => begin()));
    });
    events.on("flows:started", () => {
      this.areFlowsRunning = true;
      this.ends.splice(0).forEach((end) => end());
    });
  }

  watch(begin: Begin): Cancel {
    this.watchers.add(begin);
    return () => void this.watchers.delete(begin);
  }

  /** Acts at once or, during a start or a deploy, when all nodes have started. */
  whenFlowsRun(action: () => void): void {
    if (this.areFlowsRunning) action();
    else this.ends.push(action);
  }
}

const known = new WeakMap<Red["events"], Deploys>();

export function deploysOf({ events }: Red): Deploys {
  const deploys = known.get(events) ?? new Deploys(events);
  known.set(events, deploys);
  return deploys;
}
