import { hasCode } from "../../core/errors";
import type { Broker } from "../broker/broker";
import type { Denial } from "./denied";

interface Value {
  payload: string;
  isDue: boolean;
  isUnderWay: boolean;
  denial: Denial | undefined;
  /** Resolves once the broker has the payload, or a later one. */
  published: Promise<void> | undefined;
  onPublished: () => void;
}

/** Retained topics of which only the latest value counts, so that nothing of them is stored. */
export class RetainedValues {
  private readonly values = new Map<string, Value>();
  private isClosed = false;

  constructor(
    private readonly broker: Broker,
    private readonly report: { denied(denial: Denial): void; changed(): void },
  ) {}

  get denial(): Denial | undefined {
    return [...this.values.values()].find(({ denial }) => denial)?.denial;
  }

  /** An empty payload removes the topic from the broker. The promise never fails. */
  set(topic: string, payload: string): Promise<void> {
    const value = this.values.get(topic) ?? {
      payload,
      isDue: true,
      isUnderWay: false,
      denial: undefined,
      published: undefined,
      onPublished: () => undefined,
    };
    this.values.set(topic, Object.assign(value, { payload, isDue: true }));
    const published = (value.published ??= new Promise((resolve) => (value.onPublished = resolve)));
    void this.publish(topic, value);
    return published;
  }

  /** A broker that was away may have forgotten all, so `isAll` publishes even what it had. */
  retry(isAll: boolean): void {
    for (const [topic, value] of this.values) {
      value.isDue ||= isAll;
      void this.publish(topic, value);
    }
  }

  close(): void {
    this.isClosed = true;
  }

  private async publish(topic: string, value: Value): Promise<void> {
    if (value.isUnderWay) return;
    value.isUnderWay = true;
    try {
      while (value.isDue && !this.isClosed && this.broker.state.status === "connected") {
        value.isDue = false;
        await this.broker.publish({ topic, payload: value.payload, retain: true });
        this.setDenial(value, undefined);
      }
      if (value.isDue) return;
      if (value.payload === "") this.values.delete(topic);
      value.published = undefined;
      value.onPublished();
    } catch (error) {
      value.isDue = true;
      if (hasCode(error, "REJECTED")) this.setDenial(value, { topic, reason: error.message });
    } finally {
      value.isUnderWay = false;
    }
  }

  private setDenial(value: Value, denial: Denial | undefined): void {
    if (Boolean(denial) === Boolean(value.denial)) return;
    value.denial = denial;
    if (denial) this.report.denied(denial);
    this.report.changed();
  }
}
