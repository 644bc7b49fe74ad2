import { invalidInput, RadioError } from "../../core/errors";
import { parseBoolean } from "../../core/values";
import { type ConnectionOptions, RTS_IS_NEEDED } from "../options";
import type { ModemLevels, OpenTransport } from "./transport";

export function readModemLevels({ rts, dtr }: ConnectionOptions): ModemLevels {
  return { rts: parseBoolean(rts ?? true, "rts"), dtr: parseBoolean(dtr ?? true, "dtr") };
}

/** "RTS", "DTR", "RTS and DTR", or empty text. */
export function namesOfLinesOff({ rts, dtr }: ModemLevels): string {
  return [!rts && "RTS", !dtr && "DTR"].filter(Boolean).join(" and ");
}

/** An RTS that is set to off may be a PTT, so neither a scan nor flow control may raise it. */
export function guardRts(open: OpenTransport, { rts }: ModemLevels): OpenTransport {
  if (rts) return open;
  const setRts = (): Promise<void> =>
    Promise.reject(new RadioError("UNSUPPORTED", "The connection's RTS is set to off."));
  return async (line, listener, signal) => {
    if (line.rtscts) throw invalidInput(RTS_IS_NEEDED);
    const transport = await open(line, listener, signal);
    const { modemLines } = transport;
    return {
      ...transport,
      modemLines: modemLines && { ...modemLines, isRtsKeptOff: true, setRts },
    };
  };
}
