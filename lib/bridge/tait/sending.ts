import { randomUUID } from "node:crypto";
import { invalidInput, type RadioError, toRadioError } from "../../core/errors";
import type { Arrival } from "../broker/connection";
import { hashOf, type KeptSdm } from "../sdm-queue/kept-sdm";
import { type Ending, SdmQueue, type SdmQueueParts } from "../sdm-queue/sdm-queue";
import type { Setup, TaitBridgeSendOptions } from "./options";
import { type Echo, readPayload, readRequest, type ReadRequest } from "./requests";

const CLEAR_TIMEOUT_MS = 10_000;
const PROHIBITED = "This bridge may not transmit (allowSend is off).";
const RETAINED = "A request must not be retained, or it would be transmitted at every connection.";

export interface SendingParts extends Pick<
  SdmQueueParts,
  "directory" | "onChange" | "onFault" | "onLost"
> {
  readonly setup: Setup;
  /** Publishes a report. It resolves once that is stored, and never fails. */
  readonly report: (report: Echo & Pick<Ending, "id" | "delivery" | "reason">) => Promise<void>;
  readonly warn: (text: string) => void;
}

type Circumstances = Omit<KeptSdm, "request" | "note"> & { readonly isRetained: boolean };

/** The bridge's way to the air: it checks and stores each request, and reports how it ended. */
export class Sending {
  readonly queue: SdmQueue;

  constructor(private readonly parts: SendingParts) {
    const { setup } = parts;
    this.queue = new SdmQueue({
      ...parts,
      ...setup,
      waitsOutRefusals: true,
      prohibition: setup.allowSend ? undefined : PROHIBITED,
      onEnded: (_id, sdm, ending) => this.onEnded(sdm, ending),
    });
  }

  /**
   * Resolves when the broker may forget the request. While the disk fails that is only when it goes
   * on the air, so that until then the broker keeps the one safe copy.
   */
  async fromBroker(arrival: Arrival, identity: string | undefined): Promise<void> {
    const { topic, payload, isRetained, packetId, isRedelivery, expirySeconds } = arrival;
    // This is how a retained message is removed from a broker.
    if (isRetained && payload.length === 0) return;
    const read = readPayload(payload, identity);
    // Such a request has been taken as an ordinary one, and must not get a second outcome.
    if (
      arrival.cameUnmarked ||
      (isRetained && "key" in read && this.queue.hasTransmitted(read.key))
    ) {
      return this.parts.warn(`${RETAINED} The one on ${topic} is ignored.`);
    }
    const circumstances = {
      isRetained,
      arrivedAt: this.parts.setup.clock.date().getTime(),
      maxAgeSeconds: expirySeconds,
      packet: packetId === undefined ? undefined : hashOf(packetId, topic, read.echo),
      isRedelivery,
    };
    await new Promise<void>((onSafe) => {
      this.take(read, circumstances, onSafe).catch(() => onSafe());
    });
  }

  /** Resolves with the id of its report once it is stored. A refusal is reported, and thrown. */
  async fromFlow(request: unknown, options: TaitBridgeSendOptions): Promise<string> {
    const id = await this.take(readRequest(request), {
      isRetained: options.isRetained === true,
      arrivedAt: options.arrivedAt?.getTime() || this.parts.setup.clock.date().getTime(),
      isInDoubt: options.maybeDelivered,
      key: options.key,
    });
    await this.queue.settled();
    return id;
  }

  private async take(
    read: ReadRequest,
    { isRetained, ...circumstances }: Circumstances,
    onSafe?: () => void,
  ): Promise<string> {
    const { waitForAck, leadInMs } = this.parts.setup;
    try {
      if (isRetained) throw invalidInput(RETAINED);
      if ("refusal" in read) throw read.refusal;
      const { to, text, echo } = read;
      const key = read.key ?? (circumstances.key && hashOf(circumstances.key, to, text));
      const manner = { waitForAck, leadInMs, waitForClear: true, clearTimeoutMs: CLEAR_TIMEOUT_MS };
      const sdm = { ...circumstances, key, request: { to, text, ...manner }, note: echo };
      return this.queue.add(sdm, onSafe);
    } catch (cause) {
      const error: RadioError = toRadioError(cause, "INVALID_INPUT");
      // A broker may give a retained message again at each connection, and it is still one request.
      const id = isRetained ? hashOf(this.parts.setup.prefix, read.echo) : randomUUID();
      await this.parts.report({ id, ...read.echo, delivery: "failed", reason: error.message });
      throw error;
    }
  }

  private async onEnded(sdm: KeptSdm, { id, delivery, reason, repeats }: Ending): Promise<true> {
    if (repeats === "redelivery" && sdm.key === undefined) {
      const { to, text } = sdm.request;
      this.parts.warn(
        `The broker has repeated a request, which is not sent again: ${JSON.stringify({ to, text })}`,
      );
    }
    // Whoever asks again after the end may have missed the report, and so gets the same again.
    if (!repeats || repeats === "ended")
      await this.parts.report({ id, ...sdm.note, delivery, reason });
    return true;
  }
}
