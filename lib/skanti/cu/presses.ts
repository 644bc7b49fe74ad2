import type { Job, Outcome } from "../dialect";
import type { CuCharacters } from "./characters";
import type { CuSession, RequestOptions } from "./session";

/**
 * Presses keys that each have an effect of their own. Twenty of them take more than a second at 300
 * baud, so the job steps aside between two of them when a release waits.
 */
export function pressEach(
  session: CuSession,
  keys: string,
  options: RequestOptions,
  press: (characters: CuCharacters, key: string) => Promise<Outcome>,
): Job<Outcome> {
  let pressed = 0;
  const work = async (characters: CuCharacters): Promise<Outcome> => {
    let outcome: Outcome = {};
    for (const key of keys.slice(pressed)) {
      if (characters.exchange.demand.release()) return { isUnfinished: true };
      outcome = await press(characters, key);
      pressed++;
    }
    return outcome;
  };
  return (exchange) => session.perform(exchange, work, { ...options, once: true });
}
