// Reads cells that say yes or no, or that a channel is to be skipped or preferred.
import { invalidInput } from "../../core/errors";
import { quote } from "../../core/values";
import { keyOf, wordTable } from "./words";

const FLAGS = wordTable({
  yes: `yes y true on 1 x enabled ja j wahr ein an oui vrai si sim verdadero vero verdadeiro waar
    aan tak prawda ano pravda sant sand sann kyllä tosi igen igaz da adevărat да истина вкл так
    ναι evet doğru`,
  no: `no n false off 0 none na null nil disabled nein falsch aus kein keine keiner ohne non faux
    aucun sans falso não ninguno nessuno nenhum nee onwaar geen uit nie brak fałsz ne není nepravda
    nej nei falskt falsk usann ingen ei epätosi nem nincs hamis nu fals нет ложь выкл ні όχι hayır
    yok yanlış`,
  ordinary: "normal low medium unknown testing",
  skip: "s skip pskip lockout lo locked lockedout avoid offair",
  scan: "scan stop select unlocked unlock add onair",
  priority: "p pscan pri priority high",
});

export interface Flags {
  readonly skip?: boolean;
  readonly priority?: boolean;
}

function meaningOf(cell: string): string | undefined {
  // Programs that keep every number as a fraction write 1.0 and 0.0.
  return /^[*✓✔]$/.test(cell) ? "yes" : FLAGS.get(keyOf(cell.replace(/^([01])[.,]0+$/, "$1")));
}

export function isYes(cell: string): boolean {
  return meaningOf(cell) === "yes";
}

export function isNo(cell: string): boolean {
  return meaningOf(cell) === "no";
}

export function isFlag(cell: string): boolean {
  return meaningOf(cell) !== undefined;
}

/** Reads a cell of the column that says to skip, to scan or to prefer a channel. */
export function readFlag(cell: string, column: "skip" | "scan" | "priority"): Flags {
  // Baofeng's programs write Add or Del under "Scan Add".
  const flag = column === "scan" && /^del(ete)?$/i.test(cell) ? "no" : meaningOf(cell);
  // A priority column may hold ranks, and then only rank 1 makes a priority channel.
  if (!flag && (column === "priority" ? /^\d*$/ : /^$/).test(keyOf(cell))) return {};
  if (!flag) throw invalidInput(`${column} must be yes or no, not ${quote(cell)}`);
  const meaning = flag === "yes" ? column : flag;
  if (meaning === "priority") return { priority: true };
  return meaning === "skip" || (meaning === "no" && column === "scan") ? { skip: true } : {};
}
