// The editor runs this too, so it uses nothing of Node.js.
import { invalidInput } from "../../core/errors";
import { parseInteger, parseNumber, parseText, quote } from "../../core/values";

/** Where audio comes from: a sound card, an SDR program's datagrams, or the simulator. */
export type AudioSourceKind = "card" | "udp" | "sim";

export const SOURCE_KINDS: readonly AudioSourceKind[] = ["card", "udp", "sim"];

export const SOURCE_DEFAULTS = {
  device: "default",
  host: "127.0.0.1",
  listenPort: 7355,
  // A transceiver's audio is silent while it transmits, which may take some minutes.
  maxSilenceSeconds: 300,
} as const;

/** Datagrams do not say their rate, so UDP has that of Gqrx, as it has its port. */
export function usualSampleRate(source: string): number {
  return source === "udp" ? 48_000 : 12_000;
}

/** ALSA runs what follows a bar in a name as a command, and a backslash could spell a bar. */
export function parseDevice(value: unknown, name: string = "device"): string {
  const device = parseText(value, name).trim() || SOURCE_DEFAULTS.device;
  if (/^(?!-)[^\0-\x1f|\\]{1,200}$/.test(device)) return device;
  throw invalidInput(
    `${name} must be the name of a sound card, such as plughw:CARD=Device,DEV=0, not ${quote(value)}`,
  );
}

export function parseHost(value: unknown, name: string = "host"): string {
  const host = parseText(value, name).trim();
  if (host === "localhost") return SOURCE_DEFAULTS.host;
  const isIp4 = /^((25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(\.(?!$)|$)){4}$/.test(host);
  const isIp6 = /^[\da-f]*:[\da-f]*:[\da-f:.]*(%[\w.-]+)?$/i.test(host);
  if (isIp4 || isIp6) return host;
  throw invalidInput(
    `${name} must be an address of this computer, such as 127.0.0.1, or 0.0.0.0 for all of them, not ${quote(value)}`,
  );
}

export function parseListenPort(value: unknown, name: string = "listenPort"): number {
  return parseInteger(value, name, 1, 65_535);
}

export function parseMaxSilence(value: unknown, name: string = "maxSilenceSeconds"): number {
  return parseNumber(value, name, { min: 0, max: 604_800, unit: "s" });
}
