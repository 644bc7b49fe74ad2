import { BROKER_CREDENTIALS, type BrokerDefinition } from "../broker-definition";
import { formIdOf, inputIdOf } from "../form-layout";
import type { TestAnswer } from "../routes";
import { FormState } from "./form-state";
import type { EditorNode } from "./red";
import { explainFailure, post, showVerdict } from "./requests";

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/**
 * Moves a user and a password from the URL into their own fields. Node-RED saves a form even when
 * it is wrong, and the URL is part of every export.
 */
export function moveLoginOutOfUrl(definition: BrokerDefinition): void {
  const input = (name: string): JQuery => $(`#${inputIdOf(definition, name)}`);
  const url = String(input("url").val()).trim();
  const [, scheme = "", login, address = ""] = /^(\w+:\/\/)?(.*)@(.*)$/.exec(url) ?? [];
  // An @ in the path of a WebSocket does not end a login, and what follows it is no host.
  if (login === undefined || (/^ws/i.test(scheme) && login.includes("/"))) return;
  const [user = "", ...password] = login.split(":");
  input("user").val(decode(user));
  if (password.length > 0) input("password").val(decode(password.join(":")));
  input("url")
    .val(scheme + address)
    .trigger("change");
}

/** The Test button of a broker's form. */
export function prepareBrokerTools(definition: BrokerDefinition, node: EditorNode): void {
  const root = $(`#${formIdOf(definition)}`);
  const verdict = root.find(".serial-radio-verdict");
  const button = root.find('[data-action="test"]');
  const readForm = (): object => {
    const form = new FormState(definition, node, true);
    const names = ["url", "tls", ...Object.keys(BROKER_CREDENTIALS)];
    return { ...Object.fromEntries(names.map((name) => [name, form.raw(name)])), id: node.id };
  };
  button.on("click", () => {
    moveLoginOutOfUrl(definition);
    const form = readForm();
    // An answer can take 15 s, and holds only for the settings that were tested.
    const say = (text: string, ok: boolean): void => {
      if (JSON.stringify(form) === JSON.stringify(readForm())) showVerdict(verdict, text, ok);
    };
    showVerdict(verdict, "Asking the broker…");
    button.prop("disabled", true);
    void post(definition, "test", form)
      .done(({ ok, message }: TestAnswer) => say(message, ok))
      .fail((request) => say(explainFailure(request), false))
      .always(() => void button.prop("disabled", false));
  });
  root.on("change input", () => showVerdict(verdict, ""));
}
