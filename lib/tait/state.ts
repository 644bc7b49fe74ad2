import type { Emit } from "../core/emitter";
import { RadioError } from "../core/errors";
import type { TaitFrame } from "./codec/frames";
import {
  channelIn,
  isCcdi3,
  type TaitCall,
  type TaitChannel,
  type TaitModel,
  type TaitProgress,
} from "./codec/replies";
import type { TaitEvents } from "./events";

const MOST_CALLERS = 1000;

/** What the radio has told of itself, and the events for it. */
export class TaitState {
  private knownModel: TaitModel | undefined;
  private knownChannel: TaitChannel | undefined;
  private readonly callers = new Set<string>();
  private isBusy = false;
  private isInEmergency = false;

  constructor(private readonly emit: Emit<TaitEvents>) {}

  get model(): TaitModel | undefined {
    return this.knownModel;
  }

  get channel(): TaitChannel | undefined {
    return this.knownChannel;
  }

  /** Whether the receiver hears a signal on its channel. */
  get busy(): boolean {
    return this.isBusy;
  }

  get emergency(): boolean {
    return this.isInEmergency;
  }

  get isCcdi3(): boolean {
    return this.model !== undefined && isCcdi3(this.model);
  }

  /** Whether a RING has given this identity, in upper case, as its caller. */
  hasCalled(identity: string): boolean {
    return this.callers.has(identity);
  }

  requireCcdi3(what: string): void {
    if (this.isCcdi3) return;
    const version = this.model?.ccdiVersion ?? "2";
    throw new RadioError("UNSUPPORTED", `${what} needs CCDI 3, and this radio has ${version}.`);
  }

  onFrame(frame: TaitFrame): void {
    if (frame.kind === "ring") this.onCall(frame.call);
    if (frame.kind === "progress") this.onProgress(frame.progress);
  }

  setModel(model: TaitModel): void {
    this.knownModel = model;
  }

  setChannel(next: TaitChannel): void {
    if (next.channel === this.channel?.channel && next.zone === this.channel.zone) return;
    this.knownChannel = next;
    this.emit("channel", { ...next });
  }

  setBusy(busy: boolean): void {
    if (busy === this.busy) return;
    this.isBusy = busy;
    this.emit("busy", { busy });
  }

  private onCall(call: TaitCall): void {
    if (call.from !== null) this.callers.add(call.from.toUpperCase());
    const [oldest] = this.callers;
    if (oldest !== undefined && this.callers.size > MOST_CALLERS) this.callers.delete(oldest);
    const isTrunked = call.category === "type-99" && this.model !== undefined && !this.isCcdi3;
    this.emit("call", isTrunked ? { ...call, category: "trunked" } : call);
  }

  private onProgress(progress: TaitProgress): void {
    const { type } = progress;
    const channel = channelIn(progress);
    this.emit("progress", progress);
    if (type === "receiver-busy") this.setBusy(true);
    if (type === "receiver-clear" || type === "restarted") this.setBusy(false);
    if (type === "emergency-started") this.setEmergency(true);
    // Emergency mode ends with a reset. On CCDI 3 that also turns PROGRESS messages off, so the
    // report of the restart may be the only sign of the end.
    if (type === "emergency-ended" || (type === "restarted" && this.emergency)) {
      this.setEmergency(false);
    }
    if (channel !== undefined) this.setChannel(channel);
  }

  private setEmergency(active: boolean): void {
    this.isInEmergency = active;
    this.emit("emergency", { source: "mode", active, from: null });
  }
}
