import type { ConnectionDefinition } from "../connection-definition";
import { inputIdOf } from "../form-layout";
import type { RateOffer, RateProgress } from "../routes";
import { explainFailure, post } from "./requests";

const ASK_EVERY_MS = 500;

export interface TestTools {
  readonly readForm: () => object;
  readonly say: (text: string, ok?: boolean) => void;
  /** Disables the Test button, or enables it again. */
  readonly setBusy: (isBusy: boolean) => void;
}

interface Search {
  /** The user has pressed Stop, and is still to be told how it ended. */
  isStopped: boolean;
}

/** The offer to try the other baud rates, below the verdict of a Test, and the search itself. */
export class RateOfferView {
  private readonly box = $('<div class="serial-radio-note serial-radio-rates">');
  private search: Search | undefined;

  constructor(
    private readonly definition: ConnectionDefinition,
    verdict: JQuery,
    private readonly tools: TestTools,
  ) {
    this.box.insertAfter(verdict);
  }

  show({ canSearch, note }: RateOffer): void {
    this.box.empty();
    if (note) $("<div>").text(note).appendTo(this.box);
    if (canSearch) this.showButton("Try the other baud rates", () => this.start());
  }

  /** Removes the offer, and stops a search, whose result would not fit a form that has changed. */
  withdraw(): void {
    if (this.search) this.tools.setBusy(false);
    this.search = undefined;
    this.box.empty();
  }

  private showButton(text: string, onClick: () => void): void {
    this.box.children("button").remove();
    $('<button type="button" class="red-ui-button">')
      .text(text)
      .on("click", onClick)
      .appendTo(this.box);
  }

  private start(): void {
    const search: Search = (this.search = { isStopped: false });
    this.showButton("Stop", () => (search.isStopped = true));
    this.tools.setBusy(true);
    this.tools.say("Searching…");
    this.follow(search, post(this.definition, "rates", this.tools.readForm()));
  }

  private follow(search: Search, request: JQuery.jqXHR): void {
    // Closing the dialog takes the form out of the page.
    const isWanted = (): boolean => this.search === search && this.box[0]?.isConnected === true;
    void request
      .done((progress: RateProgress) => {
        if (isWanted()) this.showProgress(progress);
        if (progress.isOver) return;
        setTimeout(() => {
          const body = { search: progress.search, stop: search.isStopped || !isWanted() };
          this.follow(search, post(this.definition, "rates-progress", body));
        }, ASK_EVERY_MS);
      })
      .fail((failed) => {
        if (isWanted()) this.showProgress({ isOver: true, message: explainFailure(failed) });
      });
  }

  private showProgress({ isOver, message, baud }: Omit<RateProgress, "search">): void {
    if (isOver) this.withdraw();
    if (baud !== undefined) {
      $(`#${inputIdOf(this.definition, "baud")}`)
        .val(String(baud))
        .trigger("change");
    }
    this.tools.say(message, isOver ? baud !== undefined : undefined);
  }
}
