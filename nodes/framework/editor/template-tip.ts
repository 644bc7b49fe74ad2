import { TEMPLATE_TYPE } from "../template";

const PLAIN_TEXT =
  "This is plain text, so {{…}} is used as typed. To have it filled in, choose the type template.";
const NEEDLESS_MSG = "Leave out msg. in a template: write {{payload}}, not {{msg.payload}}.";

/** The note below a typed input that points out braces which will not be filled in. */
export class TemplateTip {
  private readonly note = $('<div class="serial-radio-note serial-radio-template-tip">');
  private readonly text = $("<span>");
  private readonly button = $('<button type="button" class="red-ui-button red-ui-button-small">');

  constructor(input: JQuery) {
    this.button.text("Make it a template").on("click", () => {
      // Node-RED may bring back an earlier value when the type changes.
      const value = input.typedInput("value");
      input.typedInput("type", TEMPLATE_TYPE);
      input.typedInput("value", value);
    });
    input.closest(".form-row").append(this.note.append(this.text, " ", this.button));
  }

  refresh(type: string, value: string): void {
    const isPlain = type === "str" && value.includes("{{");
    const namesMsg = type === TEMPLATE_TYPE && /\{\{[{&#^]?\s*msg\./.test(value);
    this.text.text(isPlain ? PLAIN_TEXT : NEEDLESS_MSG);
    this.button.toggle(isPlain);
    this.note.toggle(isPlain || namesMsg);
  }
}
