/** The button for a port or a card that a search has found. Its names come from a device, and stay text. */
export function foundButton(name: string, detail: string, choose: () => void): JQuery {
  return $('<button type="button" class="red-ui-button">')
    .append($("<b>").text(name), $("<small>").text(detail))
    .on("click", choose);
}
