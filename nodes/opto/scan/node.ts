import { sleep, systemClock } from "../../../lib/core/clock";
import { hasCode, invalidInput } from "../../../lib/core/errors";
import { isBlank, parseBoolean, parseChoice, propertiesOf } from "../../../lib/core/values";
import type {
  OptoChannelList,
  OptoChannelSource,
  OptoDriver,
  OptoScanner,
} from "../../../lib/opto";
import { isListObject } from "../../../lib/opto/channel-list";
import type { Message, NodeContext, Send, ValuesOf } from "../../framework";
import { namesIn, parseTemplate, sourceOf, TEMPLATE_TYPE } from "../../framework";
import { answerTo, commandIn, COMMANDS, type ScanCommand, STEERING } from "./commands";
import type { fields, settings } from "./form";
import { ScanMemory, type SentFields } from "./memory";
import { asCsvRow, isWiredToCsv } from "./output";
import { followScan } from "./status";

const RETRY_MS = 2000;

type Context = NodeContext<OptoDriver, typeof fields, typeof settings>;
type Input = ValuesOf<typeof fields>;
type Config = Readonly<Record<string, unknown>>;

/** Whether the field is filled in, and can be had without a message. */
function isOwn(config: Config, name: string): boolean {
  const { [name]: value, [`${name}Type`]: type } = config;
  if (isBlank(value) || type === "msg") return false;
  if (type !== TEMPLATE_TYPE || typeof value !== "string") return true;
  return namesIn(parseTemplate(value, name)).every(sourceOf);
}

/** The fields that only a message could give again. An expression may have read the message. */
function sentAmong(values: SentFields, config: Config): SentFields {
  const isSent = ([name]: [string, unknown]): boolean =>
    !isOwn(config, name) || config[`${name}Type`] === "jsonata";
  return Object.fromEntries(Object.entries(values).filter(isSent));
}

/** One deployed `opto-scan`. */
export class ScanNode {
  private readonly scanner: OptoScanner;
  private readonly memory: ScanMemory;
  private readonly showStatus: () => void;
  private readonly restored: Promise<boolean>;
  /** What `start` repeats when it is given no channels. */
  private last: Input | undefined;
  /** Other commands wait for this, so that they reach the scan that was sent before them. */
  private starting: Promise<unknown> = Promise.resolve();
  private readonly deployStart = new AbortController();

  constructor(private readonly context: Context) {
    const { driver, settings, send, show, warn, report, onClose } = context;
    const scanner = (this.scanner = driver.createScanner());
    this.memory = new ScanMemory(context, scanner, settings.remember);
    const asRow = (row: object): object => (isWiredToCsv(context) ? asCsvRow(row) : row);
    for (const topic of ["hit", "tone", "dtmf", "end"] as const) {
      if (this.sends(topic)) scanner.on(topic, (row) => send({ topic, payload: asRow(row) }));
    }
    if (this.sends("stats")) scanner.on("stats", (payload) => send({ topic: "stats", payload }));
    scanner.on("warning", warn);
    scanner.on("takeover", () => this.memory.noteStopped());
    this.showStatus = followScan(scanner, show);
    this.restored = this.restore();
    onClose(() => this.stop());
    onClose(() => this.restored.then(() => this.memory.close()));
    if (settings.startOnDeploy) this.startOnDeploy().catch(report);
  }

  async handle(input: Input, message: Message, send: Send): Promise<void> {
    await this.restored;
    const given = propertiesOf(message.payload);
    const isList = isListObject(given);
    const command = this.commandOf(input, message, isList);
    if (command === "start") {
      const listed = commandIn(input.channels) ? undefined : input.channels;
      const channels = listed ?? (isList ? given : undefined);
      const again = this.last && { ...this.last, banks: input.banks };
      const request = channels === undefined ? again : { ...input, channels };
      if (!request) {
        throw invalidInput("channels is missing. Fill it in, or send it as msg.payload.");
      }
      this.deployStart.abort();
      Object.assign(message, { topic: "loaded", payload: await this.start(request) });
    } else if (command === "activity") {
      Object.assign(message, { topic: "activity", payload: await this.takeActivity(given) });
    } else {
      Object.assign(message, { topic: "command", payload: await this.obey(command, given) });
    }
    if (command === "activity" || this.sends(String(message.topic))) send(message);
  }

  private sends(topic: string): boolean {
    return this.context.settings.events.some((each) => each === topic);
  }

  private commandOf(input: Input, { payload }: Message, isList: boolean): ScanCommand {
    const { command, banks, channels } = propertiesOf(payload);
    if (!isBlank(command)) return parseChoice(command, "command", COMMANDS);
    const hasOnlyBanks = !isBlank(banks) && isBlank(channels) && !isList;
    if (hasOnlyBanks && this.scanner.state !== "stopped") return "banks";
    return commandIn(payload) ?? commandIn(input.channels) ?? "start";
  }

  private async obey(command: "stop" | keyof typeof STEERING, given: Config): Promise<object> {
    const { scanner, memory } = this;
    if (command === "stop") {
      await Promise.all([this.stop(), memory.noteStopped()]);
      return answerTo(command, scanner);
    }
    await this.starting;
    const answer = answerTo(command, scanner, STEERING[command](scanner, given) ?? undefined);
    this.showStatus();
    await memory.save();
    return answer;
  }

  private async takeActivity({ reset }: Config): Promise<object[]> {
    const resets = !isBlank(reset) && parseBoolean(reset, "reset");
    await this.starting;
    const rows = this.scanner.activity();
    if (resets) this.scanner.resetActivity();
    return isWiredToCsv(this.context) ? rows.map(asCsvRow) : rows;
  }

  private async start(request: Input): Promise<OptoChannelList> {
    const { settings, signal, config, warn } = this.context;
    // The scanner itself refuses channels of any other type.
    const channels = request.channels as OptoChannelSource;
    const started = this.scanner.start(channels, { ...request, ...settings, signal });
    this.starting = started.catch(() => undefined);
    const list = await started;
    this.last = request;
    const [first] = list.skipped;
    if (first && !this.sends("loaded")) {
      warn(
        `Rows that cannot be scanned: ${list.skipped.length}. Row ${first.row}: ${first.reason} ` +
          "(Tick the event loaded to see them all.)",
      );
    }
    // The banks are stored as they are switched, and not as the first message chose them.
    const sent = sentAmong({ ...request, banks: undefined }, config);
    await this.memory.noteStarted("channels" in sent ? sent : undefined);
    return list;
  }

  private stop(): Promise<void> {
    this.deployStart.abort();
    return this.scanner.stop();
  }

  /** Tells whether a list that came by message was being scanned. */
  private async restore(): Promise<boolean> {
    const { config, readFields, report } = this.context;
    try {
      const { sent, wasScanning } = await this.memory.restore();
      // What the form says now counts for more than what a message said then.
      const kept = sent && sentAmong(sent, config);
      if (!kept || !("channels" in kept)) return false;
      this.last = await readFields({}, { ...sentAmong({ banks: undefined }, config), ...kept });
      return wasScanning;
    } catch (error) {
      report(error);
      return false;
    }
  }

  private async listOnDeploy(): Promise<Input | undefined> {
    const { config, readFields } = this.context;
    const wasScanning = await this.restored;
    const input = isOwn(config, "channels") ? await readFields({}) : undefined;
    const hasList = input && !isBlank(input.channels) && !commandIn(input.channels);
    return hasList ? input : wasScanning ? this.last : undefined;
  }

  /** The receiver may be switched on long after Node-RED, so this goes on until it answers. */
  private async startOnDeploy(): Promise<void> {
    const { sendAsIs, report } = this.context;
    const { signal } = this.deployStart;
    // The start waits for a timer, since the nodes that this one is wired to may not exist yet.
    await sleep(systemClock, 0, signal);
    const input = await this.listOnDeploy();
    for (let tries = 0; input && !signal.aborted; tries++) {
      try {
        const payload = await this.start(input);
        if (this.sends("loaded")) sendAsIs({ topic: "loaded", payload });
        return;
      } catch (error) {
        if (hasCode(error, "CLOSED")) return;
        if (hasCode(error, "INVALID_INPUT")) throw error;
        if (tries === 0) report(error);
        await sleep(systemClock, RETRY_MS, signal);
      }
    }
  }
}
