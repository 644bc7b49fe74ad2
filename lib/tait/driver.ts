import type { Cancel } from "../core/clock";
import { RadioError } from "../core/errors";
import { parseBoolean, parseChoice, parseMaxSeconds, keysOf } from "../core/values";
import { Driver } from "../link/driver";
import type { Link } from "../link/link";
import type { CallOptions } from "../link/options";
import {
  channelCommand,
  COMMANDS,
  dialCommand,
  type TaitSwitch,
  switchCommand,
  SWITCHES,
  userControlsCommand,
  volumeCommand,
} from "./codec/commands";
import { describeModel } from "./codec/describe";
import type { TaitFrame } from "./codec/frames";
import type { TaitModel } from "./codec/replies";
import type { Context } from "./context";
import type { Announcer, TaitEvents, TaitSdm } from "./events";
import { parseSetup, type TaitOptions } from "./options";
import { DEVICE, PTT, TaitProtocol } from "./protocol";
import {
  type Queries,
  rawMessage,
  type TaitDetectors,
  type TaitPaTemperature,
  type TaitStatus,
} from "./queries";
import { TaitState } from "./state";
import { txInhibited } from "./refusals";
import { SavedState } from "./saved-state";
import type { TaitSdmRequest, TaitSdmResult } from "./sdm/sender";
import { simulatorFor } from "./simulated";
import { type TaitExchange, TaitSession } from "./session";
import { TxInhibitWatch } from "./tx-inhibit-watch";
import {
  parseChannel,
  parseDialNumber,
  parseDialSystem,
  parseRawCommand,
  parseUserControls,
  parseVolume,
  TAIT_DEFAULTS,
  type TaitDialSystem,
  type TaitMode,
  type TaitUserControls,
} from "./values";

export interface TaitKeyOptions extends CallOptions {
  readonly maxSeconds?: number | undefined;
}

/** A Tait TM8100 on CCDI 2 or CCDI 3. */
export class TaitDriver extends Driver<TaitEvents> {
  protected readonly link: Link<TaitFrame>;
  private readonly context: Context;
  private readonly protocol: TaitProtocol;
  private readonly queries: Queries;
  private closed: Promise<void> | undefined;

  constructor(options: TaitOptions) {
    super();
    const setup = parseSetup(options);
    const events: Announcer = {
      emit: (name, payload) => this.emit(name, payload),
      isHeard: (name) => this.listenerCount(name) > 0,
    };
    this.link = this.buildLink(DEVICE, options, (name) => simulatorFor(name, setup, options));
    const transactions = new TaitSession(
      (exchange) =>
        this.link.isClosing ||
        (exchange.demand.urgent() && this.keyed && !this.protocol.isReleasing),
      setup.powerUpMode === "command",
    );
    this.context = {
      setup,
      events,
      link: this.link,
      clock: this.link.clock,
      saved: new SavedState(options.stateFile, (message) => this.emit("warning", message)),
      radio: new TaitState(events),
      transactions,
      transmissions: new TxInhibitWatch(transactions),
    };
    this.protocol = new TaitProtocol(this.context);
    this.queries = this.protocol.queries;
    this.link.start(this.protocol);
    this.on("state", ({ status }) => status === "connected" && this.protocol.inbox.resume());
  }

  get mode(): TaitMode {
    return this.protocol.modes.current;
  }

  get powerUpMode(): TaitMode {
    return this.context.setup.powerUpMode;
  }

  get keyed(): boolean {
    return this.link.transmitters.isKeyed(PTT);
  }

  /** The first listener for `sdm` starts the reading of the radio's buffer. */
  override on<Name extends keyof TaitEvents>(
    name: Name,
    listener: (payload: TaitEvents[Name]) => void,
  ): Cancel {
    const cancel = super.on(name, listener);
    if (name === "sdm") this.protocol.inbox.onListener();
    return cancel;
  }

  override close(): Promise<void> {
    return (this.closed ??= super.close().then(() => this.protocol.close()));
  }

  identify(options: CallOptions = {}): Promise<string> {
    const job = async (exchange: TaitExchange): Promise<string> => {
      if (this.protocol.modes.mayWriteUnasked)
        return describeModel(await this.queries.model(exchange));
      throw new RadioError(
        "UNSUPPORTED",
        "The port is open. The radio was not asked, as in Transparent mode that would go on the air.",
      );
    };
    return this.link.run("the identification", job, options);
  }

  readModel(options: CallOptions = {}): Promise<TaitModel> {
    return this.run("the model query", options, (exchange) => this.queries.model(exchange));
  }

  /** In Transparent mode this tells what is known, and asks nothing. */
  async readStatus(options: CallOptions = {}): Promise<TaitStatus> {
    const status = await this.queries.status(() => this.protocol.modes.mayWriteUnasked, options);
    return { ...status, mode: this.mode, keyed: this.keyed };
  }

  /** SDMs leave in the order of the calls. One with an unknown outcome is not sent again. */
  sendSdm(request: TaitSdmRequest, options: CallOptions = {}): Promise<TaitSdmResult> {
    return this.protocol.sender.send(request, options);
  }

  /** Takes the SDMs that wait. Listeners for `sdm` get them too. */
  readSdms(options: CallOptions = {}): Promise<TaitSdm[]> {
    const { inbox } = this.protocol;
    return this.run("the reading of an SDM", options, (exchange) =>
      inbox.delivery.capture(() => inbox.read(exchange)),
    );
  }

  /** With a listener for `sdm`, a waiting SDM is delivered, not dropped. */
  deleteSdm(options: CallOptions = {}): Promise<void> {
    return this.run("the deletion of an SDM", options, (exchange) =>
      this.protocol.inbox.delete(exchange),
    );
  }

  /** Keeps SDMs back while listeners are replaced, for 30 s at most. Returns what ends that. */
  holdSdms(): Cancel {
    return this.protocol.inbox.delivery.hold();
  }

  async setChannel(channel: number, options: CallOptions = {}): Promise<void> {
    const number = parseChannel(channel);
    const { radio } = this.context;
    await this.run("the channel change", options, async (exchange) => {
      if (number > 999) radio.requireCcdi3("A channel above 999");
      await this.protocol.settings.apply(exchange, "channel", channelCommand(number));
      radio.setChannel(number);
    });
  }

  readChannel(options: CallOptions = {}): Promise<number> {
    return this.run("the channel query", options, (exchange) => this.queries.channel(exchange));
  }

  /** Resolves when the radio has accepted the call. `progress` events tell how it goes. */
  async dial(
    number: string,
    system: TaitDialSystem = "selcall",
    options: CallOptions = {},
  ): Promise<void> {
    const parsed = parseDialSystem(system);
    const command = dialCommand(parsed, parseDialNumber(number, parsed));
    const { isInhibited } = await this.run("the dialling", options, (exchange) =>
      this.context.transmissions.start(exchange, command),
    );
    if (await isInhibited) throw txInhibited();
  }

  /** Ends a Selcall call with its retries, a deferred call, or emergency mode. */
  async cancelCall(options: CallOptions = {}): Promise<void> {
    const { radio, transactions } = this.context;
    await this.run("the cancelling of the call", options, async (exchange) => {
      const wasEmergency = radio.emergency;
      await transactions.tell(exchange, COMMANDS.cancelCall).catch((error: unknown) => {
        // The radio is deaf during the reset that ends emergency mode, but has reported the end.
        if (!wasEmergency || radio.emergency) throw error;
      });
    });
  }

  async resetMenu(options: CallOptions = {}): Promise<void> {
    await this.once("the menu reset", COMMANDS.resetMenu, options);
  }

  /** The radio's own transmit timer does not cover this: `maxSeconds` is the only limit. */
  async key({ maxSeconds, signal }: TaitKeyOptions = {}): Promise<void> {
    const { modes } = this.protocol;
    const { transactions, transmissions } = this.context;
    const options = {
      maxSeconds: parseMaxSeconds(maxSeconds ?? TAIT_DEFAULTS.maxSeconds),
      signal,
      prepare: (exchange: TaitExchange) =>
        modes.inCommandMode(exchange, () => transactions.getInStep(exchange)),
    };
    const { isInhibited } = await this.link.transmitters.key(PTT, options, (exchange) =>
      modes.guard(() => transmissions.start(exchange, COMMANDS.key)),
    );
    if (!(await isInhibited)) return;
    // A release that fails is warned of and repeated.
    this.link.transmitters.release(PTT, "failure").catch(() => undefined);
    throw txInhibited();
  }

  unkey(): Promise<void> {
    return this.link.transmitters.release(PTT);
  }

  async setUserControls(controls: TaitUserControls, options: CallOptions = {}): Promise<void> {
    const command = userControlsCommand(parseUserControls(controls));
    await this.run("the setting of the user controls", options, (exchange) =>
      this.protocol.settings.apply(exchange, "user-controls", command),
    );
  }

  /** Turns one of the FUNCTION command's switches on or off. */
  async setSwitch(name: TaitSwitch, on: boolean, options: CallOptions = {}): Promise<void> {
    const setting = parseChoice(name, "the switch", keysOf(SWITCHES));
    const command = switchCommand(setting, parseBoolean(on, setting));
    await this.run(`the setting of ${setting}`, options, async (exchange) => {
      if (SWITCHES[setting].needsCcdi3) this.context.radio.requireCcdi3(setting);
      await this.protocol.settings.apply(exchange, setting, command);
    });
  }

  async setVolume(volume: number, options: CallOptions = {}): Promise<void> {
    const command = volumeCommand(parseVolume(volume));
    const { settings } = this.protocol;
    await this.run("the setting of the volume", options, async (exchange) => {
      this.context.radio.requireCcdi3("The volume");
      await settings.apply(exchange, "volume-control", switchCommand("volume-control", true));
      await settings.apply(exchange, "volume", command);
    });
  }

  readSerialNumber(options: CallOptions = {}): Promise<string> {
    return this.run("the serial number query", options, (exchange) =>
      this.queries.serialNumber(exchange),
    );
  }

  /** The texts by their two-digit record numbers. */
  readVersions(options: CallOptions = {}): Promise<Record<string, string>> {
    return this.run("the version query", options, (exchange) => this.queries.versions(exchange));
  }

  /** Averaged, in dBm. */
  readRssi(options: CallOptions = {}): Promise<number> {
    return this.run("the RSSI query", options, (exchange) => this.queries.rssiDbm(exchange, true));
  }

  readRawRssi(options: CallOptions = {}): Promise<number> {
    return this.run("the RSSI query", options, (exchange) => this.queries.rssiDbm(exchange, false));
  }

  readPaTemperature(options: CallOptions = {}): Promise<TaitPaTemperature> {
    return this.run("the temperature query", options, (exchange) =>
      this.queries.paTemperature(exchange),
    );
  }

  readDetectors(options: CallOptions = {}): Promise<TaitDetectors> {
    return this.run("the detector query", options, (exchange) => this.queries.detectors(exchange));
  }

  /** Sends a query or a setting such as `q5064`, and returns the messages in the same form. */
  async raw(command: string, options: CallOptions = {}): Promise<string[]> {
    const frames = await this.once("the raw command", parseRawCommand(command), options);
    // The last model is the confirmation's.
    return frames
      .filter(({ kind }) => kind !== "prompt")
      .slice(0, -1)
      .map(rawMessage);
  }

  enterTransparent(options: CallOptions = {}): Promise<void> {
    const job = (exchange: TaitExchange): Promise<void> => this.protocol.stream.enter(exchange);
    return this.link.run("the change to Transparent mode", job, options);
  }

  /** Takes over four seconds: the escape sequence needs two idle ones on each side. */
  leaveTransparent(options: CallOptions = {}): Promise<void> {
    const { modes } = this.protocol;
    const job = async (exchange: TaitExchange): Promise<void> => {
      await modes.leave(exchange);
      modes.wanted = "command";
    };
    return this.link.run("the change to Command mode", job, options);
  }

  /** Enters Transparent mode if need be. Resolves with the count, once the radio has all bytes. */
  sendData(data: string | Uint8Array, options: CallOptions = {}): Promise<number> {
    return this.protocol.stream.send(data, options);
  }

  private run<T>(
    name: string,
    { signal }: CallOptions,
    job: (exchange: TaitExchange) => Promise<T>,
  ): Promise<T> {
    const { modes } = this.protocol;
    return this.link.run(name, (exchange) => modes.inCommandMode(exchange, () => job(exchange)), {
      signal,
    });
  }

  private once(name: string, command: string, options: CallOptions): Promise<TaitFrame[]> {
    return this.run(name, options, (exchange) => this.context.transactions.tell(exchange, command));
  }
}
