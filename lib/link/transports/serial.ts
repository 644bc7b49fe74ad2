import { SerialPort } from "serialport";
import { systemClock, waitAtMost } from "../../core/clock";
import { messageOf } from "../../core/errors";
import { readAndWriteInPlace } from "./serial-in-place";
import type { OpenTransport } from "./transport";

const EMPTY_LIMIT_MS = 1000;
/** The wait for a closing is long, since whoever opens the port next would find it locked. */
const CLOSE_LIMIT_MS = 10_000;

type Callback<T> = (error: Error | null | undefined, value?: T) => void;

function call<T = void>(start: (callback: Callback<T>) => void): Promise<T | undefined> {
  return new Promise((resolve, reject) =>
    start((error, value) => (error ? reject(error) : resolve(value))),
  );
}

function explainOpenFailure(path: string, cause: string): string {
  if (/no such (file|device)|not found/i.test(cause)) {
    return `There is no port ${path}. Plug the adapter in, or choose another port.`;
  }
  if (/permission denied/i.test(cause)) {
    return (
      `No permission to open ${path}. Add the user who runs Node-RED to the group dialout ` +
      `(sudo usermod -aG dialout USER), then log in again or reboot.`
    );
  }
  if (/cannot lock|busy|access denied/i.test(cause)) {
    return `${path} is in use by another program. Stop that one, or choose another port.`;
  }
  return `Cannot open ${path} as a serial port (${cause}).`;
}

/** Whether the call succeeded in that time. */
async function step(ms: number, start: (callback: Callback<void>) => void): Promise<boolean> {
  let finished = false;
  const work = call(start).then(() => (finished = true));
  await waitAtMost(systemClock, ms, work);
  return finished;
}

async function discardUnsent(port: SerialPort): Promise<boolean> {
  const isFlushed = port.isOpen && (await step(EMPTY_LIMIT_MS, (done) => port.flush(done)));
  return isFlushed && port.writableLength === 0;
}

async function close(port: SerialPort, discard: boolean): Promise<void> {
  const drained =
    !discard && port.isOpen && (await step(EMPTY_LIMIT_MS, (done) => port.drain(done)));
  // With output held back by flow control, closing would block for half a minute.
  if (!drained) await discardUnsent(port);
  if (port.isOpen) await step(CLOSE_LIMIT_MS, (done) => port.close(done));
}

export function serialTransport(path: string): OpenTransport {
  return async ({ baud, dataBits, parity, stopBits, rtscts = false }, listener) => {
    const settings = { path, baudRate: baud, dataBits, parity, stopBits, rtscts };
    const port = new SerialPort({ ...settings, autoOpen: false });
    await call((done) => port.open(done)).catch((error: unknown) => {
      throw new Error(explainOpenFailure(path, messageOf(error)));
    });

    const gatherReads = readAndWriteInPlace(port);

    const lost = (cause: unknown): void =>
      listener.lost(`${path} has gone (${messageOf(cause ?? "closed")}). Check the adapter.`);
    port.on("data", (bytes: Buffer) => listener.receive(bytes));
    port.on("error", lost);
    port.on("close", lost);

    // set() writes every flag. Without low latency an FTDI adapter reports up to 16 ms late.
    let flags: { dtr: boolean; lowLatency?: boolean } = { dtr: true, lowLatency: true };
    const setRts = async (rts: boolean): Promise<void> =>
      void (await call((done) => port.set({ ...flags, rts }, done)));
    await setRts(true).catch(() => (flags = { dtr: true }));

    return {
      write: (bytes) => void port.write(bytes),
      close: (discard) => close(port, discard),
      discardUnsent: () => discardUnsent(port),
      setBaud: async (baudRate) => void (await call((done) => port.update({ baudRate }, done))),
      modemLines: {
        setRts,
        readDcd: async () => (await call<{ dcd: boolean }>((done) => port.get(done)))?.dcd === true,
      },
      gatherReads,
      fd: () => (process.platform === "win32" ? undefined : (port.port?.fd ?? undefined)),
    };
  };
}
