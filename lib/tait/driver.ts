import type { Cancel } from "../core/clock";
import { RadioError } from "../core/errors";
import { isBlank, keysOf, parseBoolean, parseChoice, parseMaxSeconds } from "../core/values";
import { Driver } from "../link/driver";
import type { Link } from "../link/link";
import { callOf, type CallOptions } from "../link/options";
import { BusyWatch } from "./busy-watch";
import { CcrMode } from "./ccr-mode";
import {
  COMMANDS,
  dialCommand,
  switchCommand,
  SWITCHES,
  type TaitSwitch,
  userControlsCommand,
  volumeCommand,
} from "./codec/commands";
import { describeModel } from "./codec/describe";
import type { TaitFrame } from "./codec/frames";
import type { TaitChannel, TaitModel } from "./codec/replies";
import { Emergencies } from "./emergencies";
import type { Announcer, TaitEvents, TaitSdm } from "./events";
import {
  parseSetup,
  type Setup,
  type TaitChannelOptions,
  type TaitKeyOptions,
  type TaitLocateOptions,
  type TaitOptions,
  type TaitSdmOptions,
  type TaitSdmRequest,
} from "./options";
import { OwnReceipt } from "./own-receipt";
import { Locator } from "./positions/locator";
import type { TaitPosition } from "./positions/position";
import { DEVICE, TaitProtocol } from "./protocol";
import {
  Queries,
  rawMessage,
  type TaitDetectors,
  type TaitPaTemperature,
  type TaitStatus,
} from "./queries";
import { Recovery } from "./recovery";
import { txInhibited } from "./refusals";
import { SavedState } from "./saved-state";
import { SdmDelivery } from "./sdm/delivery";
import { Inbox } from "./sdm/inbox";
import { SdmSender, type TaitSdmResult } from "./sdm/sender";
import { type TaitExchange, TaitSession } from "./session";
import { SettingRestorer } from "./setting-restorer";
import { ringsOnlyWhenStored, simulatorFor } from "./simulated";
import type { TaitSimulator } from "./simulator";
import { TaitState } from "./state";
import { DataStream } from "./transparent/data-stream";
import { type ModeHooks, Modes } from "./transparent/modes";
import { type Transmission, TxInhibitWatch } from "./tx-inhibit-watch";
import {
  parseChannel,
  parseDialNumber,
  parseDialSystem,
  parseRawCommand,
  parseUserControls,
  parseVolume,
  parseZone,
  PTT,
  TAIT_DEFAULTS,
  type TaitDialSystem,
  type TaitMode,
  type TaitUserControls,
} from "./values";

/** A Tait TM8100 on CCDI 2 or CCDI 3. */
export class TaitDriver extends Driver<TaitEvents, TaitSimulator> {
  protected readonly link: Link<TaitFrame>;
  private readonly setup: Setup;
  private readonly radio: TaitState;
  private readonly session: TaitSession;
  private readonly queries: Queries;
  private readonly settings: SettingRestorer;
  private readonly txInhibitWatch: TxInhibitWatch;
  private readonly modes: Modes;
  private readonly stream: DataStream;
  private readonly delivery: SdmDelivery;
  private readonly inbox: Inbox;
  private readonly sender: SdmSender;
  private readonly locator: Locator;
  private readonly recovery: Recovery;
  private readonly ownReceipt: OwnReceipt;
  private readonly busyWatch: BusyWatch;
  private readonly ccrMode: CcrMode;
  private closed: Promise<void> | undefined;

  /** Begins to connect. It throws `INVALID_INPUT` for an option that it cannot use. */
  constructor(options: TaitOptions) {
    super();
    const setup = (this.setup = parseSetup(options));
    const simulate = (name: string | undefined): TaitSimulator =>
      simulatorFor(name, setup, options);
    const link = (this.link = this.buildLink(DEVICE, options, simulate));
    const events: Announcer = {
      emit: (name, payload) => this.emit(name, payload),
      isHeard: (name) => this.listenerCount(name) > 0,
    };
    const saved = new SavedState(options.stateFile, (message) => this.emit("warning", message));
    const state = (this.radio = new TaitState(events.emit));
    const session = (this.session = new TaitSession(state, setup.powerUpMode === "command"));
    const queries = (this.queries = new Queries(link, session, state));
    const settings = (this.settings = new SettingRestorer(
      session,
      state,
      events,
      setup.sdmCallerId,
    ));
    const txInhibitWatch = (this.txInhibitWatch = new TxInhibitWatch(session));

    const hooks: ModeHooks = {
      onEarlyData: (bytes) => this.stream.receive(bytes),
      onLeft: (exchange) => this.recovery.afterTransparentMode(exchange),
    };
    const modes = (this.modes = new Modes({ link, setup, session, state, saved, events }, hooks));
    const stream = (this.stream = new DataStream({ link, setup, events, modes }));

    const emergencies = new Emergencies(link.clock, events);
    const delivery = (this.delivery = new SdmDelivery(link, saved, events, emergencies));
    const inbox = (this.inbox = new Inbox({
      ringsOnlyWhenStored: setup.sdmOverwrite ?? ringsOnlyWhenStored(link.simulator),
      link,
      session,
      state,
      saved,
      events,
      modes,
      delivery,
    }));
    const ownReceipt = (this.ownReceipt = new OwnReceipt(link));
    const sender = (this.sender = new SdmSender({
      link,
      setup,
      session,
      state,
      modes,
      settings,
      txInhibitWatch,
      ownReceipt,
    }));
    this.locator = new Locator({ link, state, modes, delivery, inbox, sender });
    const recovery = (this.recovery = new Recovery(link, state, settings, inbox));
    const busyWatch = (this.busyWatch = new BusyWatch(link, state, queries, modes));
    const ccrMode = (this.ccrMode = new CcrMode({ link, session, queries, modes, recovery }));

    const watches = [ccrMode, busyWatch, ownReceipt, txInhibitWatch];
    const listeners = [session, modes, state, emergencies, ...watches, recovery, inbox, sender];
    const features = { ccrMode, modes, stream, inbox, recovery, txInhibitWatch };
    link.start(new TaitProtocol({ link, setup, events, session, listeners, ...features }));
    this.on("state", ({ status }) => status === "connected" && inbox.resume());
  }

  /** The mode that the radio is in. In doubt it is taken to be Transparent mode. */
  get mode(): TaitMode {
    return this.modes.current;
  }

  /** The mode that the radio starts in, as the options say. */
  get powerUpMode(): TaitMode {
    return this.setup.powerUpMode;
  }

  /** True from a `key` until its release is confirmed. */
  get keyed(): boolean {
    return this.link.transmitters.isKeyed(PTT);
  }

  /** Adds a listener. The first one for `sdm` starts the reading of the radio's buffer. */
  override on<Name extends keyof TaitEvents>(
    name: Name,
    listener: (payload: TaitEvents[Name]) => void,
  ): Cancel {
    const cancel = super.on(name, listener);
    if (name === "sdm") this.inbox.onListener();
    if (name === "emergency") this.delivery.flushSoon();
    return cancel;
  }

  /** Releases the transmitter, leaves the radio in its power-up mode, and closes the port. */
  override close(): Promise<void> {
    return (this.closed ??= super.close().then(() => {
      this.recovery.close();
      this.busyWatch.close();
      this.ownReceipt.close();
      this.txInhibitWatch.end(false);
      this.sender.close();
      this.locator.close();
      this.inbox.close();
    }));
  }

  /** Names the model and its CCDI version. It is refused where the query could go on the air. */
  identify(options?: CallOptions): Promise<string> {
    const job = async (exchange: TaitExchange): Promise<string> => {
      if (this.modes.mayWriteUnasked) return describeModel(await this.queries.model(exchange));
      throw new RadioError(
        "UNSUPPORTED",
        "The port is open. The radio was not asked, as in Transparent mode that would go on the air.",
      );
    };
    return this.link.run("the identification", job, callOf(options));
  }

  /** Reads the model, the tier and the CCDI version. */
  readModel(options?: CallOptions): Promise<TaitModel> {
    return this.run("the model query", options, (exchange) => this.queries.model(exchange));
  }

  /**
   * Reads what this radio can tell. In Transparent mode it asks nothing, and gives what is known.
   */
  async readStatus(options?: CallOptions): Promise<TaitStatus> {
    const status = await this.queries.status(() => this.modes.mayWriteUnasked, callOf(options));
    return { ...status, mode: this.mode, keyed: this.keyed };
  }

  /**
   * Transmits a short data message. SDMs leave in the order of the calls, and one with an unknown
   * outcome is not sent again.
   */
  sendSdm(request: TaitSdmRequest, options?: TaitSdmOptions): Promise<TaitSdmResult> {
    return this.sender.send(request, options ?? {});
  }

  /**
   * Transmits one poll, and gives the position that the unit answers with, or fails with `TIMEOUT`.
   * Several calls take turns. Other SDMs that are read meanwhile go to the listeners for `sdm`, or
   * are kept until there is one.
   */
  locate(to: string, options?: TaitLocateOptions): Promise<TaitPosition> {
    return this.locator.locate(to, options ?? {});
  }

  /** Takes the SDMs that wait. Listeners for `sdm` get them too. */
  readSdms(options?: CallOptions): Promise<TaitSdm[]> {
    return this.run("the reading of an SDM", options, (exchange) =>
      this.delivery.capture(() => this.inbox.read(exchange)),
    );
  }

  /**
   * Empties the radio's SDM buffer. With a listener for `sdm`, a waiting SDM is delivered first.
   */
  deleteSdm(options?: CallOptions): Promise<void> {
    return this.run("the deletion of an SDM", options, (exchange) => this.inbox.delete(exchange));
  }

  /**
   * Keeps SDMs back while listeners are replaced, for 30 s at most. Returns the function that ends
   * this.
   */
  holdSdms(): Cancel {
    return this.delivery.hold();
  }

  /**
   * For a listener that stores SDMs: one that has waited in the state file stays there until
   * `stored` settles, so that a kill in between repeats it and does not lose it.
   * @internal
   */
  keepSdmUntil(id: string, stored: Promise<void>): void {
    this.delivery.keepUntil(id, stored);
  }

  /** Selects a programmed channel, and selects it again after a restart of the radio. */
  async setChannel(channel: number, options?: TaitChannelOptions): Promise<void> {
    const number = parseChannel(channel);
    const zone = isBlank(options?.zone) ? undefined : parseZone(options?.zone);
    const job = async (exchange: TaitExchange): Promise<void> => {
      if (number > 999) this.radio.requireCcdi3("A channel above 999");
      if (zone !== undefined) this.radio.requireCcdi3("A zone");
      await this.settings.selectChannel(exchange, number, zone);
    };
    await this.run("the channel change", options, job, () => !this.ownReceipt.isHolding);
  }

  /** Reads the channel number. It needs CCDI 3. */
  async readChannel(options?: CallOptions): Promise<number> {
    return (await this.readChannelAndZone(options)).channel;
  }

  /** Reads the channel, and its zone on a radio that has zones. It needs CCDI 3. */
  readChannelAndZone(options?: CallOptions): Promise<TaitChannel> {
    return this.run("the channel query", options, (exchange) => this.queries.channel(exchange));
  }

  /**
   * Dials a Selcall or DTMF number, which transmits. It resolves when the radio has accepted the
   * call, and `progress` events tell how that goes.
   */
  async dial(
    number: string,
    system: TaitDialSystem = "selcall",
    options?: CallOptions,
  ): Promise<void> {
    const parsed = parseDialSystem(system);
    const command = dialCommand(parsed, parseDialNumber(number, parsed));
    const job = (exchange: TaitExchange): Promise<Transmission> =>
      this.txInhibitWatch.start(exchange, command);
    const { isInhibited } = await this.run("the dialling", options, job, () =>
      this.ownReceipt.letsPass(),
    );
    if (await isInhibited) throw txInhibited();
  }

  /** Ends a Selcall call with its retries, a deferred call, or emergency mode. */
  async cancelCall(options?: CallOptions): Promise<void> {
    const { radio, session } = this;
    const job = async (exchange: TaitExchange): Promise<void> => {
      const wasEmergency = radio.emergency;
      await session.tell(exchange, COMMANDS.cancelCall).catch((error: unknown) => {
        // The radio is deaf during the reset that ends emergency mode, but has reported the end.
        if (!wasEmergency || radio.emergency) throw error;
      });
    };
    await this.run("the cancelling of the call", options, job, () => !this.ownReceipt.isHolding);
  }

  /** Returns the radio's menu to its first item. */
  async resetMenu(options?: CallOptions): Promise<void> {
    await this.tellOnce("the menu reset", COMMANDS.resetMenu, options);
  }

  /**
   * Keys the transmitter. The radio's own transmit timer does not cover this, so `maxSeconds` is
   * the only limit.
   */
  async key(options?: TaitKeyOptions): Promise<void> {
    const { maxSeconds, signal } = options ?? {};
    const { modes, session, txInhibitWatch } = this;
    const keying = {
      maxSeconds: parseMaxSeconds(maxSeconds ?? TAIT_DEFAULTS.maxSeconds),
      signal,
      prepare: (exchange: TaitExchange) =>
        modes.inCommandMode(exchange, () => session.getInStep(exchange)),
    };
    const { isInhibited } = await this.link.transmitters.key(PTT, keying, (exchange) =>
      modes.guard(() => txInhibitWatch.start(exchange, COMMANDS.key)),
    );
    if (!(await isInhibited)) return;
    // The link itself warns of a release that fails, and repeats it.
    this.link.transmitters.release(PTT, "failure").catch(() => undefined);
    throw txInhibited();
  }

  /** Releases the transmitter, ahead of all waiting calls. It resolves once that is confirmed. */
  unkey(): Promise<void> {
    return this.link.transmitters.release(PTT);
  }

  /** Locks or unlocks the radio's keys and display. */
  async setUserControls(controls: TaitUserControls, options?: CallOptions): Promise<void> {
    const command = userControlsCommand(parseUserControls(controls));
    await this.run("the setting of the user controls", options, (exchange) =>
      this.settings.apply(exchange, "user-controls", command),
    );
  }

  /** Turns one of the FUNCTION command's switches on or off. */
  async setSwitch(name: TaitSwitch, on: boolean, options?: CallOptions): Promise<void> {
    const setting = parseChoice(name, "the switch", keysOf(SWITCHES));
    const command = switchCommand(setting, parseBoolean(on, setting));
    await this.run(`the setting of ${setting}`, options, async (exchange) => {
      if (SWITCHES[setting].needsCcdi3) this.radio.requireCcdi3(setting);
      await this.settings.apply(exchange, setting, command);
    });
  }

  /** Sets the volume, from 0 to 25. It needs CCDI 3. */
  async setVolume(volume: number, options?: CallOptions): Promise<void> {
    const command = volumeCommand(parseVolume(volume));
    const { settings } = this;
    await this.run("the setting of the volume", options, async (exchange) => {
      this.radio.requireCcdi3("The volume");
      await settings.apply(exchange, "volume-control", switchCommand("volume-control", true));
      await settings.apply(exchange, "volume", command);
    });
  }

  /** Reads the serial number. It needs CCDI 3. */
  readSerialNumber(options?: CallOptions): Promise<string> {
    return this.run("the serial number query", options, (exchange) =>
      this.queries.serialNumber(exchange),
    );
  }

  /** Reads the version texts, by their two-digit record numbers. It needs CCDI 3. */
  readVersions(options?: CallOptions): Promise<Record<string, string>> {
    return this.run("the version query", options, (exchange) => this.queries.versions(exchange));
  }

  /** Reads the averaged signal strength in dBm. It needs CCDI 3. */
  readRssi(options?: CallOptions): Promise<number> {
    return this.run("the RSSI query", options, (exchange) => this.queries.rssiDbm(exchange, true));
  }

  /** Reads the momentary signal strength in dBm. It needs CCDI 3. */
  readRawRssi(options?: CallOptions): Promise<number> {
    return this.run("the RSSI query", options, (exchange) => this.queries.rssiDbm(exchange, false));
  }

  /** Reads the power amplifier's temperature. It needs CCDI 3. */
  readPaTemperature(options?: CallOptions): Promise<TaitPaTemperature> {
    return this.run("the temperature query", options, (exchange) =>
      this.queries.paTemperature(exchange),
    );
  }

  /** Reads the forward and the reverse power detector. It needs CCDI 3. */
  readDetectors(options?: CallOptions): Promise<TaitDetectors> {
    return this.run("the detector query", options, (exchange) => this.queries.detectors(exchange));
  }

  /** Sends a query or a setting such as `q5064`, and returns the messages in the same form. */
  async raw(command: string, options?: CallOptions): Promise<string[]> {
    const frames = await this.tellOnce("the raw command", parseRawCommand(command), options);
    // The last frame answers the model query that confirmed the command, so it is left out.
    return frames
      .filter(({ kind }) => kind !== "prompt")
      .slice(0, -1)
      .map(rawMessage);
  }

  /** Enters Transparent mode, in which every byte that is sent goes on the air. */
  enterTransparent(options?: CallOptions): Promise<void> {
    const job = (exchange: TaitExchange): Promise<void> => this.stream.enter(exchange);
    return this.link.run("the change to Transparent mode", job, callOf(options));
  }

  /** Returns to Command mode. That takes over 4 s, as the escape needs 2 s of idle on each side. */
  leaveTransparent(options?: CallOptions): Promise<void> {
    const { modes } = this;
    const job = async (exchange: TaitExchange): Promise<void> => {
      await modes.leave(exchange);
      modes.want("command");
    };
    return this.link.run("the change to Command mode", job, callOf(options));
  }

  /**
   * Restarts a radio that is in CCR mode, and resolves when it answers in CCDI, after about 8 s. It
   * works although such a radio is not connected. Any other radio is left as it is.
   */
  leaveCcr(options?: CallOptions): Promise<void> {
    return this.ccrMode.leave(callOf(options));
  }

  /**
   * Transmits bytes in Transparent mode, which it enters if need be. It resolves with their count
   * once the radio has them all.
   */
  sendData(data: string | Uint8Array, options?: CallOptions): Promise<number> {
    return this.stream.send(data, callOf(options));
  }

  private run<T>(
    name: string,
    options: CallOptions | undefined,
    job: (exchange: TaitExchange) => Promise<T>,
    isReady: () => boolean = () => true,
  ): Promise<T> {
    const { modes } = this;
    return this.link.run(name, (exchange) => modes.inCommandMode(exchange, () => job(exchange)), {
      ...callOf(options),
      isReady,
    });
  }

  private tellOnce(name: string, command: string, options?: CallOptions): Promise<TaitFrame[]> {
    return this.run(name, options, (exchange) => this.session.tell(exchange, command));
  }
}
