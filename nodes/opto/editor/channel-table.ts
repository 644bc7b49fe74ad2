import type { Stepping } from "../../../lib/opto/channel-list/steps";
import { button, checkbox, counted, countedRows, textInput } from "./controls";
import { Draft } from "./draft";
import { cellsOf, showVerdict } from "./row-cells";
import { type Verdict, verdictOf } from "./verdict";

/** Only one page is in the document, so a long list opens as fast as a short one. */
const PAGE_ROWS = 50;
const HEADINGS = ["No.", "Frequency", "Name", "Bank", "Mode", "Tone", "Priority", "Skip"];

interface Line {
  readonly draft: Draft;
  verdict: Verdict;
}

function isFound({ texts }: Draft, wanted: string): boolean {
  const { frequency, from, to, name, bank } = texts;
  return [frequency, from, to, name, bank]
    .join(" ")
    .replace(/ +/g, " ")
    .toLowerCase()
    .includes(wanted);
}

/** The channels and ranges, a page at a time, with a search. */
export class ChannelTable {
  readonly element = $('<div class="opto-table">');
  /** Whether the rows may differ from what the node holds. */
  isChanged = false;

  private lines: Line[] = [];
  private page = 0;
  private readonly box = $('<div class="opto-box">');
  private readonly rows = $('<div class="opto-rows">');
  private readonly search = textInput("search", "Find", "", "Find a name, bank or frequency");
  private readonly onlyWrong = checkbox("wrong", "Show only wrong rows", false);
  private readonly wrongLabel = $('<label class="opto-wrong">').append(this.onlyWrong, "<span>");
  private readonly position = $('<span class="opto-position">');
  private readonly back = button("back", "chevron-left", "Previous page");
  private readonly forward = button("forward", "chevron-right", "Next page");

  constructor(public stepping: Stepping) {
    const headings = HEADINGS.map((heading) =>
      $("<span>").attr("data-heading", heading).text(heading),
    );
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
    return this.lines.map(({ draft }) => draft).filter(({ isEmpty }) => !isEmpty);
  }

  /** Adds rows at the end, or else where the first of the rows that they replace was. */
  show(drafts: readonly Draft[], replaced: ReadonlySet<Draft> = new Set()): void {
    const found = this.lines.findIndex(({ draft }) => replaced.has(draft));
    const first = found < 0 ? this.lines.length : found;
    this.lines = this.lines.slice(0, first).concat(
      drafts.map((draft) => ({ draft, verdict: verdictOf(draft, this.stepping) })),
      this.lines.slice(first).filter(({ draft }) => !replaced.has(draft)),
    );
    this.reveal(first);
  }

  checkAgainst(stepping: Stepping): void {
    const { tuning, exactSteps } = this.stepping;
    if (stepping.tuning === tuning && stepping.exactSteps === exactSteps) return;
    this.stepping = stepping;
    for (const line of this.lines) line.verdict = verdictOf(line.draft, stepping);
    this.render();
  }

  addChannelButton(): JQuery {
    return button("add", "plus", "Add an empty row", "Add a channel").on("click", () =>
      this.addEmptyRow(new Draft({ frequency: "" }), '[data-cell="frequency"]'),
    );
  }

  addRangeButton(): JQuery {
    return button("add-range", "plus", "Add a range to search", "Add a range").on("click", () =>
      this.addEmptyRow(new Draft({ from: "" }), '[data-cell="from"]'),
    );
  }

  clear(): void {
    this.lines = [];
    this.isChanged = true;
    this.reveal(0);
  }

  private addEmptyRow(draft: Draft, control: string): void {
    this.show([draft]);
    this.focus(this.lines.length - 1, control);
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
    this.isChanged = true;
    this.reveal(to);
    this.focus(to, control);
  }

  private remove(index: number): void {
    this.lines.splice(index, 1);
    this.isChanged = true;
    this.render();
  }

  private render(): void {
    const wanted = String(this.search.val()).trim().toLowerCase();
    const onlyWrong = this.onlyWrong.is(":checked");
    const shown = [...this.lines.entries()].filter(
      ([, { draft, verdict }]) =>
        (verdict.reason !== undefined || !onlyWrong) && isFound(draft, wanted),
    );
    const lastPage = Math.max(0, Math.ceil(shown.length / PAGE_ROWS) - 1);
    this.page = Math.min(this.page, lastPage);
    const first = this.page * PAGE_ROWS;
    const page = shown.slice(first, first + PAGE_ROWS);

    const scrolled = this.box.scrollTop() ?? 0;
    this.rows.empty().append(page.map(([index, line]) => this.rowOf(line, index)));
    this.box.scrollTop(scrolled);
    const stretch = lastPage > 0 ? `${first + 1}–${first + page.length} of ` : "";
    this.position.text(stretch + countedRows(shown.map(([, { draft }]) => draft)));
    this.back.prop("disabled", this.page === 0).toggle(lastPage > 0);
    this.forward.prop("disabled", this.page === lastPage).toggle(lastPage > 0);
    this.countWrongRows();
  }

  private countWrongRows(): void {
    const count = this.lines.filter(({ verdict }) => verdict.reason !== undefined).length;
    this.wrongLabel.toggle(count > 0 || this.onlyWrong.is(":checked"));
    this.wrongLabel.find("span").text(`only the ${counted(count, "wrong row")}`);
  }

  private rowOf(line: Line, index: number): JQuery {
    const { draft } = line;
    const number = textInput("number", "Place in the list", String(index + 1))
      .attr("title", "Type another number to move the row there")
      .on("change", () => {
        const typed = String(number.val()).trim();
        // Redrawing the table takes the focus from this input, which would fire a second change
        // event.
        number.off("change");
        this.move(index, /^\d+$/.test(typed) ? Number(typed) - 1 : index, '[data-cell="number"]');
      });
    const stepButton = (action: string, by: number): JQuery =>
      button(action, `arrow-${action}`, `Move ${action}`).on("click", () =>
        this.move(index, index + by, `[data-action="${action}"]`),
      );
    const buttons = $('<span class="opto-buttons">').append(
      stepButton("up", -1),
      stepButton("down", 1),
      button("remove", "remove", "Remove").on("click", () => this.remove(index)),
    );

    const cells = cellsOf(draft);
    const row = $('<div class="opto-row">')
      .attr("data-number", index + 1)
      .append(
        number,
        cells,
        buttons,
        '<div class="opto-reason">',
        '<div class="serial-radio-note">',
      );
    for (const cell of cells) {
      cell.on("input", () => {
        line.verdict = verdictOf(draft, this.stepping);
        showVerdict(row, line.verdict);
        this.countWrongRows();
        this.isChanged = true;
      });
    }
    showVerdict(row, line.verdict);
    return row;
  }
}
