import type { EditorNode } from "../../framework/editor/red";
import { explainFailure, post, showVerdict } from "../../framework/editor/requests";
import type { TestAnswer } from "../../framework/routes";

function ask(node: EditorNode, request: string, onAnswer: (answer: TestAnswer) => void): void {
  void post(node, "ask", { id: node.id, request })
    .done(onAnswer)
    .fail((failed) => onAnswer({ ok: false, message: explainFailure(failed) }));
}

function download(csv: string): void {
  // Without the byte order mark, Excel takes the file for a legacy encoding.
  const url = URL.createObjectURL(new Blob(["\ufeff", csv], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href: url, download: "alarm-log.csv" }).click();
  URL.revokeObjectURL(url);
}

/** The button on the node itself. */
export function acknowledgeAll(node: EditorNode): void {
  ask(node, "acknowledge", ({ ok, message }) =>
    RED.notify($("<span>").text(message), { type: ok ? "success" : "error" }),
  );
}

/** The buttons of the form, which act on the deployed node. */
export function addAlarmButtons(form: JQuery, node: EditorNode): void {
  const verdict = $('<div class="serial-radio-note serial-radio-verdict">');
  const button = (request: string, icon: string, text: string): JQuery =>
    $('<button type="button" class="red-ui-button">')
      .attr("data-action", request)
      .append($("<i>").addClass(`fa fa-${icon}`), ` ${text}`)
      .on("click", () =>
        ask(node, request, ({ ok, message }) => {
          if (ok && request === "log") download(message);
          else showVerdict(verdict, message, ok);
        }),
      );
  const buttons = $('<span class="serial-radio-control">').append(
    button("acknowledge", "bell-slash", "Acknowledge"),
    button("clear", "check", "Clear"),
    button("log", "download", "Log"),
  );
  $('<div class="form-row" data-row="tools">')
    .append("<label>All alarms</label> ", buttons, verdict)
    .insertAfter(form.find('[data-row="name"]'));
}
