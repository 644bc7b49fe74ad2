/** A NAVTEX message. In its header and its text, `*` stands for a character that could not be read. */
export interface NavtexMessage {
  /** The station's letter, or `null` if the message was joined after its header. */
  readonly station: string | null;
  /** The subject's letter, such as `D` for search and rescue, or `null` without a header. */
  readonly subject: string | null;
  /** Two digits, such as `"07"`, or `null` without a header. */
  readonly number: string | null;
  /** What stands between the ZCZC line and NNNN, with `\n` as the end of a line. */
  readonly text: string;
  /** Whether it was heard from ZCZC to NNNN. */
  readonly complete: boolean;
  /** The share of bad characters in the header's fields and the text, from 0 to 1. */
  readonly errorRate: number;
  /** When it ended, as ISO 8601 text. */
  readonly receivedAt: string;
}

/** A message as the signal alone gives it. */
export type HeardMessage = Omit<NavtexMessage, "receivedAt">;

/** The header's four characters, such as `EA39`, or "" for a message without a header. */
export function identityOf({
  station,
  subject,
  number,
}: Pick<HeardMessage, "station" | "subject" | "number">): string {
  return [station, subject, number].join("");
}
