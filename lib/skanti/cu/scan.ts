// The scan buffer of manual 4.4.2, and the panel's own scan.
import { CR } from "../codec/frames";
import type { Job, ScanStep } from "../dialect";
import type { SkantiChannel } from "../values";
import type { CuCharacters } from "./characters";
import { KEY } from "./codec/codes";
import { fillKeys, pairKeys } from "./codec/commands";
import type { CuSession } from "./session";

/** Unlike the usual preparation, this leaves the stepping syntax open. */
async function prepareScan(session: CuSession, characters: CuCharacters): Promise<void> {
  if (session.scansMemories) session.abandon();
  if (session.isOutOfStep || !session.hasPriority) await session.getInStep(characters);
  if (session.isStreaming) await session.cancelStream(characters);
}

export function scanBuffer(
  session: CuSession,
  channels: readonly SkantiChannel[],
  check: () => void,
): ScanStep {
  /** The count of initialisations when the buffer was filled. It is undefined after a fault. */
  let filledAt: number | undefined;
  const step = async (characters: CuCharacters, wanted: number): Promise<number> => {
    const isFilled = filledAt === session.initialisations;
    const index = isFilled ? wanted : 0;
    filledAt = undefined;
    if (index === 0) await session.endStepping(characters, false);
    session.noteScanBufferUsed();
    if (!isFilled) await session.tell(characters, fillKeys(channels), check);
    // The manual does not say that the pointer wraps, so each pass resets it.
    if (index === 0) await characters.send(KEY.stepScanBuffer + CR);
    const opening = session.isStepping ? "" : KEY.stepScanBuffer;
    session.noteStepping(pairKeys(channels.slice(index, index + 1)));
    await characters.send(opening + KEY.stepScanBuffer);
    await characters.expectNoMore();
    filledAt = session.initialisations;
    return index;
  };
  const prepare = (characters: CuCharacters): Promise<void> => prepareScan(session, characters);
  return (exchange, index) =>
    session.perform(exchange, (characters) => step(characters, index), { prepare });
}

export function scanMemories(session: CuSession): Job {
  const prepare = (characters: CuCharacters): Promise<void> => prepareScan(session, characters);
  const start = async (characters: CuCharacters): Promise<void> => {
    await session.endStepping(characters, false);
    session.noteMemoryScan();
    await characters.send(KEY.scan);
  };
  return (exchange) => session.perform(exchange, start, { prepare, once: true });
}
