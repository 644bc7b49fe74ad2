import { RadioError } from "../core/errors";
import { isCcdi3, type TaitCall, type TaitModel, type TaitProgress } from "./codec/replies";
import type { Announcer } from "./events";

/** What the radio has told of itself, and the events for it. */
export class TaitState {
  model: TaitModel | undefined;
  channel: number | null = null;
  busy = false;
  emergency = false;

  constructor(private readonly events: Announcer) {}

  get isCcdi3(): boolean {
    return this.model !== undefined && isCcdi3(this.model);
  }

  requireCcdi3(what: string): void {
    if (this.isCcdi3) return;
    const version = this.model?.ccdiVersion ?? "2";
    throw new RadioError("UNSUPPORTED", `${what} needs CCDI 3, and this radio has ${version}.`);
  }

  onCall(call: TaitCall): void {
    this.events.emit("call", call);
    if (!call.emergency) return;
    this.events.emit("emergency", { source: "call", active: true, from: call.from });
  }

  onProgress(progress: TaitProgress): void {
    const { type, channel } = progress;
    this.events.emit("progress", progress);
    if (type === "receiver-busy") this.setBusy(true);
    if (type === "receiver-clear" || type === "restarted") this.setBusy(false);
    if (type === "emergency-started") this.setEmergency(true);
    // The reset that ends emergency mode also turns CCDI 3's PROGRESS messages off.
    if (type === "emergency-ended" || (type === "restarted" && this.emergency)) {
      this.setEmergency(false);
    }
    if (channel !== undefined) this.setChannel(channel);
  }

  setChannel(channel: number): void {
    if (channel === this.channel) return;
    this.channel = channel;
    this.events.emit("channel", { channel });
  }

  setBusy(busy: boolean): void {
    if (busy === this.busy) return;
    this.busy = busy;
    this.events.emit("busy", { busy });
  }

  private setEmergency(active: boolean): void {
    this.emergency = active;
    this.events.emit("emergency", { source: "mode", active, from: null });
  }
}
