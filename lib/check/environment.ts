// What a report says of the computer and its adapter. Nothing here opens a port.
import { readFile, realpath } from "node:fs/promises";
import { arch, release, type } from "node:os";
import { basename, join } from "node:path";
import { SerialPort } from "serialport";
import { isPlainObject } from "../core/values";
import { parsePortAddress } from "../link/port-address";

export interface Versions {
  readonly package: string;
  readonly node: string;
  readonly system: string;
}

/** What the system does not tell is left out. */
export interface Adapter {
  readonly port: string;
  readonly kind: "serial" | "tcp" | "rfc2217" | "sim";
  /** The system's own name for the port. */
  readonly device?: string | undefined;
  readonly manufacturer?: string | undefined;
  readonly vendorId?: string | undefined;
  readonly productId?: string | undefined;
  readonly serialNumber?: string | undefined;
  /** The Linux driver, such as `ftdi_sio`. */
  readonly driver?: string | undefined;
}

export async function readVersions(): Promise<Versions> {
  const manifest: unknown = JSON.parse(
    await readFile(join(__dirname, "../../../package.json"), "utf8"),
  );
  return {
    package: isPlainObject(manifest) ? String(manifest.version) : "unknown",
    node: process.version,
    system: `${type()} ${release()} ${arch()}`,
  };
}

export async function describeAdapter(port: string): Promise<Adapter> {
  const { kind } = parsePortAddress(port);
  if (kind !== "serial") return { port, kind };
  const device = await realpath(port).catch(() => port);
  // The list needs udevadm, which containers lack.
  const listed = await SerialPort.list().catch(() => []);
  const { manufacturer, vendorId, productId, serialNumber } =
    listed.find(({ path }) => path.toLowerCase() === device.toLowerCase()) ?? {};
  const driver = await realpath(`/sys/class/tty/${basename(device)}/device/driver`).then(
    (path) => basename(path),
    () => undefined,
  );
  return { port, kind, device, manufacturer, vendorId, productId, serialNumber, driver };
}
