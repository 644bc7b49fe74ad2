import type { Cancel } from "../../../lib/core/clock";
import type { Red } from "./red";

type Begin = () => Cancel;

const watchersOf = new WeakMap<Red["events"], Set<Begin>>();

/** One pair of listeners serves all nodes, and outlasts those that the deploy closes. */
function listen(events: Red["events"]): Set<Begin> {
  const watchers = new Set<Begin>();
  const ends: Cancel[] = [];
  events.on("flows:stopping", () => ends.push(...Array.from(watchers, (begin) => begin())));
  events.on("flows:started", () => ends.splice(0).forEach((end) => end()));
  watchersOf.set(events, watchers);
  return watchers;
}

export function watchDeploys({ events }: Red, begin: Begin): Cancel {
  const watchers = watchersOf.get(events) ?? listen(events);
  watchers.add(begin);
  return () => void watchers.delete(begin);
}
