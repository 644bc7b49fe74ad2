import type { ConnectionDefinition } from "../connection-definition";
import { formIdOf, inputIdOf } from "../form-layout";
import { type PortSearchAnswer, routeOf, type TestAnswer } from "../routes";
import { FormState } from "./form-state";
import { foundButton } from "./found-button";
import { RateOfferView } from "./rate-offer";
import type { EditorNode } from "./red";
import { explainFailure, post, showVerdict } from "./requests";

/** The port search, the simulator's button and the Test button of a connection's form. */
export function prepareConnectionTools(definition: ConnectionDefinition, node: EditorNode): void {
  const root = $(`#${formIdOf(definition)}`);
  const found = root.find(".serial-radio-ports");
  const verdict = root.find(".serial-radio-verdict");
  const button = (action: string): JQuery => root.find(`[data-action="${action}"]`);

  const choose = (port: string): void => {
    $(`#${inputIdOf(definition, "port")}`)
      .val(port)
      .trigger("change");
    found.empty();
  };
  const say = (text: string, ok?: boolean): void => showVerdict(verdict, text, ok);
  const list = (ports: PortSearchAnswer): void => {
    found.text(ports.length > 0 ? "" : "No serial port was found. Is the adapter plugged in?");
    for (const { path, device, name } of ports) {
      const label = name ? `${name} (${device})` : device;
      found.append(foundButton(label, path === device ? "" : path, () => choose(path)));
    }
  };

  button("simulate").on("click", () => choose("sim"));
  button("search").on("click", () => {
    found.text("Searching…");
    void $.getJSON(routeOf(definition.type, "ports"))
      .done(list)
      .fail((request) => void found.text(explainFailure(request)));
  });
  const readForm = (): object => {
    const form = new FormState(definition, node, true);
    const settings = Object.keys(definition.settings).map(
      (name) => [name, form.raw(name)] as const,
    );
    return { ...Object.fromEntries(settings), id: node.id };
  };
  const setBusy = (isBusy: boolean): void => void button("test").prop("disabled", isBusy);
  const offer = new RateOfferView(definition, verdict, { readForm, say, setBusy });
  button("test").on("click", () => {
    offer.withdraw();
    say("Asking the device…");
    setBusy(true);
    const form = readForm();
    void post(definition, "test", { ...form, offersRates: true })
      .done(({ ok, message, rates }: TestAnswer) => {
        say(message, ok);
        // The offer holds only for the settings that were tested.
        if (rates && JSON.stringify(form) === JSON.stringify(readForm())) offer.show(rates);
      })
      .fail((request) => say(explainFailure(request), false))
      .always(() => setBusy(false));
  });
  root.on("change", () => {
    offer.withdraw();
    say("");
  });
}
