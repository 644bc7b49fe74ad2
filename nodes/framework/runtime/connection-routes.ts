import { WatchedDriver } from "../../../lib/check";
import type { Cancel } from "../../../lib/core/clock";
import { messageOf } from "../../../lib/core/errors";
import type { Driver } from "../../../lib/link/driver";
import { findPorts } from "../../../lib/link/port-search";
import type { ConnectionDefinition } from "../connection-definition";
import type { Values } from "../read-values";
import { type RateProgress, routeOf, type TestAnswer } from "../routes";
import { addPostRoute, failedTest } from "./post-route";
import {
  checkOf,
  followRateSearch,
  offerRates,
  startRateSearch,
  stopRateSearches,
} from "./rate-searches";
import type { Red } from "./red";
import { TestedForm } from "./tested-form";

const IDENTIFY_LIMIT_MS = 20_000;

async function ask(driver: Driver): Promise<TestAnswer> {
  if (driver.state.status === "connecting") {
    await new Promise<void>((resolve) => {
      const stop: Cancel = driver.on("state", () => resolve(stop()));
    });
  }
  const { state } = driver;
  if (state.status === "disconnected") return { ok: false, message: state.reason };
  const identity = await driver.identify({ signal: AbortSignal.timeout(IDENTIFY_LIMIT_MS) });
  return { ok: true, message: `${identity} answered.` };
}

/** Asks with a driver of its own, which is closed if the answers show that it transmits. */
async function askAlone({ definition, settings, storage }: TestedForm): Promise<TestAnswer> {
  // The state file tells the driver which mode its device was left in. In a mode such as the Tait's
  // Transparent mode, the handshake would be transmitted on the air.
  const driver = definition.open(settings, { stateFile: storage.stateFile });
  const device = checkOf(definition);
  // A driver that knows of such a mode from the start keeps its own rules for it.
  const watched = device && !device.danger?.(driver, []) && new WatchedDriver(device, driver);
  const answer = await ask(driver).catch(failedTest);
  await driver.close();
  return watched && watched.danger ? { ok: false, message: watched.danger } : answer;
}

async function test(form: TestedForm): Promise<TestAnswer> {
  await stopRateSearches(form.port);
  const { holder, settings } = form;
  if (!holder) return askAlone(form);
  const { ok, message } = await ask(holder.driver);
  if (JSON.stringify(holder.settings) === JSON.stringify(settings)) return { ok, message };
  const caveat = "The deployed connection holds this port, so deploy to test these settings.";
  return { ok: false, message: `${caveat} With its own: ${message}` };
}

export function addConnectionRoutes(RED: Red, definition: ConnectionDefinition): void {
  const { httpAdmin, auth } = RED;
  const failedSearch = (error: unknown): RateProgress => {
    return { search: "", isOver: true, message: messageOf(error) };
  };
  const testAndOffer = async (body: Values): Promise<TestAnswer> => {
    const form = new TestedForm(RED, definition, body);
    const answer = await test(form);
    if (answer.ok || body.offersRates !== true) return answer;
    return { ...answer, rates: await offerRates(form, answer.message) };
  };

  httpAdmin.get(
    `/${routeOf(definition.type, "ports")}`,
    auth.needsPermission("serial-radio.read"),
    (_request, response) => void findPorts().then((ports) => response.json(ports)),
  );
  addPostRoute(RED, routeOf(definition.type, "test"), testAndOffer, failedTest);
  addPostRoute(
    RED,
    routeOf(definition.type, "rates"),
    async (body) => startRateSearch(new TestedForm(RED, definition, body)),
    failedSearch,
  );
  addPostRoute(
    RED,
    routeOf(definition.type, "rates-progress"),
    ({ search, stop }) => followRateSearch({ search: String(search), stop: stop === true }),
    failedSearch,
  );
}
