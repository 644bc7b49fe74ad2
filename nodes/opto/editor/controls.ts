// Whatever a user or a file wrote goes in through val() or text(), never as HTML.
import { OPTO_MODES } from "../../../lib/opto/tuning";
import type { Draft } from "./draft";

export function button(action: string, icon: string, title: string, text: string = ""): JQuery {
  return $('<button type="button" class="red-ui-button red-ui-button-small">')
    .attr({ "data-action": action, title, "aria-label": text || title })
    .append($("<i>").addClass(`fa fa-${icon}`), document.createTextNode(text && ` ${text}`));
}

export function textInput(name: string, label: string, value: string, example = ""): JQuery {
  return $('<input type="text" autocomplete="off" spellcheck="false">')
    .attr({ "data-cell": name, "aria-label": label, placeholder: example })
    .val(value);
}

export function checkbox(name: string, label: string, isTicked: boolean): JQuery {
  return $('<input type="checkbox">')
    .attr({ "data-cell": name, "aria-label": label })
    .prop("checked", isTicked);
}

export function modeSelect(mode: string): JQuery {
  const options = OPTO_MODES.map((each) => new Option(each.toUpperCase(), each));
  options.unshift(new Option("usual", ""));
  if (!options.some(({ value }) => value === mode)) options.push(new Option(mode, mode));
  return $('<select data-cell="mode" aria-label="Mode">')
    .attr("title", "Usual: AM for aviation and CB, WFM for broadcast, otherwise NFM")
    .append(options)
    .val(mode);
}

export function formRow(label: string, control: JQuery): JQuery {
  const holder = $('<span class="serial-radio-control">').append(control);
  return $('<div class="form-row">').append($("<label>").text(label), " ", holder);
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** Such as "3 channels and 1 range". */
export function countedRows(drafts: readonly Draft[]): string {
  const ranges = drafts.filter(({ isRangeRow }) => isRangeRow).length;
  const channels = counted(drafts.length - ranges, "channel");
  if (ranges === 0) return channels;
  return (ranges < drafts.length ? `${channels} and ` : "") + counted(ranges, "range");
}
