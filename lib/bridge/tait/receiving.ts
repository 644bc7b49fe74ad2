import type { Cancel } from "../../core/clock";
import { RadioError } from "../../core/errors";
import type { TaitSdm } from "../../tait";
import type { HomeAssistant } from "../home-assistant";
import { type Alert, followAlerts, takeKeptAlerts } from "./alerts";
import type { Setup } from "./options";
import { type Emergency, emergencyOf, identityOf, receivedOf } from "./payloads";
import type { Topics } from "./topics";

export interface ReceivingParts {
  readonly setup: Setup;
  readonly directory: string;
  readonly topics: Topics;
  readonly homeAssistant: HomeAssistant | undefined;
  readonly publish: (topic: string, payload: object, retain?: boolean) => Promise<void>;
  readonly retain: (topic: string, payload: object) => void;
  readonly onFault: (error: RadioError) => void;
}

/** Publishes what the radio hears and how it is connected, until the returned function is called. */
export function followRadio(parts: ReceivingParts): Cancel {
  const { setup, topics, homeAssistant, publish, retain, onFault } = parts;
  const { driver } = setup;

  const announce = (emergency: Emergency): void => {
    void publish(topics.emergency, emergency);
    homeAssistant?.onEmergency(emergency);
  };
  const onAlert = (alert: Alert): void =>
    "loss" in alert ? onFault(new RadioError("PROTOCOL", alert.loss)) : announce(alert.emergency);

  const onSdm = (sdm: TaitSdm): void => {
    const received = receivedOf(sdm);
    const { position, receivedAt } = sdm;
    driver.keepSdmUntil(sdm.id, publish(topics.received, received));
    if (sdm.emergency) announce(emergencyOf(sdm));
    homeAssistant?.onSdm(received);
    // A report without a fix must not replace the last place that is known.
    if (!position || position.latitude === null || position.longitude === null) return;
    const identity = identityOf(sdm);
    homeAssistant?.onPosition(identity);
    void publish(`${topics.position}/${identity}`, { ...position, identity, receivedAt }, true);
  };

  retain(topics.connection, driver.state);
  takeKeptAlerts(parts.directory).forEach(onAlert);
  const stops = [
    driver.on("state", (state) => state.status !== "closed" && retain(topics.connection, state)),
    followAlerts(setup, onAlert),
    driver.on("sdm", onSdm),
  ];
  return () => stops.forEach((stop) => stop());
}
