import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import type { Readable } from "node:stream";
import { afterSilence, type Cancel, type Clock, sleep, waitAtMost } from "../../core/clock";
import { BYTES_PER_SAMPLE, type InputContext, MOST_SPEED, NO_DATA_SECONDS } from "./input";
import { explainEnd, explainNoStart, OVERRUN, type Recorder, WRONG_RATE } from "./recorders";
import { WholeSamples } from "./whole-samples";

const KILL_AFTER_MS = 1000;
const LAST_WORDS_MS = 1000;
const MOST_PRINTED = 1000;

// A recorder also ends when this process is killed outright, since its next write then fails.
const running = new Set<ChildProcess>();

function killAll(): void {
  for (const child of running) child.kill("SIGKILL");
}

function killOnExit(child: ChildProcess): void {
  if (running.size === 0) process.on("exit", killAll);
  running.add(child);
  child.once("exit", () => {
    running.delete(child);
    if (running.size === 0) process.off("exit", killAll);
  });
}

/** Ends only when the recorder is gone, since it holds the card until then. */
async function stop(child: ChildProcess, clock: Clock): Promise<void> {
  if (!running.has(child)) return;
  const exited = new Promise((resolve) => child.once("exit", resolve));
  child.kill("SIGTERM");
  const cancel = clock.after(KILL_AFTER_MS, () => child.kill("SIGKILL"));
  await exited;
  cancel();
}

/** Reads until the output ends or is destroyed. Returns whether it fell still instead. */
async function readOutput(output: Readable, context: InputContext): Promise<boolean> {
  const { clock, sampleRate, signal, take } = context;
  const samples = new WholeSamples();
  let hasHung = false;
  const awaitData = (): Cancel =>
    afterSilence(clock, NO_DATA_SECONDS * 1000, () => {
      hasHung = true;
      output.destroy();
    });
  let stopWaiting = awaitData();
  try {
    for await (const bytes of output as AsyncIterable<Buffer>) {
      stopWaiting();
      take(samples.take(bytes));
      // While nothing is read the pipe fills, which holds back a recorder that has no clock.
      const ms = (1000 * bytes.length) / BYTES_PER_SAMPLE / sampleRate;
      await sleep(clock, ms / MOST_SPEED, signal);
      stopWaiting = awaitData();
    }
  } catch {
    // A destroyed output ends the loop with an error, and whoever destroyed it knows why.
  }
  stopWaiting();
  return hasHung;
}

function describeEnd({ exitCode, signalCode }: ChildProcess): string {
  if (signalCode) return `was ended by ${signalCode}`;
  return exitCode === null ? "has stopped recording" : `has ended with code ${exitCode}`;
}

/** Runs the recorder once, without a shell. */
export async function recordFromCard(recorder: Recorder, context: InputContext): Promise<void> {
  const { program, args, env } = recorder;
  const { clock, signal, fail, warn } = context;
  const child = spawn(program, args, {
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
    windowsHide: true,
  });
  if (child.pid === undefined) {
    const [error] = (await once(child, "error")) as unknown[];
    return fail(explainNoStart(program, error));
  }
  killOnExit(child);
  const closed = new Promise((resolve) => child.once("close", resolve).on("error", resolve));
  const stopReading = (): void => void child.stdout.destroy();
  signal.addEventListener("abort", stopReading);

  let printed = "";
  child.stderr.on("error", stopReading);
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    // What follows a wrong rate is only the complaint that the output is no longer read.
    if (WRONG_RATE.test(printed)) return;
    printed = (printed + text).slice(-MOST_PRINTED);
    if (WRONG_RATE.test(printed)) stopReading();
    if (!OVERRUN.test(text)) return;
    warn(`Audio was lost in an overrun of ${program}. The computer may be too busy.`);
  });

  const hasHung = await readOutput(child.stdout, context);
  signal.removeEventListener("abort", stopReading);
  if (!hasHung && !signal.aborted) await waitAtMost(clock, LAST_WORDS_MS, closed);
  const what = hasHung ? `has given no audio for ${NO_DATA_SECONDS} s` : describeEnd(child);
  fail(explainEnd(recorder, printed, `${program} ${what}. Check the card and its plug.`));
  await stop(child, clock);
  child.stderr.destroy();
}
