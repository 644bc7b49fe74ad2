import { stat } from "node:fs/promises";
import { SerialPort } from "serialport";
import { systemClock, waitAtMost } from "../../core/clock";
import { messageOf } from "../../core/errors";
import type { LineSettings } from "../../core/line";
import { namesOfLinesOff } from "./modem-levels";
import { OtherPrograms } from "./other-programs";
import { readAndWriteInPlace } from "./serial-in-place";
import {
  BOTH_ON,
  FramingRefused,
  type ModemLevels,
  type ModemLines,
  type OpenTransport,
} from "./transport";
import { wakeUpAfterEachPromise } from "./wake-up";

const EMPTY_LIMIT_MS = 1000;
/** The wait for a closing is long, since whoever opens the port next would find it locked. */
const CLOSE_LIMIT_MS = 10_000;

type Callback<T> = (error: Error | null | undefined, value?: T) => void;

function call<T = void>(start: (callback: Callback<T>) => void): Promise<T | undefined> {
  return new Promise((resolve, reject) =>
    start((error, value) => (error ? reject(error) : resolve(value))),
  );
}

function succeeds(work: Promise<unknown>): Promise<boolean> {
  return work.then(
    () => true,
    () => false,
  );
}

function explainInUse(path: string, holder?: string): string {
  const who = holder === undefined ? "" : ` (${holder})`;
  return `${path} is in use by another program${who}. Stop that one, or choose another port.`;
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
  if (/cannot lock|busy|access denied/i.test(cause)) return explainInUse(path);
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

/** A port's modem lines, as serialport sets and reads them. */
function modemLinesOf(port: SerialPort, dtr: boolean): ModemLines {
  // set() writes every flag. Without low latency an FTDI adapter reports up to 16 ms late.
  let lowLatency: boolean | undefined;
  const set = async (flags: { rts: boolean; lowLatency: boolean }): Promise<void> =>
    void (await call((done) => port.set({ ...flags, dtr }, done)));
  return {
    async setRts(rts) {
      if (lowLatency !== undefined) return set({ rts, lowLatency });
      lowLatency = await succeeds(set({ rts, lowLatency: true }));
      if (!lowLatency) await set({ rts, lowLatency });
    },
    readDcd: async () => (await call<{ dcd: boolean }>((done) => port.get(done)))?.dcd === true,
  };
}

/** Returns false if a line that must be off is still on. A pseudo-terminal has none to be on. */
async function setLevels(modemLines: ModemLines, { rts, dtr }: ModemLevels): Promise<boolean> {
  if ((await succeeds(modemLines.setRts(rts))) || (rts && dtr)) return true;
  return !(await succeeds(modemLines.readDcd()));
}

async function openPort(path: string, line: LineSettings, dtr: boolean): Promise<SerialPort> {
  const { baud: baudRate, dataBits, parity, stopBits, rtscts = false } = line;
  // On Windows `hupcl` raises DTR at the opening. Elsewhere it lowers both lines at the closing.
  const hupcl = dtr || process.platform !== "win32";
  const settings = { path, baudRate, dataBits, parity, stopBits, rtscts, hupcl };
  const port = new SerialPort({ ...settings, autoOpen: false });
  await call((done) => port.open(done)).catch((error: unknown) => {
    const message = explainOpenFailure(path, messageOf(error));
    // The system does not say which of the settings an adapter has refused.
    const mayBeFraming = dataBits !== 8 && /SetCommState|invalid argument/i.test(messageOf(error));
    throw mayBeFraming ? new FramingRefused(message) : new Error(message);
  });
  return port;
}

/** An adapter that is plugged in again gets another inode. */
function inodeOf(path: string): Promise<number | undefined> {
  return stat(path).then(
    ({ ino }) => ino,
    () => undefined,
  );
}

export function serialTransport(path: string, levels: ModemLevels = BOTH_ON): OpenTransport {
  const otherPrograms = new OtherPrograms(path);
  const cannotLower =
    `The adapter on ${path} cannot turn ${namesOfLinesOff(levels)} off, so the port is left ` +
    `closed. Use another adapter, or set RTS and DTR to on if neither is wired to a PTT.`;
  /** The adapter that could not. It is not tried again, since each opening raises both lines. */
  let unfitInode: number | undefined;

  return async (line, listener) => {
    if (unfitInode !== undefined && unfitInode === (await inodeOf(path))) {
      throw new Error(cannotLower);
    }
    unfitInode = undefined;
    const holder = await otherPrograms.find();
    if (holder !== undefined) throw new Error(explainInUse(path, holder));
    const port = await openPort(path, line, levels.dtr);
    const modemLines = modemLinesOf(port, levels.dtr);
    const settingLevels = setLevels(modemLines, levels);

    const gatherReads = readAndWriteInPlace(port);
    const stopWaking = gatherReads ? undefined : wakeUpAfterEachPromise();
    const closePort = (discard: boolean): Promise<void> => close(port, discard).finally(stopWaking);

    const lost = (cause: unknown): void =>
      listener.lost(`${path} has gone (${messageOf(cause ?? "closed")}). Check the adapter.`);
    port.on("data", (bytes: Buffer) => listener.receive(bytes));
    port.on("error", lost);
    port.on("close", lost);

    if (!(await settingLevels)) {
      await closePort(true);
      unfitInode = await inodeOf(path);
      throw new Error(cannotLower);
    }

    return {
      write: (bytes) => void port.write(bytes),
      close: closePort,
      discardUnsent: () => discardUnsent(port),
      async setBaud(baudRate) {
        await call((done) => port.update({ baudRate }, done));
        // Windows sets both lines anew with the rate.
        await setLevels(modemLines, levels);
      },
      modemLines,
      gatherReads,
      fd: () => (process.platform === "win32" ? undefined : (port.port?.fd ?? undefined)),
    };
  };
}
