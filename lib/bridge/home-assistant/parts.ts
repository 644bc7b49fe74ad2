import type { Clock } from "../../core/clock";
import type { TaitDriver } from "../../tait/driver";

/** What the bridge gives to its Home Assistant part. */
export interface HomeAssistantParts {
  readonly driver: TaitDriver;
  readonly clock: Clock;
  /** The bridge's prefix, which is a valid topic without wildcards. */
  readonly prefix: string;
  /** The name of the device. A blank one stands for the prefix. */
  readonly name: string;
  /** Where Home Assistant looks for devices, which is a valid topic without wildcards. */
  readonly discoveryPrefix: string;
  readonly allowSend: boolean;
  readonly maxTrackers: number;
  /** It must stay the same when the prefix changes, or the old entities cannot be removed. */
  readonly stateFile: string;
  /**
   * Sets a retained topic's latest value, and "" removes it. The bridge publishes it when it can,
   * even if unchanged, and again after each reconnection. The promise resolves once the broker has
   * the value, and never rejects.
   */
  readonly retain: (topic: string, payload: string) => Promise<void>;
  /** Stores a message that is not retained, and publishes it until the broker has it. */
  readonly publish: (topic: string, payload: string) => void;
  readonly warn: (text: string) => void;
}
