import { createSocket, type Socket } from "node:dgram";
import { afterSilence, type Cancel } from "../../core/clock";
import { messageOf, RadioError, systemCode } from "../../core/errors";
import { DatagramJoiner } from "./datagrams";
import { type InputContext, NO_DATA_SECONDS } from "./input";
import { UdpPace } from "./udp-pace";

/** The system keeps datagrams in this much room while the process is busy. */
const RECEIVE_BUFFER_BYTES = 2 ** 21;

function explain(error: unknown, host: string, port: number): RadioError {
  const reasons: Readonly<Record<string, string>> = {
    EADDRINUSE: `UDP port ${port} is in use. Only one program or node can listen on it, so stop the other or choose another port.`,
    EACCES: `No permission to listen on UDP port ${port}. Choose one above 1023.`,
    EADDRNOTAVAIL: `${host} is no address of this computer. Give the address that the sender sends to, not the sender's own.`,
  };
  const reason = reasons[systemCode(error)] ?? `UDP port ${port} failed. ${messageOf(error)}`;
  return new RadioError("NOT_CONNECTED", reason, { cause: error });
}

function widenBuffer(socket: Socket): void {
  try {
    socket.setRecvBufferSize(RECEIVE_BUFFER_BYTES);
  } catch {
    // Some systems refuse this size, and their own is enough for all but a long stall.
  }
}

/** Takes raw 16-bit mono from datagrams. The port stays open while none come. */
export async function listenOnUdp(
  host: string,
  port: number,
  context: InputContext,
): Promise<void> {
  const { clock, signal, take, fail } = context;
  const socket = createSocket(host.includes(":") ? "udp6" : "udp4");
  const joiner = new DatagramJoiner();
  const pace = new UdpPace(context);
  const noData = `No audio arrives on UDP port ${port}. Start the SDR program, let it send to ${host}, and leave its squelch open.`;
  const awaitData = (): Cancel =>
    afterSilence(clock, NO_DATA_SECONDS * 1000, () => fail(new RadioError("TIMEOUT", noData)));
  let stopWaiting = awaitData();

  socket.on("message", (datagram, sender) => {
    if (datagram.length === 0) return;
    stopWaiting();
    stopWaiting = awaitData();
    const samples = joiner.take(datagram, `${sender.address} ${sender.port}`);
    if (pace.admits(samples.length)) take(samples);
  });
  let end = (): void => undefined;
  await new Promise<void>((resolve) => {
    end = resolve;
    signal.addEventListener("abort", end);
    socket.on("error", (error) => resolve(fail(explain(error, host, port))));
    socket.bind(port, host, () => widenBuffer(socket));
  });
  signal.removeEventListener("abort", end);
  stopWaiting();
  await new Promise<void>((resolve) => socket.close(resolve));
}
