import { systemClock, Timer } from "../../lib/core/clock";
import { hasCode, invalidInput, messageOf } from "../../lib/core/errors";
import type { TaitDriver } from "../../lib/tait";
import { MOST_DATA_BYTES, parseData } from "../../lib/tait/values";
import {
  barePayload,
  defineNode,
  type Fields,
  type NodeContext,
  type NoFields,
  numberIn,
  oneOf,
  TRUE_OR_FALSE,
} from "../framework";
import { connection } from "./connection";

const SETTINGS = {
  enterOnDeploy: {
    label: "Enter Transparent mode on deploy",
    help: "Needed to receive. It does not transmit. Otherwise the first input enters the mode.",
    ...TRUE_OR_FALSE,
    default: true,
  },
  output: {
    label: "Payload",
    help: "Text has one Latin-1 character for each byte.",
    ...oneOf(["buffer", "text"]),
    default: "buffer",
  },
  gatherMs: {
    label: "Send after silence of",
    help:
      "Received bytes are gathered until a silence of this length, or until there are 8192. " +
      "The blocks of one transmission come 360 ms apart. 0 sends bytes as they come.",
    ...numberIn({ min: 0, max: 60_000, unit: "ms" }),
    default: 500,
  },
} as const satisfies Fields;

type Context = NodeContext<TaitDriver, NoFields, typeof SETTINGS>;

function receive({ driver, settings, send, show, onClose }: Context): void {
  const silence = new Timer(systemClock);
  let gathered = Buffer.alloc(0);
  const pass = (): void => {
    silence.stop();
    if (gathered.length === 0) return;
    const payload = settings.output === "text" ? gathered.toString("latin1") : gathered;
    show(`received ${gathered.length} bytes`);
    gathered = Buffer.alloc(0);
    send({ topic: "data", payload });
  };
  onClose(
    driver.on("data", (bytes) => {
      gathered = Buffer.concat([gathered, bytes]);
      if (settings.gatherMs === 0 || gathered.length >= MOST_DATA_BYTES) pass();
      else silence.start(settings.gatherMs, pass);
    }),
  );
  onClose(pass);
}

/**
 * Enters Transparent mode at each connection until that has succeeded once. After that, a reconnect
 * must write nothing, since the radio would transmit it.
 */
function enterWhenConnected({ driver, signal, show, report, onClose }: Context): void {
  const enter = (): void => {
    if (driver.state.status !== "connected") return;
    driver.enterTransparent({ signal }).then(() => {
      stop();
      show("Transparent mode");
    }, report);
  };
  const stop = driver.on("state", enter);
  onClose(stop);
  enter();
}

/**
 * Returns the radio to Command mode when the last `tait-data` node on its connection is deleted.
 */
function leaveIfLast({ driver, isRemoved, warn }: Context): void {
  const isNeeded = driver.powerUpMode === "transparent" || driver.listenerCount("data") > 0;
  if (isNeeded || !isRemoved()) return;
  driver.leaveTransparent().catch((error: unknown) => {
    if (!hasCode(error, "CLOSED")) warn(messageOf(error));
  });
}

export const data = defineNode<TaitDriver, NoFields, typeof SETTINGS>({
  type: "tait-data",
  connection,
  settings: SETTINGS,
  input: "bytes to transmit",
  outputs: ["received bytes"],
  label: () => "Transparent data",
  start(context) {
    const { driver, settings, signal, show } = context;
    receive(context);
    if (settings.enterOnDeploy) enterWhenConnected(context);
    context.onClose(() => leaveIfLast(context));
    return async (_fields, { payload }) => {
      if (typeof payload === "number" && barePayload(payload) === undefined) {
        throw invalidInput("data is missing. Send text or a Buffer as msg.payload.");
      }
      show(`sent ${await driver.sendData(parseData(payload), { signal })} bytes`);
    };
  },
});
