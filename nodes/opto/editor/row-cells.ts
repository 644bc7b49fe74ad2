// The inputs of one row of the table. The style sheet puts each of them under its heading.
import { checkbox, modeSelect, textInput } from "./controls";
import type { Draft, TextCell, TickCell } from "./draft";
import type { Verdict } from "./verdict";

function labelled(word: string, input: JQuery): JQuery {
  return $("<label>").addClass(`opto-${word}`).append($("<span>").text(word), input);
}

/** The inputs write to the draft as they are changed. */
export function cellsOf(draft: Draft): JQuery[] {
  const typed = (cell: TextCell, input: JQuery): JQuery =>
    input.on("input", () => draft.type(cell, String(input.val())));
  const text = (cell: TextCell, label: string, example?: string): JQuery =>
    typed(cell, textInput(cell, label, draft.texts[cell], example));
  const tick = (cell: TickCell, label: string): JQuery => {
    const box = checkbox(cell, label, draft.isTicked(cell));
    return box.on("input", () => draft.tick(cell, box.is(":checked")));
  };

  const labels = [
    text("name", "Name"),
    text("bank", "Bank").attr("title", "For several banks, put semicolons between their names"),
    typed("mode", modeSelect(draft.texts.mode)),
  ];
  if (draft.isRangeRow) {
    return [
      labelled("from", text("from", "From", "144 MHz")),
      labelled("to", text("to", "To", "146 MHz")),
      labelled("step", text("step", "Step", "12.5 kHz")),
      ...labels,
      tick("skip", "Skip"),
    ];
  }
  return [
    text("frequency", "Frequency", "156.8 MHz"),
    ...labels,
    text("tone", "Tone").attr("title", "CTCSS as 88.5, or DCS as D023"),
    tick("priority", "Priority"),
    tick("skip", "Skip"),
  ];
}

export function showVerdict(row: JQuery, { reason = "", cell, note = "" }: Verdict): void {
  row.find("[data-cell]").removeClass("input-error");
  if (cell) row.find(`[data-cell="${cell}"]`).addClass("input-error");
  row.find(".opto-reason").text(reason);
  row.find(".serial-radio-note").text(note);
}
