import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import type { Message } from "../../nodes/framework";
import { PACKAGE_NAME, ROOT } from "../paths";
import type { Order, Report } from "./agent";
import { freePort } from "./free-port";
import type { Runtime } from "./observe";
import { completeFlow, type FlowNode, WatchedFlow } from "./watched-flow";

const START_LIMIT_MS = 120_000;
const MOST_OUTPUT = 100_000;

/** Other people's nodes among the development dependencies, by the option that loads each. */
const EXTRAS = [
  ["dashboard", "@flowfuse/node-red-dashboard"],
  ["worldmap", "node-red-contrib-web-worldmap"],
] as const;

/** The Node-RED under test: the development dependency, unless the environment names another. */
export const NODE_RED_MAIN = require.resolve(process.env.NODE_RED_PACKAGE ?? "node-red");

export interface NodeRedOptions {
  /** The flows to run. By default, those that the user directory holds. */
  readonly flows?: readonly FlowNode[];
  /** By default a temporary one, which `close` removes. */
  readonly userDir?: string;
  readonly port?: number;
  /**
   * Records every message, status and log entry; on by default. Turn it off to spare the process
   * that load.
   */
  readonly watch?: boolean;
  readonly dashboard?: boolean;
  readonly worldmap?: boolean;
  /** More of Node-RED's settings, as JSON. */
  readonly settings?: Readonly<Record<string, unknown>>;
  readonly env?: NodeJS.ProcessEnv;
  readonly onOutput?: (text: string) => void;
  /**
   * The main file of a Node-RED that has the package installed beside it. By default the checkout
   * is linked into the user directory.
   */
  readonly installedMain?: string;
}

function prepareUserDir(userDir: string, port: number, options: NodeRedOptions): void {
  mkdirSync(join(userDir, "node_modules"), { recursive: true });
  if (!options.installedMain) {
    const link = join(userDir, "node_modules", PACKAGE_NAME);
    rmSync(link, { force: true });
    symlinkSync(ROOT, link, "junction");
  }
  if (options.flows) {
    writeFileSync(join(userDir, "flows.json"), JSON.stringify(completeFlow(options.flows)));
  }
  const denyList = EXTRAS.flatMap(([option, name]) => (options[option] ? [] : [name]));
  const settings = {
    uiHost: "127.0.0.1",
    uiPort: port,
    flowFile: "flows.json",
    credentialSecret: false,
    telemetry: { enabled: false, updateNotification: false },
    editorTheme: { tours: false, palette: { catalogues: [] } },
    externalModules: { palette: { allowInstall: false, denyList } },
    ...options.settings,
  };
  const [agent, main] = [require.resolve("./agent"), options.installedMain ?? NODE_RED_MAIN].map(
    (file) => `require(${JSON.stringify(file)})`,
  );
  writeFileSync(
    join(userDir, "settings.js"),
    `${agent}.attachAgent(${main}, ${options.watch ?? true});\n` +
      `module.exports = ${JSON.stringify(settings, null, 2)};\n`,
  );
}

/** A real Node-RED in a process of its own, on loopback, with this package. */
export class NodeRed extends WatchedFlow {
  /** The latest part of what the process has printed. */
  output = "";
  readonly exited: Promise<unknown>;

  private readonly child: ChildProcess;
  private readonly answers = new Map<number, Extract<Report, { kind: "answer" }>>();
  private calls = 0;
  private starts = 0;

  private constructor(
    readonly userDir: string,
    readonly port: number,
    private readonly options: NodeRedOptions,
  ) {
    super();
    const program = join(dirname(options.installedMain ?? NODE_RED_MAIN), "..", "red.js");
    this.child = fork(program, ["--userDir", userDir], {
      cwd: userDir,
      env: { ...process.env, ...options.env },
      execArgv: ["--expose-gc"],
      serialization: "advanced",
      silent: true,
    });
    this.exited = once(this.child, "exit");
    this.child.on("message", (report: Report) => this.onReport(report));
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream?.setEncoding("utf8").on("data", (text: string) => {
        this.output = (this.output + text).slice(-MOST_OUTPUT);
        options.onOutput?.(text);
      });
    }
  }

  /** Returns when the flows run and the editor is served. */
  static async start(options: NodeRedOptions = {}): Promise<NodeRed> {
    const userDir = options.userDir ?? mkdtempSync(join(tmpdir(), "serial-radio-"));
    const port = options.port ?? (await freePort());
    prepareUserDir(userDir, port, options);
    const nodeRed = new NodeRed(userDir, port, options);
    try {
      await nodeRed.whileAlive("its flows to start", () => nodeRed.starts > 0);
      const isServed = (): Promise<boolean> =>
        fetch(nodeRed.url, { method: "HEAD" }).then(
          () => true,
          () => false,
        );
      await nodeRed.whileAlive("its editor", isServed);
    } catch (error) {
      await nodeRed.close();
      throw error;
    }
    return nodeRed;
  }

  get url(): string {
    return `http://127.0.0.1:${this.port}/`;
  }

  get isRunning(): boolean {
    return this.child.exitCode === null && this.child.signalCode === null;
  }

  inject(id: string, message: Message = {}): void {
    this.order({ kind: "inject", id, message });
  }

  /** Deploys as the editor does, and returns when the flows run. */
  async deploy(
    flows: readonly FlowNode[],
    kind: "full" | "flows" | "nodes" = "full",
  ): Promise<void> {
    const { starts } = this;
    const response = await fetch(`${this.url}flows`, {
      method: "POST",
      headers: { "Content-Type": "application/json", "Node-RED-Deployment-Type": kind },
      body: JSON.stringify(completeFlow(flows)),
    });
    if (!response.ok) throw new Error(`The deploy was refused: ${await response.text()}`);
    await this.whileAlive("the deploy", () => this.starts > starts);
  }

  /**
   * Runs a function inside the Node-RED process. The function travels as source text, so it can use
   * only its two parameters: `{RED, require}` and `argument`.
   */
  async evaluate<T, A>(
    inside: (scope: { RED: Runtime; require: NodeJS.Require }, argument: A) => T | Promise<T>,
    argument?: A,
  ): Promise<T> {
    const call = ++this.calls;
    this.order({ kind: "evaluate", call, source: String(inside), argument });
    const { value, error } = await this.whileAlive("an answer", () => this.answers.get(call));
    this.answers.delete(call);
    if (error !== undefined) throw new Error(error);
    return value as T;
  }

  /**
   * Ends the process and leaves its user directory, for another to start in. Without a signal,
   * Node-RED is asked to close in order, which no signal does on Windows.
   */
  async stop(signal?: NodeJS.Signals): Promise<void> {
    if (signal || this.starts === 0) this.child.kill(signal);
    // The order fails if the process is ending already, as after a Ctrl-C that reached it too.
    else this.child.send({ kind: "stop" } satisfies Order, () => undefined);
    await this.exited;
  }

  async close(): Promise<void> {
    await this.stop();
    if (!this.options.userDir) rmSync(this.userDir, { recursive: true, force: true });
  }

  private order(order: Order): void {
    if (!this.child.connected) throw new Error(`Node-RED has ended:\n${this.output.slice(-2000)}`);
    this.child.send(order);
  }

  private onReport(report: Report): void {
    if (report.kind === "started") this.starts++;
    else if (report.kind === "answer") this.answers.set(report.call, report);
    else this.events.push(report);
  }

  private whileAlive<T>(
    what: string,
    look: () => T | undefined | false | Promise<T | false>,
  ): Promise<T> {
    const story = (): string => `${what}. Node-RED printed:\n${this.output.slice(-2000)}`;
    const lookIfAlive = (): ReturnType<typeof look> => {
      if (!this.isRunning) throw new Error(`Node-RED ended before ${story()}`);
      return look();
    };
    return this.until(story, lookIfAlive, START_LIMIT_MS);
  }
}
