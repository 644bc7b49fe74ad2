import { foundButton } from "../../framework/editor/found-button";
import type { EditorNode } from "../../framework/editor/red";
import { explainFailure } from "../../framework/editor/requests";
import { routeOf, type SearchAnswer } from "../../framework/routes";

const NONE_FOUND =
  "No sound card was found. Is it plugged in, and is Node-RED's user in the group audio?";

/** Lists the sound cards below the row `device`. A click puts a card's name into that row. */
export function addCardList(form: JQuery, node: EditorNode): void {
  const row = form.find('[data-row="device"]');
  const input = row.find("input");
  const cards = $('<div class="serial-radio-note serial-radio-ports">').appendTo(row);

  const list = ({ found, problem }: SearchAnswer): void => {
    cards.text(problem ?? (found.length > 0 ? "" : NONE_FOUND));
    for (const { value, label } of found) {
      cards.append(foundButton(label, value, () => void input.val(value).trigger("change")));
    }
  };
  const search = (): void => {
    cards.text("Searching…");
    void $.getJSON(routeOf(node.type, "search"))
      .done(list)
      .fail((request) => void cards.text(explainFailure(request)));
  };

  $('<button type="button" class="red-ui-button" data-action="search">')
    .attr("title", "List the sound cards again")
    .append('<i class="fa fa-search"></i> Find cards')
    .on("click", search)
    .insertAfter(input);

  // The first search waits until the row shows, so that the other sources need no recorder.
  const searchOnceShown = (): void => {
    if (row.css("display") === "none") return;
    form.off("change", searchOnceShown);
    search();
  };
  form.on("change", searchOnceShown);
  searchOnceShown();
}
