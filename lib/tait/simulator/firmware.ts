import type { TaitAirBurst } from "./air";
import { type Board, powerOnSettings, type TaitSettings } from "./board";
import { CallService } from "./calls";
import { Modem } from "./modem";
import { PositionService } from "./positions";
import { Reporter } from "./reporter";
import { SdmService } from "./sdm";
import { Transmitter } from "./transmitter";

/** All that a radio holds from one power-on to the next loss of power. */
export class Firmware {
  readonly settings: TaitSettings;
  readonly reporter: Reporter;
  readonly transmitter: Transmitter;
  readonly sdms: SdmService;
  readonly positions: PositionService;
  readonly calls: CallService;
  readonly modem: Modem;
  emergency = false;
  inCcrMode = false;
  private busy = false;

  constructor(readonly board: Board) {
    const inCommandMode = (): boolean => !this.modem.active && !this.inCcrMode;
    this.settings = powerOnSettings(board.programming);
    this.reporter = new Reporter(board, this.settings, inCommandMode);
    this.transmitter = new Transmitter(board, this.reporter);
    this.sdms = new SdmService(
      board,
      this.settings,
      this.reporter,
      this.transmitter,
      inCommandMode,
    );
    this.positions = new PositionService(board, this.sdms, () => this.emergency);
    this.calls = new CallService(board, this.settings, this.reporter, this.transmitter);
    this.modem = new Modem(board, this.transmitter);
  }

  /** The parameters of PROGRESS `21`. Kind 0 is a single channel. */
  get channelReport(): string {
    const { channel, zone } = this.settings;
    if (zone === undefined) return `210${channel}`;
    return `210${String(zone).padStart(2, "0")}${String(channel).padStart(4, "0")}`;
  }

  selectChannel(channel: number, zone: number | undefined = this.settings.zone): void {
    if (channel === this.settings.channel && zone === this.settings.zone) return;
    Object.assign(this.settings, { channel, zone });
    if (this.settings.reportChannel) this.reporter.message("p", this.channelReport);
    this.board.carrierChanged();
  }

  setEmergency(on: boolean): void {
    if (on === this.emergency) return;
    this.emergency = on;
    this.reporter.progress(on ? "emergency-started" : "emergency-ended");
  }

  senseChannel(): void {
    if (this.board.channelBusy() === this.busy) return;
    this.busy = !this.busy;
    if (this.busy) this.reporter.progress("busy");
    else if (!this.board.conditions.clearReportsLost) this.reporter.progress("clear");
    // Real radios report "FFSK data received" for any carrier, even one without data.
    if (this.busy) return this.reporter.progress("ffsk-data");
    this.modem.channelCleared();
    this.calls.channelCleared();
  }

  hear(burst: TaitAirBurst): void {
    if (burst.kind === "sdm") this.sdms.hear(burst, (poll) => this.positions.answer(poll));
    else if (burst.kind === "data") this.receiveData(burst.data);
    else if (!this.modem.active) this.calls.hear(burst);
  }

  receiveData(data: Buffer): void {
    if (this.modem.active) this.board.send(data);
    else this.reporter.progress("ffsk-data");
  }
}
