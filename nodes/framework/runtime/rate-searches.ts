// The search for a device's baud rate that Test offers. It can take minutes, which is more than a
// proxy allows one request, so the editor starts it and then asks how it is going.
import { randomUUID } from "node:crypto";
import {
  DEVICE_CHECKS,
  type DeviceCheck,
  findDanger,
  mayBeWrongRate,
  searchRate,
} from "../../../lib/check";
import { sleep, systemClock, Timer } from "../../../lib/core/clock";
import { messageOf } from "../../../lib/core/errors";
import type { Driver } from "../../../lib/link/driver";
import { parsePortAddress } from "../../../lib/link/port-address";
import { freePort } from "../../../lib/link/transports";
import type { ConnectionDefinition } from "../connection-definition";
import type { RateOffer, RateProgress, RateProgressRequest } from "../routes";
import { openConnections } from "./connection-node";
import type { TestedForm } from "./tested-form";

const ABANDONED_AFTER_MS = 10_000;
const RETURN = { mostMs: 10_000, everyMs: 100 };
const HELD = "A deployed connection is using this port, so other rates cannot be tried.";

const running = new Map<string, RunningSearch>();

export function checkOf({ type }: ConnectionDefinition): DeviceCheck | undefined {
  return Object.entries(DEVICE_CHECKS).find(([name]) => type === `${name}-connection`)?.[1];
}

function openAt(form: TestedForm, baud: number): Driver {
  // Without the record of what is keyed, the driver sends no release at a wrong rate.
  return form.definition.open({ ...form.settings, baud }, { stateFile: form.storage.stateFile });
}

/** Says why no rate may be tried now. A deployed connection must not be using its device. */
async function findObstacle(form: TestedForm, device: DeviceCheck): Promise<string | undefined> {
  const { holder, port, storage } = form;
  const danger =
    (holder && device.danger?.(holder.driver, [])) ??
    (await findDanger(device, storage.keyedStore, (baud) => openAt(form, baud)));
  const isUsed = openConnections().some(
    ({ settings, driver }) =>
      settings.port === port &&
      (driver !== holder?.driver || driver.state.status !== "disconnected"),
  );
  return danger ?? (isUsed ? HELD : undefined);
}

function hasRates({ port }: TestedForm): boolean {
  return ["serial", "rfc2217"].includes(parsePortAddress(port).kind);
}

/** What to offer after a Test that has failed for this reason. */
export async function offerRates(form: TestedForm, reason: string): Promise<RateOffer | undefined> {
  const device = checkOf(form.definition);
  if (!device || !hasRates(form) || !mayBeWrongRate(reason)) return undefined;
  const obstacle = await findObstacle(form, device);
  return { canSearch: obstacle === undefined, note: obstacle ?? device.caution ?? "" };
}

/** Until its next greeting has failed, the connection gives our use of its port as its reason. */
async function untilPortIsBack(form: TestedForm): Promise<void> {
  for (let waitedMs = 0; waitedMs < RETURN.mostMs; waitedMs += RETURN.everyMs) {
    const state = form.holder?.driver.state;
    if (state?.status !== "disconnected" || mayBeWrongRate(state.reason)) return;
    await sleep(systemClock, RETURN.everyMs);
  }
}

class RunningSearch {
  readonly id = randomUUID();
  /** Resolves when the search has ended, and a deployed connection has its port again. */
  readonly returned: Promise<void>;

  private readonly ended: Promise<void>;
  private hasTakenPort = false;
  private progress: Omit<RateProgress, "search"> = { isOver: false, message: "Searching…" };
  private readonly stopping = new AbortController();
  private readonly abandonTimer = new Timer(systemClock);

  /** It begins when the earlier searches have ended. */
  constructor(
    readonly form: TestedForm,
    earlier: Promise<unknown>,
  ) {
    this.ended = earlier
      .then(() => this.search())
      .catch((error: unknown) => ({ message: messageOf(error) }))
      .then((result) => void (this.progress = { ...result, isOver: true }));
    this.returned = this.ended.then(() => (this.hasTakenPort ? untilPortIsBack(form) : undefined));
  }

  /** Tells how it is going, and keeps the search alive. */
  report(): RateProgress {
    const forget = (): void => {
      this.abandonTimer.stop();
      void this.stop();
      void this.returned.then(() => running.delete(this.id));
    };
    if (this.progress.isOver) forget();
    else this.abandonTimer.start(ABANDONED_AFTER_MS, forget);
    return { search: this.id, ...this.progress };
  }

  stop(): Promise<void> {
    this.stopping.abort();
    return this.ended;
  }

  private async search(): Promise<Pick<RateProgress, "message" | "baud">> {
    const { form } = this;
    const device = checkOf(form.definition);
    if (!device || !hasRates(form)) return { message: "This port's rate cannot be set from here." };
    // The form's own rate comes last, for a device that has been switched on since the Test.
    const own = Number(form.settings.baud);
    const rates = [...device.rates.filter((rate) => rate !== own), own];
    const state = form.holder?.driver.state;
    // With any other reason, a connection that has another name for the port may be using it.
    const mayTakePort = state?.status === "disconnected" && mayBeWrongRate(state.reason);
    const result = await searchRate({
      device,
      candidates: rates.map((baud) => ({ baud })),
      clock: systemClock,
      signal: this.stopping.signal,
      open: ({ baud }) => openAt(form, baud),
      prepare: async () => {
        const obstacle = await findObstacle(form, device);
        if (obstacle !== undefined || !mayTakePort || !form.holder) return obstacle;
        this.hasTakenPort = true;
        await freePort(form.port);
        return undefined;
      },
      onTry: ({ baud }, index) => {
        const message = `Trying ${baud} baud (${index + 1} of ${rates.length})…`;
        this.progress = { isOver: false, message };
      },
    });
    if (result.outcome === "found") await result.watched.driver.close();
    if (result.outcome === "interrupted") return { message: "The search was stopped." };
    if (result.outcome !== "found") return { message: result.reason };
    const { baud } = result.found.settings;
    const found = `The ${form.definition.device} answered at ${baud} baud.`;
    return { baud, message: `${found} That rate is in the form: save it and deploy.` };
  }
}

/** Ends the searches on this port, so that it is free for what the user has asked for since. */
export async function stopRateSearches(port: string): Promise<void> {
  const searches = [...running.values()].filter(({ form }) => form.port === port);
  await Promise.all(searches.flatMap((search) => [search.stop(), search.returned]));
}

export function startRateSearch(form: TestedForm): RateProgress {
  const search = new RunningSearch(form, stopRateSearches(form.port));
  running.set(search.id, search);
  return search.report();
}

export async function followRateSearch(request: RateProgressRequest): Promise<RateProgress> {
  const search = running.get(request.search);
  if (!search) return { search: request.search, isOver: true, message: "The search was stopped." };
  if (request.stop) await search.stop();
  return search.report();
}
