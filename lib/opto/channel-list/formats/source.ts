// What the readers of all formats have in common.
import { invalidInput, type RadioError } from "../../../core/errors";
import type { Entry } from "../channel";
import type { OptoColumnChoices } from "../column-uses";
import type { TableReading } from "../file";
import type { Stepping } from "../steps";
import type { OptoListFormat } from "../types";

export interface Reading extends TableReading {
  readonly stepping: Stepping;
  readonly columns: OptoColumnChoices;
  /** Lets other work run. */
  readonly pause: () => Promise<void>;
}

/** A list whose format is known. The loader pauses after each batch, even an empty one. */
export interface Source {
  readonly format: OptoListFormat;
  readonly batches: Iterable<Entry[]>;
}

/** Work that yields an empty batch wherever the loader should pause, and then has a result. */
export type Work<Result> = Generator<never[], Result>;

const COPY_TO_CSV = "Copy its channels into a CSV file with the columns Frequency and Name.";

/** The refusal of a format that is not read. `kind` names it, as in "a PDF document". */
export function unreadFormat(kind: string, advice: string = COPY_TO_CSV): RadioError {
  return invalidInput(`The list is ${kind}, which cannot be read. ${advice}`);
}
