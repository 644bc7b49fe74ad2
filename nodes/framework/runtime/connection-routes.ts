import type { Cancel } from "../../../lib/core/clock";
import { messageOf } from "../../../lib/core/errors";
import { isPlainObject } from "../../../lib/core/values";
import type { Driver } from "../../../lib/link/driver";
import { findPorts } from "../../../lib/link/port-search";
import type { ConnectionDefinition } from "../connection-definition";
import { readSettings, type Values } from "../read-values";
import { routeOf, type TestAnswer } from "../routes";
import { openConnections, storageFor } from "./connection-node";
import type { Red } from "./red";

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

async function test(RED: Red, definition: ConnectionDefinition, form: Values): Promise<TestAnswer> {
  const ofThisType = openConnections().filter((each) => each.definition === definition);
  // Only a deploy gives environment variables their values.
  if (Object.values(form).some((value) => typeof value === "string" && value.startsWith("${"))) {
    const deployed = ofThisType.find(({ id }) => id === form.id);
    if (deployed) return ask(deployed.driver);
    return { ok: false, message: "Deploy first: this connection reads an environment variable." };
  }

  const settings = readSettings(definition.settings, form);
  const holder = ofThisType.find((each) => each.settings.port === settings.port);
  if (holder && settings.port !== "sim") {
    const { ok, message } = await ask(holder.driver);
    if (JSON.stringify(holder.settings) === JSON.stringify(settings)) return { ok, message };
    const caveat = "The deployed connection holds this port, so deploy to test these settings.";
    return { ok: false, message: `${caveat} With its own: ${message}` };
  }
  // The state file tells the driver which mode its device was left in. In a mode such as the Tait's
  // Transparent mode, the handshake would be transmitted on the air.
  const { stateFile } = storageFor(RED, definition.type, settings.port, "test");
  const driver = definition.open(settings, { stateFile });
  try {
    return await ask(driver);
  } finally {
    await driver.close();
  }
}

export function addConnectionRoutes(RED: Red, definition: ConnectionDefinition): void {
  const { httpAdmin, auth } = RED;
  httpAdmin.get(
    `/${routeOf(definition.type, "ports")}`,
    auth.needsPermission("serial-radio.read"),
    (_request, response) => void findPorts().then((ports) => response.json(ports)),
  );
  httpAdmin.post(
    `/${routeOf(definition.type, "test")}`,
    auth.needsPermission("serial-radio.write"),
    ({ body }, response) =>
      void test(RED, definition, isPlainObject(body) ? body : {})
        .catch((error: unknown): TestAnswer => ({ ok: false, message: messageOf(error) }))
        .then((answer) => response.json(answer)),
  );
}
