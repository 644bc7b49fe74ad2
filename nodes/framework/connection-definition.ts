import { invalidInput } from "../../lib/core/errors";
import { parseBoolean } from "../../lib/core/values";
import type { Driver } from "../../lib/link/driver";
import {
  type ConnectionOptions,
  DEFAULT_DEADLINE_MS,
  DEFAULT_NETWORK_DELAY_MS,
  parseDeadline,
  parseNetworkDelay,
  RTS_IS_NEEDED,
} from "../../lib/link/options";
import { parsePortAddress } from "../../lib/link/port-address";
import type { Simulator } from "../../lib/simulation/simulator";
import type { Commands } from "./command";
import { type Field, type Fields, type Form, oneOf, type ValuesOf, type NoFields } from "./field";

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
  /** True if the device cannot transmit. Only then has a new node RTS and DTR on. */
  readonly isReceiver?: boolean;
  /** The device's own settings, beside the port, the rate, RTS, DTR and the time limits. */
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

const MODEM_LINE = {
  parse: parseBoolean,
  choices: ["on", "off"],
  default: "on",
  showWhen: (form: Form) => !/^tcp:/i.test(form.value("port")),
} as const;

function parseNeededRts(value: unknown, name: string): boolean {
  if (!parseBoolean(value, name)) throw invalidInput(RTS_IS_NEEDED);
  return true;
}

const MODEM_LINES = {
  rts: {
    ...MODEM_LINE,
    label: "RTS",
    help:
      "The level of RTS on a local or `rfc2217://` port. Keep it off where it is wired to a PTT. " +
      "Turn it on for an interface that takes its power from it, for hardware flow control, and " +
      "for the OptoScan's fastest scan. The system raises it for a moment whenever the port opens.",
    vary: (form) =>
      form.value("rtscts") === "true" && MODEM_LINE.showWhen(form) ? { parse: parseNeededRts } : {},
  },
  dtr: {
    ...MODEM_LINE,
    label: "DTR",
    help:
      "The level of DTR, which the system also raises for a moment. Keep it off where it is " +
      "wired to a PTT, and turn it on for an interface that takes its power from it.",
    vary: () => ({ tip: "Off where a line is a PTT. On where the interface needs its power." }),
  },
} as const satisfies Fields;

const TIME_LIMITS = {
  networkDelayMs: {
    label: "Network delay",
    help:
      "The longest delay of a serial server or a slow adapter, one way. Every time-out allows " +
      "for it. When answers come too late, the error names the value to set. " +
      `By default ${DEFAULT_NETWORK_DELAY_MS} ms on a network port, and none on others.`,
    parse: parseNetworkDelay,
    unit: "ms",
    typeName: "number",
    vary(form) {
      if (form.isComputed("port")) return {};
      return {
        placeholder: String(/:\/\//.test(form.value("port")) ? DEFAULT_NETWORK_DELAY_MS : 0),
      };
    },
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
  const initial = spec.isReceiver ? "on" : "off";
  const modemLines = { rts: { ...MODEM_LINES.rts, initial }, dtr: { ...MODEM_LINES.dtr, initial } };
  type Common = ValuesOf<
    { port: typeof PORT; baud: typeof baud } & typeof MODEM_LINES & typeof TIME_LIMITS
  >;
  return {
    kind: "connection",
    type: spec.type,
    device: spec.device,
    settings: { port: PORT, baud, ...spec.settings, ...modemLines, ...TIME_LIMITS },
    simulations: spec.simulations,
    open(values, extra) {
      // The cast is safe, since the values were parsed by the rules in `settings` above.
      const settings = values as Common & ValuesOf<S>;
      const { port, baud, rts, dtr, networkDelayMs, deadlineMs }: Common = settings;
      return spec.open({ port, baud, rts, dtr, networkDelayMs, deadlineMs, ...extra }, settings);
    },
  };
}
