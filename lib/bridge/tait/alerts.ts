// Emergency calls and lost SDMs. The driver tells of them only once, and keeps nothing.
import { randomUUID } from "node:crypto";
import type { Cancel } from "../../core/clock";
import { Leftovers } from "../../outbox/leftovers";
import type { Setup } from "./options";
import type { Emergency } from "./payloads";

export type Alert = { readonly emergency: Emergency } | { readonly loss: string };

const leftovers = new Leftovers<() => Alert[]>();

export function followAlerts({ driver, clock }: Setup, onAlert: (alert: Alert) => void): Cancel {
  const raise = (source: Emergency["source"], from: string | null, active = true): void => {
    const time = clock.date().toISOString();
    onAlert({ emergency: { id: randomUUID(), source, active, from, time } });
  };
  const stops = [
    // An emergency SDM is announced with its text, or when that turns out to be lost.
    driver.on("call", (call) => call.emergency && call.type !== "sdm" && raise("call", call.from)),
    driver.on(
      "emergency",
      ({ source, active }) => source === "mode" && raise(source, null, active),
    ),
    driver.on("sdm-lost", ({ reason, emergency, from }) => {
      if (emergency) raise("sdm", from);
      onAlert({ loss: reason });
    }),
  ];
  return () => stops.forEach((stop) => stop());
}

/** Listens on behalf of the next bridge on this folder, since the radio stays open in a deploy. */
export function keepAlerts(setup: Setup, directory: string, onLost: (text: string) => void): void {
  const alerts: Alert[] = [];
  const stop = followAlerts(setup, (alert) => alerts.push(alert));
  const take = (): Alert[] => {
    stop();
    return alerts;
  };
  leftovers.leave(directory, take, () => {
    for (const alert of take()) onLost(`No bridge was there to publish ${JSON.stringify(alert)}`);
  });
}

export function takeKeptAlerts(directory: string): Alert[] {
  return leftovers.take(directory)?.() ?? [];
}
