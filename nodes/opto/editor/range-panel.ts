import { messageOf } from "../../../lib/core/errors";
import { parseFrequency, type Tuning } from "../../../lib/core/frequency";
import { countSteps, parseRange } from "../../../lib/opto/channel-list/objects";
import { textOf } from "../../framework/editor/form-state";
import { counted, formRow, modeSelect, textInput } from "./controls";
import { reasonOf, savedFrequency, shownFrequency, shownMode } from "./draft";

function shownStep(step: unknown): string {
  return reasonOf(() => parseFrequency(step)) ? textOf(step) : `${parseFrequency(step) / 1000} kHz`;
}

/** The ends, the step and the mode of a range search. */
export class RangePanel {
  readonly element = $('<div class="opto-range">');
  isChanged = false;

  private readonly inputs: Readonly<Record<"from" | "to" | "step" | "mode", JQuery>>;
  private readonly verdict = $('<div class="serial-radio-note">');

  constructor(
    saved: Record<string, unknown>,
    private tuning: Tuning,
  ) {
    this.inputs = {
      from: textInput("from", "From", shownFrequency(saved.from), "144 MHz"),
      to: textInput("to", "To", shownFrequency(saved.to), "146 MHz"),
      step: textInput("step", "Step", shownStep(saved.step), "12.5 kHz"),
      mode: modeSelect(shownMode(saved.mode)),
    };
    const { from, to, step, mode } = this.inputs;
    this.element.append(
      formRow("From", from),
      formRow("To", to),
      formRow("Step", step),
      formRow("Mode", mode).append(this.verdict),
    );
    this.element.on("input", () => {
      this.isChanged = true;
      this.check();
    });
    this.check();
  }

  get value(): Record<string, string> | undefined {
    const typed = (input: JQuery): string => String(input.val()).trim();
    const from = savedFrequency(typed(this.inputs.from));
    const to = savedFrequency(typed(this.inputs.to));
    // A bare number below 1000 is taken as kHz: people give steps in kHz, and none is under 5000
    // Hz.
    const step = typed(this.inputs.step).replace(/^\d{1,3}([.,]\d+)?$/, "$& kHz");
    const mode = typed(this.inputs.mode);
    return from || to ? { from, to, ...(step && { step }), ...(mode && { mode }) } : undefined;
  }

  checkAgainst(tuning: Tuning): void {
    this.tuning = tuning;
    this.check();
  }

  private check(): void {
    const { value } = this;
    this.verdict.removeClass("opto-reason").text("");
    if (!value) return;
    try {
      const range = parseRange(value, this.tuning);
      const steps = counted(countSteps(range, this.tuning), "channel");
      this.verdict.text(`${steps}, ${range.step / 1000} kHz apart`);
    } catch (error) {
      this.verdict.addClass("opto-reason").text(messageOf(error));
    }
  }
}
