// The check of a real device: the search for its rate, its readings, and the report of both.
import { type Clock, systemClock } from "../core/clock";
import { toRadioError } from "../core/errors";
import { DEFAULT_NETWORK_DELAY_MS } from "../link/options";
import type { Simulator } from "../simulation/simulator";
import type { WatchedDriver } from "./danger";
import type { DeviceCheck, Take } from "./device-check";
import type { CheckSettings } from "./settings";
import { DEVICE_CHECKS, type DeviceName } from "./devices";
import { type Adapter, describeAdapter, readVersions } from "./environment";
import type { Findings, Reading } from "./inferred";
import { type RateSearchResult, searchRate } from "./rate-search";
import { type Report, REPORT_FORMAT, REPORT_VERSION } from "./report";
import { answerTimes, maskReport, rounded, spreadOf, traceOf } from "./report-parts";

/** How long a reading waits for a device that has gone away. */
const DEADLINE_MS = 5000;

export interface CheckOptions extends Partial<CheckSettings> {
  readonly device: DeviceName;
  readonly port: string | Simulator;
  /** Hides messages, identities, host names and paths. Default: true. */
  readonly mask?: boolean | undefined;
  /** Ends the check early. Its report then has what was learnt until then. */
  readonly signal?: AbortSignal | undefined;
  /** Default: the clock of a given simulator, or else the system's. */
  readonly clock?: Clock | undefined;
  /** Gets a line of text before each rate that is tried, and after each reading. */
  readonly onProgress?: ((text: string) => void) | undefined;
}

/** A reading that this device lacks, or refuses, is no failure of the check. */
function hasFailed({ error }: Reading): boolean {
  return error !== undefined && error.code !== "UNSUPPORTED" && error.code !== "REJECTED";
}

function describe({ baud, protocol }: CheckSettings): string {
  return `${baud} baud${protocol ? `, protocol ${protocol}` : ""}`;
}

function candidatesOf(
  device: DeviceCheck,
  given: Partial<CheckSettings>,
  { kind }: Adapter,
): CheckSettings[] {
  const isNetwork = kind === "tcp" || kind === "rfc2217";
  const networkDelayMs = given.networkDelayMs ?? (isNetwork ? DEFAULT_NETWORK_DELAY_MS : undefined);
  // A raw serial server keeps its own rate, so every rate would give the same result.
  const rates = given.baud ? [given.baud] : device.rates.slice(0, kind === "tcp" ? 1 : undefined);
  const protocols = given.protocol ? [given.protocol] : (device.protocols ?? [undefined]);
  const level = kind === "serial" || kind === "rfc2217" ? device.isReceiver === true : undefined;
  const { rts = level, dtr = level } = given;
  return protocols.flatMap((protocol) =>
    rates.map((baud) => ({ ...given, baud, protocol, networkDelayMs, rts, dtr })),
  );
}

/** Takes the device's readings, and closes its driver. */
async function takeReadings(
  watched: WatchedDriver,
  settings: CheckSettings,
  { signal, onProgress }: CheckOptions,
): Promise<Reading[]> {
  const { device, driver, trace, clock } = watched;
  const readings: Reading[] = [];
  const isEnded = (): boolean => signal?.aborted === true || watched.danger !== undefined;
  const take: Take = async (name, read) => {
    if (isEnded() || readings.at(-1)?.error?.code === "NOT_CONNECTED") return undefined;
    trace.step = name;
    const startedAt = clock.now();
    try {
      const value = await read();
      readings.push({ name, ms: rounded(clock.now() - startedAt), value });
      onProgress?.(`Read ${name}.`);
      return value;
    } catch (cause) {
      if (isEnded()) return undefined;
      const { code, message } = toRadioError(cause, "PROTOCOL");
      readings.push({ name, ms: rounded(clock.now() - startedAt), error: { code, message } });
      onProgress?.(`Could not read ${name}: ${message}`);
      return undefined;
    }
  };
  const close = (): void => void driver.close();
  signal?.addEventListener("abort", close);
  try {
    await device.read(driver, take, settings);
  } finally {
    signal?.removeEventListener("abort", close);
    if (!isEnded()) trace.step = "closing";
    await driver.close();
  }
  return readings;
}

function conclude(
  search: RateSearchResult,
  readings: readonly Reading[],
  isInterrupted: boolean,
): Pick<Report, "outcome" | "summary"> {
  if (search.outcome !== "found") return { outcome: search.outcome, summary: search.reason };
  const { device, danger } = search.watched;
  if (danger !== undefined) return { outcome: "stopped", summary: danger };
  const count = readings.filter(({ error }) => !error).length;
  const summary = `The ${device.title} answered, and gave ${count} of ${readings.length} readings.`;
  if (isInterrupted) return { outcome: "interrupted", summary: `${summary} It was interrupted.` };
  const isComplete = count > 0 && !readings.some(hasFailed);
  return { outcome: isComplete ? "complete" : "failed readings", summary };
}

/** Checks a device, and gives its report also if nothing answers. It never keys a transmitter. */
export async function checkDevice(options: CheckOptions): Promise<Report> {
  const { device: name, port, mask = true, signal, onProgress, clock: wanted, ...given } = options;
  const device = DEVICE_CHECKS[name];
  const clock = wanted ?? (typeof port === "string" ? systemClock : port.clock);
  const adapter = await describeAdapter(typeof port === "string" ? port : "sim");
  const versions = await readVersions();
  const candidates = candidatesOf(device, given, adapter);
  const whose = adapter.kind === "tcp" ? " (taken to be the serial server's rate)" : "";

  const startedAt = clock.now();
  const search = await searchRate({
    device,
    candidates,
    clock,
    signal,
    open: (settings) => device.open({ ...settings, port, clock, deadlineMs: DEADLINE_MS }),
    onTry: (settings, index) =>
      onProgress?.(`Trying ${describe(settings)} (${index + 1} of ${candidates.length})…`),
  });
  const searchedAt = clock.now();
  const found = search.outcome === "found" ? search.found : undefined;
  const foundAt = found ? `Connected at ${describe(found.settings)}${whose}.` : "";
  if (found) onProgress?.(foundAt);
  const readings =
    search.outcome === "found"
      ? await takeReadings(search.watched, search.found.settings, options)
      : [];

  const settings = found?.settings ?? given;
  const answerMs = found ? answerTimes(found, device) : [];
  const findings: Findings = { settings, readings, turns: found?.trace.turns ?? [], answerMs };
  const { outcome, summary } = conclude(search, readings, signal?.aborted === true);
  const report: Report = {
    format: REPORT_FORMAT,
    version: REPORT_VERSION,
    device: name,
    source: adapter.kind === "sim" ? "simulator" : "port",
    createdAt: clock.date().toISOString(),
    masked: false,
    outcome,
    summary: `${foundAt} ${summary}`.trim(),
    effects: device.effects,
    versions: { ...versions, firmware: device.firmware(findings) },
    adapter,
    settings: found?.settings ?? null,
    timings: {
      searchMs: rounded(searchedAt - startedAt),
      greetingMs: found ? rounded(found.ms) : null,
      readingsMs: rounded(clock.now() - searchedAt),
      answerMs: spreadOf(answerMs),
    },
    inferred: device.inferred(findings),
    readings,
    warnings: search.attempts.flatMap(({ trace }) => trace.warnings),
    trace: traceOf(search.attempts, (frame) => frame),
  };
  return mask ? maskReport(report, search.attempts, device) : report;
}
