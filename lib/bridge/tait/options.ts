import { type Clock, systemClock } from "../../core/clock";
import { invalidInput } from "../../core/errors";
import { parseBoolean, parseText, quote, refuseMissing } from "../../core/values";
import { TaitDriver } from "../../tait";
import { parseLeadIn, TAIT_DEFAULTS } from "../../tait/values";
import type { PublisherOptions } from "../publisher/publisher";
import { BRIDGE_DEFAULTS, parseBridgeNumber, parsePrefix } from "../values";

/** What a `TaitBridge` is opened with. */
export interface TaitBridgeOptions extends PublisherOptions {
  /** The radio. The bridge does not close it. Required. */
  readonly driver: TaitDriver;
  /** What its topics begin with. Each bridge on a broker needs its own. Default: `radio/base`. */
  readonly prefix?: string | undefined;
  /** Names it to a second bridge, and in Home Assistant. Default: the prefix. */
  readonly name?: string | undefined;
  /** With false, each request is refused with a report. Default: true. */
  readonly allowSend?: boolean | undefined;
  /** A request that is not transmitted this long after its arrival fails. Default: 900. */
  readonly maxAgeSeconds?: number | undefined;
  /** Further requests wait for their turn. Default: 20. */
  readonly maxPerMinute?: number | undefined;
  /** Waits for each SDM's receipt. With false, a report's delivery is `sent`. Default: true. */
  readonly waitForAck?: boolean | undefined;
  /** How long the carrier is on before the data, from 100 to 5100 in steps of 20. Default: 100. */
  readonly leadInMs?: number | undefined;
  /** Announces the radio to Home Assistant. Default: false. */
  readonly homeAssistant?: boolean | undefined;
  /** Home Assistant's discovery prefix. Default: `homeassistant`. */
  readonly discoveryPrefix?: string | undefined;
  /** How many units get a tracker in Home Assistant. Default: 50. */
  readonly maxTrackers?: number | undefined;
}

/** The options after checking, with their defaults filled in. */
export type Setup = {
  readonly [Name in Exclude<keyof TaitBridgeOptions, keyof PublisherOptions>]-?: NonNullable<
    TaitBridgeOptions[Name]
  >;
} & { readonly clock: Clock };

export function parseSetup(options: TaitBridgeOptions): Setup {
  refuseMissing(options, "options", "an object with a driver, a broker and a directory");
  if (!(options.driver instanceof TaitDriver)) {
    throw invalidInput(`driver must be a TaitDriver, not ${quote(options.driver)}`);
  }
  const given = (name: keyof typeof BRIDGE_DEFAULTS): unknown =>
    options[name] ?? BRIDGE_DEFAULTS[name];
  const prefix = parsePrefix(given("prefix"));
  return {
    driver: options.driver,
    clock: options.clock ?? systemClock,
    prefix,
    name: parseText(options.name || prefix, "name"),
    allowSend: parseBoolean(given("allowSend"), "allowSend"),
    maxAgeSeconds: parseBridgeNumber(options.maxAgeSeconds, "maxAgeSeconds"),
    maxPerMinute: parseBridgeNumber(options.maxPerMinute, "maxPerMinute"),
    waitForAck: parseBoolean(given("waitForAck"), "waitForAck"),
    leadInMs: parseLeadIn(options.leadInMs ?? TAIT_DEFAULTS.leadInMs),
    homeAssistant: parseBoolean(given("homeAssistant"), "homeAssistant"),
    discoveryPrefix: parsePrefix(given("discoveryPrefix"), "discoveryPrefix"),
    maxTrackers: parseBridgeNumber(options.maxTrackers, "maxTrackers"),
  };
}

/** What is known of a request that has waited elsewhere, as in an `Outbox`. */
export interface TaitBridgeSendOptions {
  /** When it arrived there, from which its age counts. Default: now. */
  readonly arrivedAt?: Date | undefined;
  /** It may have been transmitted already, and so is only reported as `unknown`. Default: false. */
  readonly maybeDelivered?: boolean | undefined;
  /** It came from a broker as a retained message, and so is refused. Default: false. */
  readonly isRetained?: boolean | undefined;
  /** Stands in for a missing `requestId` when repeats are looked for. Default: none. */
  readonly key?: string | undefined;
}
