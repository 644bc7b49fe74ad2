import { BAD } from "./code";
import type { NavtexMessage } from "./message";
import { SEARCH_AND_RESCUE } from "./values";

/** The letters that are wanted. Without any, all are. */
export interface Selection {
  readonly stations?: readonly string[] | undefined;
  readonly subjects?: readonly string[] | undefined;
}

/** Search and rescue is selected from any station, and so is a message whose letters are unknown. */
export function isSelected(
  { station, subject }: Pick<NavtexMessage, "station" | "subject">,
  { stations = [], subjects = [] }: Selection,
): boolean {
  if (station === null || station === BAD || subject === null || subject === BAD) return true;
  const isAmong = (letter: string, letters: readonly string[]): boolean =>
    letters.length === 0 || letters.includes(letter);
  return (
    subject === SEARCH_AND_RESCUE || (isAmong(station, stations) && isAmong(subject, subjects))
  );
}
