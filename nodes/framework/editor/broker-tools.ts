import { BROKER_CREDENTIALS, type BrokerDefinition } from "../broker-definition";
import { formIdOf } from "../form-layout";
import type { TestAnswer } from "../routes";
import { FormState } from "./form-state";
import type { EditorNode } from "./red";
import { explainFailure, post, showVerdict } from "./requests";

/** The Test button of a broker's form. */
export function prepareBrokerTools(definition: BrokerDefinition, node: EditorNode): void {
  const root = $(`#${formIdOf(definition)}`);
  const verdict = root.find(".serial-radio-verdict");
  const button = root.find('[data-action="test"]');
  button.on("click", () => {
    const form = new FormState(definition, node, true);
    const names = ["url", "tls", ...Object.keys(BROKER_CREDENTIALS)];
    const values = Object.fromEntries(names.map((name) => [name, form.raw(name)]));
    showVerdict(verdict, "Asking the broker…");
    button.prop("disabled", true);
    void post(definition, "test", { ...values, id: node.id })
      .done(({ ok, message }: TestAnswer) => showVerdict(verdict, message, ok))
      .fail((request) => showVerdict(verdict, explainFailure(request), false))
      .always(() => void button.prop("disabled", false));
  });
  root.on("change", () => showVerdict(verdict, ""));
}
