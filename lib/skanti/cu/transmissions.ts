// Everything that makes a control unit transmit, and what stops it.
import { hasCode, RadioError } from "../../core/errors";
import type { DscRequest, Job, SkantiLink, Transmission } from "../dialect";
import { DEVICE, tunerFailed } from "../errors";
import type { SkantiState } from "../state";
import { type CuCharacters, unitReset } from "./characters";
import { DLE, KEY, NAK, SOH } from "./codec/codes";
import { dscKeys } from "./codec/commands";
import type { CuSession, RequestOptions } from "./session";
import { readOnce } from "./status";

const TUNER_DONE = ">";
/** TX TUNE can only be stopped by a reset, so a release waits this long for its end. */
const TUNER_GRACE_MS = 2500;
const TUNER_ASK_MS = 3000;
const SLICE_MS = 100;
/**
 * The manual's appendix allows this long for a DSC sequence, and waits this long after a wake-up.
 */
const DSC_LIMIT_MS = 3000;
const WAKE_UP_MS = 2000;
const LONGEST_DSC_SEQUENCE = 19;

export class CuTransmissions {
  constructor(
    private readonly link: SkantiLink,
    private readonly state: SkantiState,
    private readonly session: CuSession,
  ) {}

  /** Takes priority, so that the key which follows cannot wait in a buffer and act later. */
  readonly takePriority: Job = (exchange) =>
    this.session.perform(exchange, async () => {}, { continues: true, slipsIn: true });

  /**
   * Switches the transmitter on, since one that is off would acknowledge the key and send nothing.
   */
  private readonly switchOn: Job = (exchange) => {
    const options = { continues: true, slipsIn: true };
    return this.session.perform(
      exchange,
      (characters) => characters.send(KEY.transmitterOn),
      options,
    );
  };

  press(keys: string): Transmission {
    return {
      prepare: this.switchOn,
      start: (exchange) =>
        this.session.perform(exchange, (characters) => characters.send(keys), {
          once: true,
          slipsIn: true,
        }),
    };
  }

  tuneAntenna(): Transmission {
    const { link, state, session } = this;
    return {
      prepare: this.switchOn,
      async start(exchange) {
        await runTuner(link, session)(exchange);
        const meters = await session.perform(exchange, (characters) =>
          readOnce(session, characters),
        );
        state.noteWarnings(meters);
        if (meters.tunerFailed) throw tunerFailed("reports that it could not tune");
      },
    };
  }

  dsc({ frequency, wakeUp }: DscRequest): Transmission {
    const { link, session } = this;
    let isAsleep = wakeUp;
    const prepare = async (characters: CuCharacters): Promise<void> => {
      const { clock, port } = characters.exchange;
      if (isAsleep) {
        isAsleep = false;
        characters.write(SOH);
        await characters.waitUntil(clock.now() + port.unsentMs + WAKE_UP_MS);
      }
      // The reset after a scan must come before the sequence, not in the call that follows it.
      if (session.resetsOnEot || session.scansMemories) session.abandon();
      await session.clearLeftovers(characters);
      characters.limit(DSC_LIMIT_MS + LONGEST_DSC_SEQUENCE * port.allowanceMs);
      await session.getInStep(characters);
    };
    const setUp = (characters: CuCharacters): Promise<void> =>
      session.tell(characters, dscKeys(frequency));
    const disable = async (characters: CuCharacters): Promise<void> => {
      await session.endTransmission(characters);
      if (!session.isDeaf) await session.disable(characters);
    };
    return {
      prepare: (exchange) => session.perform(exchange, setUp, { prepare, continues: true }),
      async start(exchange) {
        await runTuner(link, session)(exchange);
        await session.perform(exchange, disable, { continues: true });
      },
    };
  }

  release(transmitter: string): Job {
    const { session } = this;
    const { transmitters } = this.link;
    // UNKEY and RESET work in any syntax state (manual 4.4.1), so SOH and STX are enough.
    const prepare = async (characters: CuCharacters): Promise<void> => {
      if (session.isOutOfStep) await session.enableLink(characters);
    };
    if (transmitter === "ptt") return this.releaseBy(KEY.unkey, [transmitter], { prepare });
    const stopAlarm = this.releaseBy(KEY.stopAlarm, ["alarm", "alarm-test"], { slipsIn: true });
    if (transmitter === "alarm") return stopAlarm;
    if (transmitter === "alarm-test") {
      // A real alarm may have taken the test's place while this release was waiting.
      return async (exchange) =>
        transmitters.isKeyed(transmitter) ? stopAlarm(exchange) : undefined;
    }
    const reset = (characters: CuCharacters): Promise<void> => session.releaseByReset(characters);
    return async (exchange) => {
      if (!transmitters.isKeyed(transmitter)) return;
      await session.perform(exchange, reset, { isRelease: true, prepare });
    };
  }

  private releaseBy(key: string, names: readonly string[], options: RequestOptions): Job {
    const { link, session } = this;
    return async (exchange) => {
      let isConfirmed = false;
      const work = async (characters: CuCharacters): Promise<void> => {
        if (isConfirmed) return;
        await session.release(characters, key);
        isConfirmed = true;
        for (const name of names) link.transmitters.confirmReleased(name);
        await session.drainOwed(characters);
      };
      try {
        await session.perform(exchange, work, { ...options, isRelease: true });
      } catch (error) {
        // All that is left to do after the release is to give the panel back, which a probe does.
        if (isConfirmed) return;
        if (hasCode(error, "TIMEOUT", "PROTOCOL")) await session.sendBlind(exchange, key);
        throw error;
      }
    };
  }
}

function runTuner(link: SkantiLink, session: CuSession): Job {
  const work = async (characters: CuCharacters): Promise<void> => {
    await characters.send(KEY.txTune);
    await awaitTuner(characters);
    link.transmitters.confirmReleased("tuner");
    await characters.acknowledgeLast();
  };
  return (exchange) => session.perform(exchange, work, { once: true, continues: true });
}

/** The wait has no limit of its own: it ends when the transmitter's time limit queues a release. */
async function awaitTuner(characters: CuCharacters): Promise<void> {
  const { exchange } = characters;
  const { clock, demand } = exchange;
  const startedAt = clock.now();
  let askedAt = startedAt;
  while (!demand.releaseOrClosing() || clock.now() - startedAt < TUNER_GRACE_MS) {
    const frame = await exchange.poll(SLICE_MS);
    // If the end mark crossed one of our NAKs on the wire, the unit sends it a second time.
    if (frame?.text === TUNER_DONE) return askedAt > startedAt ? characters.drain() : undefined;
    if (frame?.text === DLE) throw unitReset();
    // A NAK makes the unit repeat an end mark that was lost or garbled, and it keeps priority.
    if ((frame && frame.kind !== "control") || clock.now() - askedAt > TUNER_ASK_MS) {
      characters.write(NAK);
      askedAt = clock.now();
    }
  }
  const message = `The ${DEVICE} did not report the end of TX TUNE in time, and is being reset.`;
  throw new RadioError("TIMEOUT", `${message} Check that its transmitter is on, and its tuner.`);
}
