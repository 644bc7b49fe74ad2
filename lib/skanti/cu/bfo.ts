// The BFO's commands, whose replies give its real value (manual 4.6.1).
import { RadioError } from "../../core/errors";
import { BFO_RANGE } from "../control-values";
import type { Job, Outcome } from "../dialect";
import { DEVICE } from "../errors";
import type { CuCharacters } from "./characters";
import { KEY } from "./codec/codes";
import { bfoKeys } from "./codec/commands";
import { parseBfo } from "./codec/replies";
import { pressEach } from "./presses";
import type { CuSession } from "./session";

export function readBfo(
  session: CuSession,
  characters: CuCharacters,
  keys: string,
): Promise<number> {
  return session.ask(characters, keys, (text) => text.length === 3, parseBfo);
}

async function press(session: CuSession, characters: CuCharacters, keys: string): Promise<number> {
  let bfo = NaN;
  for (const key of keys) bfo = await readBfo(session, characters, key);
  return bfo;
}

export function stepBfo(session: CuSession, keys: string): Job<Outcome> {
  return pressEach(session, keys, {}, async (characters, key) => ({
    readBack: { bfo: await readBfo(session, characters, key) },
  }));
}

/** The command is illegible in the manual, so it is checked by a step down and up. */
export function setBfo(session: CuSession, hz: number): Job<Outcome> {
  const steps = hz === BFO_RANGE.min ? KEY.bfoUp + KEY.bfoDown : KEY.bfoDown + KEY.bfoUp;
  const set = async (characters: CuCharacters): Promise<Outcome> => {
    await session.tell(characters, bfoKeys(hz));
    const bfo = await press(session, characters, steps);
    if (bfo === hz) return { readBack: { bfo } };
    throw new RadioError("REJECTED", `The ${DEVICE} reports a BFO of ${bfo} Hz, not ${hz} Hz.`);
  };
  return (exchange) => session.perform(exchange, set, { provesItself: true });
}
