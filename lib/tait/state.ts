import type { Emit } from "../core/emitter";
import { RadioError } from "../core/errors";
import type { TaitFrame } from "./codec/frames";
import { isCcdi3, type TaitCall, type TaitModel, type TaitProgress } from "./codec/replies";
import type { TaitEvents } from "./events";

/** What the radio has told of itself, and the events for it. */
export class TaitState {
  private knownModel: TaitModel | undefined;
  private knownChannel: number | null = null;
  private isBusy = false;
  private isInEmergency = false;

  constructor(private readonly emit: Emit<TaitEvents>) {}

  get model(): TaitModel | undefined {
    return this.knownModel;
  }

  get channel(): number | null {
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

  setChannel(channel: number): void {
    if (channel === this.channel) return;
    this.knownChannel = channel;
    this.emit("channel", { channel });
  }

  setBusy(busy: boolean): void {
    if (busy === this.busy) return;
    this.isBusy = busy;
    this.emit("busy", { busy });
  }

  private onCall(call: TaitCall): void {
    this.emit("call", call);
    if (!call.emergency) return;
    this.emit("emergency", { source: "call", active: true, from: call.from });
  }

  private onProgress(progress: TaitProgress): void {
    const { type, channel } = progress;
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
