#!/usr/bin/env node
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { checkDevice, DEVICE_CHECKS, formatReport, type Report } from "../lib/check";
import { invalidInput, messageOf, RadioError } from "../lib/core/errors";
import { helpText, readCheckArguments } from "./check-arguments";
import { runCommand } from "./command-line";
import { findLeftDanger } from "./left-state";

function nameReport(device: string): string {
  const time = new Date().toISOString().slice(0, 19).replace(/[-:]/g, "").replace("T", "-");
  for (let number = 1; ; number++) {
    const file = `serial-radio-check-${device}-${time}${number > 1 ? `-${number}` : ""}.json`;
    if (!existsSync(file)) return file;
  }
}

/** Makes sure of the file before the device is asked. An old report stays until there is a new. */
function reserve(file: string, mayOverwrite: boolean): void {
  if (!mayOverwrite && existsSync(file)) {
    throw invalidInput(`${file} exists. Choose another with --output, or add --overwrite`);
  }
  try {
    writeFileSync(file, "", { flag: mayOverwrite ? "a" : "wx" });
  } catch (error) {
    throw invalidInput(`Cannot write the report (${messageOf(error)}). Choose another --output`);
  }
}

/** The signals stay caught, since npx passes on a Ctrl-C that this process has had already. */
function catchInterruption(): AbortSignal {
  const interruption = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, () => {
      if (!interruption.signal.aborted) console.log("Closing the port…");
      interruption.abort();
    });
  }
  // A terminal or a pipe that has gone must not keep the port from being closed in order.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);
  return interruption.signal;
}

function adviceOn({ outcome, adapter, trace }: Report): string[] {
  const settings = trace[0]?.settings;
  if (outcome !== "no answer") return [];
  if (adapter.kind === "tcp") return ["On tcp:// the rate is set at the serial server."];
  if (settings?.rts !== false && settings?.dtr !== false) return [];
  return ["If the interface takes its power from RTS or DTR, add --rts on --dtr on."];
}

async function main(args: string[]): Promise<void> {
  const read = readCheckArguments(args);
  if (!read) return console.log(helpText());
  const { options, output, mayOverwrite, userDirs } = read;
  const { title, effects, caution } = DEVICE_CHECKS[options.device];
  const danger = await findLeftDanger(options.device, options.port, userDirs);
  if (danger !== undefined) throw new RadioError("REJECTED", `${danger} Nothing was sent.`);

  const signal = catchInterruption();
  const file = output ?? nameReport(options.device);
  const isNew = !existsSync(file);
  reserve(file, mayOverwrite);
  console.log(
    [`Checking the ${title} on ${options.port}.`, ...effects, caution ?? []].flat().join("\n"),
  );
  const report = await checkDevice({ ...options, signal, onProgress: console.log }).catch(
    (error: unknown) => {
      if (isNew) rmSync(file, { force: true });
      throw error;
    },
  );
  writeFileSync(file, formatReport(report));

  const isComplete = report.outcome === "complete";
  if (isComplete) console.log(report.summary);
  else console.error([`serial-radio-check: ${report.summary}`, ...adviceOn(report)].join("\n"));
  const privacy = report.masked ? "Messages and identities are masked" : "Nothing is masked";
  console.log(`The report is in ${file}. ${privacy}. Read it before you send it.`);
  process.exitCode = isComplete ? 0 : 1;
}

runCommand("serial-radio-check", main);
