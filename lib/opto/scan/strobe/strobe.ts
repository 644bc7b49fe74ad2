// Stepping the receiver with RTS: load the next step over the wire while the present one settles,
// read DCD, change RTS. The same loop runs on the event loop and in a thread of its own.

export interface StrobePlan {
  /** One frame for each step, all of one length. An edge of RTS puts the last one into effect. */
  readonly frames: Uint8Array;
  readonly frameLength: number;
  readonly byteMs: number;
  /** From an edge of RTS until DCD can be trusted. */
  readonly dwellMs: number;
  /** The level that RTS has now. */
  readonly rts: boolean;
  /** On these steps `query` is sent so that it ends with the dwell. */
  readonly querySteps: readonly number[];
  readonly query: Uint8Array;
  /** How long the wire is left free for the answer. */
  readonly answerMs: number;
}

export interface StrobeProgress {
  /** The steps whose DCD has been read. */
  readonly steps: number;
  readonly framesSent: number;
  readonly queriesSent: number;
}

export interface StrobeResult {
  /** Whether DCD was on at the last step. */
  readonly carrier: boolean;
  readonly rts: boolean;
  /** How long the wire is still in use. */
  readonly busyMs: number;
}

export interface StrobePort {
  now(): number;
  /**
   * Never returns early, except with false when the run is to stop. With `endsDwell`, DCD is read
   * next, and any delay in that slows the run.
   */
  waitUntil(time: number, endsDwell?: boolean): boolean | Promise<boolean>;
  write(bytes: Uint8Array): void;
  setRts(on: boolean): void | Promise<void>;
  readDcd(): boolean | Promise<boolean>;
  count(what: keyof StrobeProgress): void;
}

/** A plan under way. It ends with its last step, at a carrier, or when it is stopped. */
export interface StrobeRun {
  readonly result: Promise<StrobeResult>;
  progress(): StrobeProgress;
  stop(): void;
}

/** A USB adapter starts to send at its next 1 ms frame. */
const WRITE_LATENCY_MS = 1;
/** Where frames follow each other without a gap, a wider margin costs no time. */
const STREAM_MARGIN_MS = 3;
/** A port's clock may be this much slower than its nominal rate. */
const BAUD_TOLERANCE = 1.01;
/** From the end of a query until the receiver has surely sampled its squelch. */
const QUERY_MARGIN_MS = 0.5;

export async function strobe(plan: StrobePlan, port: StrobePort): Promise<StrobeResult> {
  const { frames, frameLength, byteMs, dwellMs, query } = plan;
  const count = frames.length / frameLength;
  const frameMs = frameLength * byteMs;
  // Where a frame outlasts the dwell, the wire is the limit: each starts before the edge for the
  // one before it, which is safe because a frame has no effect until its last byte.
  const streams = frameMs + WRITE_LATENCY_MS > dwellMs;
  const marginMs = streams ? STREAM_MARGIN_MS : WRITE_LATENCY_MS;
  const querySteps = new Set(plan.querySteps);
  let { rts } = plan;
  let wireFreeAt = port.now();
  let loadedAt = wireFreeAt;
  let settledAt = wireFreeAt;

  const send = async (bytes: Uint8Array, time: number): Promise<boolean> => {
    if (!(await port.waitUntil(time))) return false;
    port.write(bytes);
    wireFreeAt = Math.max(port.now(), wireFreeAt) + bytes.length * byteMs * BAUD_TOLERANCE;
    port.count(bytes === query ? "queriesSent" : "framesSent");
    return true;
  };
  const load = async (step: number, leadMs: number = 0): Promise<boolean> => {
    if (step >= count) return true;
    const frame = frames.subarray(step * frameLength, (step + 1) * frameLength);
    const sent = await send(frame, wireFreeAt - leadMs);
    loadedAt = wireFreeAt;
    return sent;
  };
  const end = (carrier: boolean): StrobeResult => {
    return { carrier, rts, busyMs: Math.max(wireFreeAt - port.now(), 0) };
  };

  if (!(await load(0))) return end(false);
  for (let next = 0; ; next++) {
    let edgeAt = Math.max(settledAt, loadedAt + marginMs);
    if (querySteps.has(next - 1)) {
      if (!(await send(query, Math.max(settledAt - query.length * byteMs, wireFreeAt)))) break;
      edgeAt = Math.max(edgeAt, wireFreeAt + QUERY_MARGIN_MS);
      wireFreeAt += plan.answerMs;
    }
    const loadsEarly = streams && wireFreeAt < edgeAt && next + 1 < count;
    // The frame is queued in the port behind the last one, so that a late wake-up leaves no gap.
    if (loadsEarly && !(await load(next + 1, STREAM_MARGIN_MS))) break;
    if (!(await port.waitUntil(edgeAt, !streams))) break;
    if (next > 0) {
      const carrier = await port.readDcd();
      port.count("steps");
      if (carrier || next === count) return end(carrier);
    }
    // After a stall the early frame may already have replaced the one that this edge should tune.
    if (loadsEarly && port.now() > loadedAt - WRITE_LATENCY_MS) break;
    rts = !rts;
    await port.setRts(rts);
    settledAt = port.now() + dwellMs;
    if (!loadsEarly && !(await load(next + 1))) break;
  }
  return end(false);
}
