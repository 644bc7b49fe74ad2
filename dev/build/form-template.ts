import {
  type Definition,
  formIdOf,
  inputIdOf,
  type Row,
  rowsOf,
} from "../../nodes/framework/form-layout";

function escape(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function button(action: string, icon: string, text: string, title: string): string {
  return (
    `<button type="button" class="red-ui-button" data-action="${action}" title="${title}">` +
    `<i class="fa fa-${icon}"></i> ${text}</button>`
  );
}

function note(kind: string): string {
  return `<div class="serial-radio-note serial-radio-${kind}"></div>`;
}

function formRow(name: string, label: string, control: string, below: string = ""): string {
  return `<div class="form-row" data-row="${name}">${label} ${control}${below}</div>`;
}

function controlBox(content: string, extraClass: string = ""): string {
  return `<span class="serial-radio-control ${extraClass}">${content}</span>`;
}

function fieldRow(definition: Definition, { name, field, control }: Row): string {
  const id = inputIdOf(definition, name);
  const title = `title="${escape(field.help.replaceAll("`", ""))}"`;
  const label = `<label for="${id}" ${title}>${escape(field.label)}</label>`;
  const unit = '<span class="serial-radio-unit"></span>';
  const notes = note("tip") + note("problem");
  switch (control) {
    case "typed": {
      const inputs = `<input type="text" id="${id}"><input type="hidden" id="${id}Type">`;
      return formRow(name, label, controlBox(inputs + unit), notes);
    }
    case "text":
      return formRow(name, label, controlBox(`<input type="text" id="${id}">${unit}`), notes);
    case "select":
      return formRow(name, label, controlBox(`<select id="${id}"></select>`), notes);
    case "checkboxes":
      return formRow(name, label, controlBox("", "serial-radio-choices"), notes);
    case "checkbox": {
      const box = `<label ${title}><input type="checkbox" id="${id}">${escape(field.label)}</label>`;
      return formRow(name, "<label></label>", controlBox(box, "serial-radio-choices"), notes);
    }
  }
}

function plainRow(
  definition: Definition,
  name: string,
  label: string,
  kind: string = "text",
): string {
  const id = inputIdOf(definition, name);
  const input =
    kind === "select" ? `<select id="${id}"></select>` : `<input type="${kind}" id="${id}">`;
  return formRow(name, `<label for="${id}">${label}</label>`, controlBox(input));
}

function toolRow(buttons: string): string {
  return formRow("tools", "<label></label>", controlBox(buttons), note("ports") + note("verdict"));
}

/** The HTML of a node's edit form. */
export function formTemplate(definition: Definition): string {
  const rows = rowsOf(definition).map((row) => fieldRow(definition, row));
  if (definition.kind === "connection") {
    const search = button("search", "search", "Find ports", "List the serial ports");
    const simulate = button("simulate", "flask", "Use the simulator", "No hardware is needed");
    const test = button(
      "test",
      "plug",
      "Test",
      "Ask the device what it is. Nothing is transmitted.",
    );
    rows.splice(1, 0, toolRow(search + simulate + test));
  } else if (definition.kind === "broker") {
    rows.push(
      plainRow(definition, "user", "User"),
      plainRow(definition, "password", "Password", "password"),
      plainRow(definition, "tls", "TLS settings"),
      toolRow(button("test", "plug", "Test", "Log in to the broker. Nothing is published.")),
    );
  } else {
    const { usesBroker, connections } = definition;
    if (usesBroker) {
      // A broker that may be left out goes with the settings of its topics, not at the top.
      const place =
        usesBroker === "optional" ? Object.keys(definition.settings).indexOf("prefix") : 0;
      rows.splice(place, 0, plainRow(definition, "broker", "Broker"));
    }
    if (connections.length > 0) {
      const kind = connections.length > 1 ? "select" : "text";
      rows.unshift(plainRow(definition, "connection", "Connection", kind));
    }
  }
  rows.unshift(plainRow(definition, "name", "Name"));
  return `<div class="serial-radio-form" id="${formIdOf(definition)}">\n${rows.join("\n")}\n</div>`;
}
