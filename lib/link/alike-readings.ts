/** On a noisy line the same character is now and then lost from two readings in a row. */
const ALIKE = 3;

export interface AlikeRules<T> {
  readonly mostReadings: number;
  /** Returns what is unusual in a reading, or nothing if it can be believed at once. */
  oddityOf(reading: T): string | undefined;
  /** Is told of an oddity that has turned out to be the device's own. */
  learn(oddity: string): void;
  /** Makes the error for readings that never agree. */
  failure(last: T): Error;
}

/**
 * A reply that is understood only in part is either damaged, or in a form of the device's own. Only
 * the second repeats itself, so such a reply is believed once three have been alike.
 */
export async function readUntilAlike<T>(read: () => Promise<T>, rules: AlikeRules<T>): Promise<T> {
  const seen: string[] = [];
  for (;;) {
    const reading = await read();
    const oddity = rules.oddityOf(reading);
    if (oddity === undefined) return reading;
    seen.push(oddity);
    if (seen.filter((each) => each === oddity).length === ALIKE) {
      rules.learn(oddity);
      return reading;
    }
    if (seen.length === rules.mostReadings) throw rules.failure(reading);
  }
}
