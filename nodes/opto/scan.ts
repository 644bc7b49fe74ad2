import { sleep, systemClock } from "../../lib/core/clock";
import { hasCode, invalidInput } from "../../lib/core/errors";
import { formatFrequency, parseFrequency } from "../../lib/core/frequency";
import { isBlank, isPlainObject, parseChoice } from "../../lib/core/values";
import type { OptoChannelList, OptoChannelSource, OptoDriver, OptoScanner } from "../../lib/opto";
import { parseOptoFrequency } from "../../lib/opto/values";
import { defineNode, type Message, type NodeContext, type Send, words } from "../framework";
import { namesIn, parseTemplate, sourceOf, TEMPLATE_TYPE, type ValuesOf } from "../framework";
import { atAddress } from "./address";
import { connection } from "./connection";
import { commandIn, COMMANDS, type ScanCommand } from "./scan-commands";
import { fields, settings } from "./scan-form";
import { followScan } from "./scan-status";

const EVENTS = ["hit", "tone", "dtmf", "end", "stats"] as const;
const RETRY_MS = 2000;

type Input = ValuesOf<typeof fields>;

/** Whether the channels that are filled in can be had without a message. */
function hasOwnList({ channels, channelsType }: Readonly<Record<string, unknown>>): boolean {
  if (isBlank(channels) || channelsType === "msg") return false;
  if (channelsType !== TEMPLATE_TYPE || typeof channels !== "string") return true;
  return namesIn(parseTemplate(channels, "channels")).every(sourceOf);
}

function describe(channels: unknown): string {
  if (Array.isArray(channels)) {
    return `scan ${channels.length} ${channels.length === 1 ? "channel" : "channels"}`;
  }
  try {
    const { from, to } = isPlainObject(channels) ? channels : {};
    return `search ${[from, to].map((end) => formatFrequency(parseFrequency(end))).join(" to ")}`;
  } catch {
    return "scan";
  }
}

/** One deployed `opto-scan`. */
class ScanNode {
  private readonly scanner: OptoScanner;
  /** What `start` repeats when it is given no channels. */
  private last: Input | undefined;
  /** Other commands wait for this, so that they reach the scan that was sent before them. */
  private starting: Promise<unknown>;
  private readonly deployStart = new AbortController();

  constructor(private readonly context: NodeContext<OptoDriver, typeof fields, typeof settings>) {
    const { driver, config, send, show, warn, report, onClose, isRemoved, handOver } = context;
    const scanner = (this.scanner = driver.createScanner());
    for (const topic of EVENTS) scanner.on(topic, (payload) => send({ topic, payload }));
    scanner.on("warning", warn);
    followScan(scanner, show);
    onClose(() => this.stop());
    onClose(async () => {
      if (!isRemoved() && scanner.lockouts.length > 0) await handOver(scanner.lockouts);
    });
    this.starting = this.restoreLockouts().catch(report);

    if (context.settings.startOnDeploy && hasOwnList(config)) this.startOnDeploy().catch(report);
  }

  async handle(input: Input, message: Message, send: Send): Promise<void> {
    const given = isPlainObject(message.payload) ? message.payload : {};
    const command = isBlank(given.command)
      ? (commandIn(message.payload) ?? commandIn(input.channels) ?? "start")
      : parseChoice(given.command, "command", COMMANDS);
    if (command === "start") {
      const isList = ["from", "to", "frequency"].some((key) => key in given);
      const listed = commandIn(input.channels) ? undefined : input.channels;
      const channels = listed ?? (isList ? given : undefined);
      const request = channels === undefined ? this.last : { ...input, channels };
      if (!request) {
        throw invalidInput("channels is missing. Fill it in, or send it as msg.payload.");
      }
      this.deployStart.abort();
      message.payload = await this.start(request);
    } else {
      const wanted = given.frequency ?? given.value;
      const frequency = await this.obey(
        command,
        isBlank(wanted) ? undefined : parseOptoFrequency(wanted),
      );
      const { state, lockouts } = this.scanner;
      message.payload = { command, state, frequency: frequency ?? null, lockouts };
    }
    message.topic = command === "start" ? "loaded" : "command";
    send(message);
  }

  private async obey(
    command: Exclude<ScanCommand, "start">,
    frequency: number | undefined,
  ): Promise<number | void> {
    if (command === "stop") return this.stop();
    await this.starting;
    const { scanner } = this;
    return command === "lockout" || command === "unlock"
      ? scanner[command](frequency)
      : scanner[command]();
  }

  private async start(request: Input): Promise<OptoChannelList> {
    const { settings, signal } = this.context;
    // The scanner itself refuses channels of any other type.
    const channels = request.channels as OptoChannelSource;
    const started = this.scanner.start(channels, { ...request, ...settings, signal });
    this.starting = started.catch(() => undefined);
    const list = await started;
    this.last = request;
    return list;
  }

  private stop(): Promise<void> {
    this.deployStart.abort();
    return this.scanner.stop();
  }

  private async restoreLockouts(): Promise<void> {
    const kept = await this.context.takeOver();
    const frequencies: readonly unknown[] = Array.isArray(kept) ? kept : [];
    for (const frequency of frequencies) this.scanner.lockout(parseOptoFrequency(frequency));
  }

  /** The receiver may be switched on long after Node-RED, so this goes on until it answers. */
  private async startOnDeploy(): Promise<void> {
    const { readFields, sendAsIs, report } = this.context;
    const { signal } = this.deployStart;
    // The start waits for a timer, since the nodes that this one is wired to may not exist yet.
    await sleep(systemClock, 0, signal);
    const input = await readFields({});
    if (isBlank(input.channels) || commandIn(input.channels)) return;
    for (let tries = 0; !signal.aborted; tries++) {
      try {
        return sendAsIs({ topic: "loaded", payload: await this.start(input) });
      } catch (error) {
        if (hasCode(error, "CLOSED")) return;
        if (hasCode(error, "INVALID_INPUT")) throw error;
        if (tries === 0) report(error);
        await sleep(systemClock, RETRY_MS, signal);
      }
    }
  }
}

export const scan = defineNode({
  type: "opto-scan",
  connection,
  main: "channels",
  fields,
  settings,
  input: "channels or a command",
  outputs: ["hits and other events"],
  label: (form) => words(describe(form.json("channels")), atAddress(form)),
  start(context) {
    const node = new ScanNode(context);
    return (input, message, send) => node.handle(input, message, send);
  },
});
