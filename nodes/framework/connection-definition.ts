import type { Driver } from "../../lib/link/driver";
import {
  type ConnectionOptions,
  DEFAULT_DEADLINE_MS,
  DEFAULT_NETWORK_DELAY_MS,
  parseDeadline,
  parseNetworkDelay,
} from "../../lib/link/options";
import { parsePortAddress } from "../../lib/link/port-address";
import type { Simulator } from "../../lib/simulation/simulator";
import type { Commands } from "./command";
import { type Field, type Fields, oneOf, type ValuesOf, type NoFields } from "./field";

/** Where a connection stores what must survive a deploy or a restart. */
export interface Storage extends Pick<ConnectionOptions, "keyedStore"> {
  /** A file for the driver's own use. Its folder may not exist yet. */
  readonly stateFile?: string | undefined;
}

export interface ConnectionSpec<D extends Driver, S extends Fields, Sim extends Simulator> {
  readonly type: string;
  /** The device's name as users see it, such as "Tait TM8100". */
  readonly device: string;
  readonly bauds: readonly number[];
  readonly defaultBaud: number;
  /** The device's own settings. Every connection also has a port, a baud rate and time limits. */
  readonly settings?: S;
  /** What `radio-sim` can make happen, beside power, cable and noise. */
  readonly simulations: Commands<Sim>;
  open(options: ConnectionOptions & Storage & { readonly baud: number }, settings: ValuesOf<S>): D;
}

export interface ConnectionDefinition<D extends Driver = Driver> {
  readonly kind: "connection";
  readonly type: string;
  readonly device: string;
  readonly settings: Fields;
  readonly simulations: Commands<Simulator>;
  /** Opens a driver. `values` holds the parsed value of each entry of `settings`. */
  open(values: Readonly<Record<string, unknown>>, extra: Storage): D;
}

const PORT = {
  label: "Port",
  help:
    "A serial port such as `/dev/ttyUSB0` or `COM3`, a serial server as `tcp://host:port` or " +
    "`rfc2217://host:port`, or a simulator as `sim` or `sim:NAME`. Prefer a path under " +
    "`/dev/serial/by-id`, which stays the same when adapters are plugged in again.",
  required: true,
  placeholder: "/dev/ttyUSB0, tcp://host:port or sim",
  parse(value: unknown): string {
    parsePortAddress(value);
    return String(value).trim();
  },
} as const satisfies Field;

const TIME_LIMITS = {
  networkDelayMs: {
    label: "Network delay",
    help:
      "The longest delay to a serial server, one way. Every time-out allows for it. " +
      `By default ${DEFAULT_NETWORK_DELAY_MS} ms on a network port, and none on others.`,
    parse: parseNetworkDelay,
    unit: "ms",
    typeName: "number",
    placeholder: String(DEFAULT_NETWORK_DELAY_MS),
    showWhen: (form) =>
      /:\/\//.test(form.value("port")) ||
      form.isComputed("port") ||
      form.value("networkDelayMs") !== "",
  },
  deadlineMs: {
    label: "Job deadline",
    help: "How long a message waits for a missing device before it fails with `NOT_CONNECTED`.",
    parse: parseDeadline,
    unit: "ms",
    typeName: "number",
    default: DEFAULT_DEADLINE_MS,
  },
} as const satisfies Fields;

export function defineConnection<
  D extends Driver,
  Sim extends Simulator,
  const S extends Fields = NoFields,
>(spec: ConnectionSpec<D, S, Sim>): ConnectionDefinition<D> {
  const baud = {
    label: "Baud rate",
    help: "The rate that the device is set to. Data bits, parity and stop bits follow from it.",
    ...oneOf(spec.bauds),
    unit: "baud",
    default: spec.defaultBaud,
  };
  type Common = ValuesOf<{ port: typeof PORT; baud: typeof baud } & typeof TIME_LIMITS>;
  return {
    kind: "connection",
    type: spec.type,
    device: spec.device,
    settings: { port: PORT, baud, ...spec.settings, ...TIME_LIMITS },
    simulations: spec.simulations,
    open(values, extra) {
      // The cast is safe, since the values were parsed by the rules in `settings` above.
      const settings = values as Common & ValuesOf<S>;
      const { port, baud, networkDelayMs, deadlineMs }: Common = settings;
      return spec.open({ port, baud, networkDelayMs, deadlineMs, ...extra }, settings);
    },
  };
}
