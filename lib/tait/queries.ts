import { RadioError } from "../core/errors";
import type { CallOptions } from "../link/options";
import { COMMANDS, readingCommand, READINGS } from "./codec/commands";
import type { TaitFrame } from "./codec/frames";
import { channelIn, type TaitChannel, type TaitModel, type TaitProgress } from "./codec/replies";
import { Refusal } from "./refusals";
import type { TaitExchange, TaitLink, TaitSession } from "./session";
import type { TaitState } from "./state";
import type { TaitMode } from "./values";

export interface TaitPaTemperature {
  /** A TM8200 gives only the sensor's voltage. */
  readonly temperatureC: number | null;
  readonly sensorMv: number;
}

/** Raw voltages, which are no basis for watts or SWR. */
export interface TaitDetectors {
  readonly forwardMv: number;
  readonly reverseMv: number;
}

/** `null` stands for what this radio, or this mode, cannot tell. */
export interface TaitStatus {
  readonly model: string | null;
  readonly ccdiVersion: string | null;
  readonly mode: TaitMode;
  /** On CCDI 2, the channel that this driver last set. */
  readonly channel: number | null;
  /** Present on a radio that has zones. */
  readonly zone?: number;
  readonly busy: boolean;
  readonly emergency: boolean;
  readonly keyed: boolean;
  readonly rssiDbm: number | null;
  readonly paTemperatureC: number | null;
}

/** A message as it came, without size and checksum. */
export function rawMessage({ bytes }: TaitFrame): string {
  return bytes.toString("latin1", 0, 1) + bytes.toString("latin1", 3, bytes.length - 3);
}

async function unlessRefused<T>(reading: Promise<T>): Promise<T | null> {
  try {
    return await reading;
  } catch (error) {
    if (error instanceof Refusal) return null;
    throw error;
  }
}

function noAnswer(what: string): RadioError {
  return new RadioError("PROTOCOL", `The Tait TM8100 accepted the query, but gave no ${what}.`);
}

/** What the radio can be asked. All but the model needs CCDI 3. */
export class Queries {
  constructor(
    private readonly link: TaitLink,
    private readonly session: TaitSession,
    private readonly state: TaitState,
  ) {}

  async model(exchange: TaitExchange): Promise<TaitModel> {
    const { state, session } = this;
    const model = await session.repeat(exchange, () => session.askModel(exchange));
    state.setModel(model);
    return model;
  }

  /** Each query is a job of its own, so that a release or an SDM waits for one at most. */
  async status(
    mayAsk: () => boolean,
    options: CallOptions,
  ): Promise<Omit<TaitStatus, "mode" | "keyed">> {
    const { state, link } = this;
    const run = <T>(query: (exchange: TaitExchange) => Promise<T>): Promise<T | null> =>
      link.run(
        "the status query",
        async (exchange) => (mayAsk() ? query(exchange) : null),
        options,
      );
    const read = async <T>(query: (exchange: TaitExchange) => Promise<T>): Promise<T | null> =>
      state.isCcdi3 ? unlessRefused(run(query)) : null;
    await run((exchange) => this.model(exchange));
    const report = await read((exchange) => this.channelReport(exchange));
    const rssiDbm = await read((exchange) => this.rssiDbm(exchange, true));
    const temperature = await read((exchange) => this.paTemperature(exchange));
    return {
      model: state.model?.model ?? null,
      ccdiVersion: state.model?.ccdiVersion ?? null,
      channel: null,
      ...(report?.channelKind !== "not-available" && state.channel),
      busy: state.busy,
      emergency: state.emergency,
      rssiDbm,
      paTemperatureC: temperature?.temperatureC ?? null,
    };
  }

  async channel(exchange: TaitExchange): Promise<TaitChannel> {
    const report = await this.channelReport(exchange);
    const channel = channelIn(report);
    if (channel) return channel;
    if (report.channelKind !== "not-available") throw noAnswer("channel");
    throw new RadioError("REJECTED", "The Tait TM8100 reports that its channel is not available.");
  }

  serialNumber(exchange: TaitExchange): Promise<string> {
    return this.ask(exchange, "The serial number", COMMANDS.querySerialNumber, (frame) =>
      frame.kind === "serial-number" ? frame.serialNumber : undefined,
    );
  }

  async rssiDbm(exchange: TaitExchange, averaged: boolean): Promise<number> {
    const item = averaged ? READINGS.averagedRssi : READINGS.rawRssi;
    return (await this.reading(exchange, "The RSSI", item)) / 10;
  }

  async detectors(exchange: TaitExchange): Promise<TaitDetectors> {
    return {
      forwardMv: await this.reading(exchange, "A power detector", READINGS.forwardDetector),
      reverseMv: await this.reading(exchange, "A power detector", READINGS.reverseDetector),
    };
  }

  async versions(exchange: TaitExchange): Promise<Record<string, string>> {
    const frames = await this.askAll(exchange, "The version list", COMMANDS.queryVersions);
    const records = frames.flatMap((frame): [string, string][] =>
      frame.kind === "version" ? [[frame.record, frame.text]] : [],
    );
    if (records.length === 0) throw noAnswer("versions");
    return Object.fromEntries(records);
  }

  async paTemperature(exchange: TaitExchange): Promise<TaitPaTemperature> {
    const item = READINGS.paTemperature;
    const frames = await this.askAll(exchange, "The PA temperature", readingCommand(item));
    const [sensorMv, temperatureC = null] = frames
      .flatMap((frame) => (frame.kind === "reading" && frame.item === item ? [frame.value] : []))
      .reverse();
    if (sensorMv === undefined) throw noAnswer("temperature");
    return { temperatureC, sensorMv };
  }

  private channelReport(exchange: TaitExchange): Promise<TaitProgress> {
    return this.ask(exchange, "Reading the channel", COMMANDS.queryChannel, (frame) =>
      frame.kind === "progress" && frame.progress.channelKind ? frame.progress : undefined,
    );
  }

  private reading(exchange: TaitExchange, what: string, item: string): Promise<number> {
    return this.ask(exchange, what, readingCommand(item), (frame) =>
      frame.kind === "reading" && frame.item === item ? frame.value : undefined,
    );
  }

  private async ask<T>(
    exchange: TaitExchange,
    what: string,
    query: string,
    pick: (frame: TaitFrame) => T | undefined,
  ): Promise<T> {
    const { state, session } = this;
    state.requireCcdi3(what);
    return session.repeat(exchange, () => session.ask(exchange, query, pick));
  }

  /** For answers of several messages, where only the confirmation shows that all have come. */
  private async askAll(exchange: TaitExchange, what: string, query: string): Promise<TaitFrame[]> {
    this.state.requireCcdi3(what);
    return this.session.set(exchange, query);
  }
}
