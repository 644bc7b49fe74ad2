import type { Tuning } from "../../../lib/core/frequency";
import { keysOf } from "../../../lib/core/values";
import { button, counted, modeSelect, textInput } from "./controls";
import { type Draft, draftOf, isEmpty, type Problem, problemOf } from "./draft";

/** Only one page is in the document, so a long list opens as fast as a short one. */
const PAGE_ROWS = 50;
const HEADINGS = ["No.", "Frequency", "Name", "Mode", "Tone", "Priority", "Skip", ""];

interface Line {
  readonly draft: Draft;
  problem: Problem | undefined;
}

function checkbox(name: string, label: string, isTicked: boolean): JQuery {
  return $('<input type="checkbox">')
    .attr({ "data-cell": name, "aria-label": label })
    .prop("checked", isTicked);
}

function showProblem(row: JQuery, problem: Problem | undefined): void {
  row.find("[data-cell]").removeClass("input-error");
  if (problem) row.find(`[data-cell="${problem.cell}"]`).addClass("input-error");
  row.find(".opto-reason").text(problem?.reason ?? "");
}

/** The channels, a page at a time, with a search. */
export class ChannelTable {
  readonly element = $('<div class="opto-table">');

  private lines: Line[] = [];
  private page = 0;
  private readonly box = $('<div class="opto-box">');
  private readonly rows = $('<div class="opto-rows">');
  private readonly search = textInput("search", "Find", "", "Find a name or frequency");
  private readonly onlyWrong = checkbox("wrong", "Show only wrong rows", false);
  private readonly wrongLabel = $('<label class="opto-wrong">').append(this.onlyWrong, "<span>");
  private readonly position = $('<span class="opto-position">');
  private readonly back = button("back", "chevron-left", "Previous page");
  private readonly forward = button("forward", "chevron-right", "Next page");

  constructor(
    private tuning: Tuning,
    private readonly onChange: () => void,
  ) {
    const headings = HEADINGS.map((heading) => $("<span>").text(heading));
    this.element.append(
      $('<div class="opto-bar">').append(
        this.search,
        this.wrongLabel,
        this.position,
        this.back,
        this.forward,
      ),
      this.box.append($('<div class="opto-row opto-headings">').append(headings), this.rows),
    );
    this.search.add(this.onlyWrong).on("input", () => this.turnTo(0));
    this.back.on("click", () => this.turnTo(this.page - 1));
    this.forward.on("click", () => this.turnTo(this.page + 1));
    this.render();
  }

  get drafts(): Draft[] {
    return this.lines.map(({ draft }) => draft).filter((draft) => !isEmpty(draft));
  }

  append(drafts: readonly Draft[]): void {
    const first = this.lines.length;
    this.lines = this.lines.concat(
      drafts.map((draft) => ({ draft, problem: problemOf(draft, this.tuning) })),
    );
    this.reveal(first);
  }

  checkAgainst(tuning: Tuning): void {
    this.tuning = tuning;
    for (const line of this.lines) line.problem = problemOf(line.draft, tuning);
    this.render();
  }

  addEmptyRow(): void {
    this.append([draftOf({})]);
    this.focus(this.lines.length - 1, '[data-cell="frequency"]');
  }

  clear(): void {
    this.lines = [];
    this.reveal(0);
  }

  private reveal(index: number): void {
    this.search.val("");
    this.onlyWrong.prop("checked", false);
    this.turnTo(Math.floor(index / PAGE_ROWS));
  }

  private turnTo(page: number): void {
    this.page = page;
    this.render();
    this.box.scrollTop(0);
  }

  private focus(index: number, control: string): void {
    this.rows.find(`[data-number="${index + 1}"] ${control}`).trigger("focus");
  }

  private move(from: number, wanted: number, control: string): void {
    const to = Math.min(Math.max(wanted, 0), this.lines.length - 1);
    this.lines.splice(to, 0, ...this.lines.splice(from, 1));
    this.onChange();
    this.reveal(to);
    this.focus(to, control);
  }

  private remove(index: number): void {
    this.lines.splice(index, 1);
    this.onChange();
    this.render();
  }

  private render(): void {
    const wanted = String(this.search.val()).trim().toLowerCase();
    const onlyWrong = this.onlyWrong.is(":checked");
    const shown = [...this.lines.entries()].filter(([, { draft, problem }]) => {
      const isFound = `${draft.frequency} ${draft.name}`.toLowerCase().includes(wanted);
      return isFound && (problem !== undefined || !onlyWrong);
    });
    const lastPage = Math.max(0, Math.ceil(shown.length / PAGE_ROWS) - 1);
    this.page = Math.min(this.page, lastPage);
    const first = this.page * PAGE_ROWS;
    const page = shown.slice(first, first + PAGE_ROWS);

    const scrolled = this.box.scrollTop() ?? 0;
    this.rows.empty().append(page.map(([index, line]) => this.rowOf(line, index)));
    this.box.scrollTop(scrolled);
    const stretch = lastPage > 0 ? `${first + 1}–${first + page.length} of ` : "";
    this.position.text(stretch + counted(shown.length, "channel"));
    this.back.prop("disabled", this.page === 0).toggle(lastPage > 0);
    this.forward.prop("disabled", this.page === lastPage).toggle(lastPage > 0);
    this.countWrongRows();
  }

  private countWrongRows(): void {
    const count = this.lines.filter(({ problem }) => problem).length;
    this.wrongLabel.toggle(count > 0 || this.onlyWrong.is(":checked"));
    this.wrongLabel.find("span").text(`only the ${counted(count, "wrong row")}`);
  }

  private rowOf(line: Line, index: number): JQuery {
    const { draft } = line;
    const number = textInput("number", "Place in the list", String(index + 1))
      .attr("title", "Type another number to move the channel there")
      .on("change", () => {
        const typed = String(number.val()).trim();
        // Redrawing the table takes the focus from this input, which would fire a second change
        // event.
        number.off("change");
        this.move(index, /^\d+$/.test(typed) ? Number(typed) - 1 : index, '[data-cell="number"]');
      });
    const texts = {
      frequency: textInput("frequency", "Frequency", draft.frequency, "156.8 MHz"),
      name: textInput("name", "Name", draft.name),
      mode: modeSelect(draft.mode),
      tone: textInput("tone", "Tone", draft.tone).attr("title", "CTCSS as 88.5, or DCS as D023"),
    };
    const priority = checkbox("priority", "Priority", draft.priority);
    const skip = checkbox("skip", "Skip", draft.skip);
    const stepButton = (action: string, by: number): JQuery =>
      button(action, `arrow-${action}`, `Move ${action}`).on("click", () =>
        this.move(index, index + by, `[data-action="${action}"]`),
      );
    const buttons = $("<span>").append(
      stepButton("up", -1),
      stepButton("down", 1),
      button("remove", "remove", "Remove").on("click", () => this.remove(index)),
    );

    const cells = [...Object.values(texts), priority, skip];
    const row = $('<div class="opto-row">')
      .attr("data-number", index + 1)
      .append(number, cells, buttons, '<div class="opto-reason">');
    for (const cell of cells) {
      cell.on("input", () => {
        for (const name of keysOf(texts)) draft[name] = String(texts[name].val());
        draft.priority = priority.is(":checked");
        draft.skip = skip.is(":checked");
        line.problem = problemOf(draft, this.tuning);
        showProblem(row, line.problem);
        this.countWrongRows();
        this.onChange();
      });
    }
    showProblem(row, line.problem);
    return row;
  }
}
