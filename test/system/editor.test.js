const assert = require("node:assert/strict");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { TaitSimulator } = require("../../dist/lib/tait/simulator");
const { valueOfChoice } = require("../../dist/nodes/framework/field");
const { rowsOf } = require("../../dist/nodes/framework/form-layout");
const { openEditor } = require("../support/editor");
const { exampleNames, readExample } = require("../support/examples");
const { startRatedPty } = require("../support/rated-pty");
const { useCleanUp } = require("../support/protocols");
const { definitions } = require("../support/groups");

/** A value for each row that is not its default. Whether it is a good one does not matter here. */
function filledIn(definition) {
  const entries = rowsOf(definition).flatMap(({ name, field, control }, index) => {
    const last = field.choices && valueOfChoice(field.choices.at(-1));
    if (control === "checkbox") return [[name, !field.default]];
    if (control === "checkboxes") return [[name, [last]]];
    if (control !== "typed") return [[name, name === "port" ? `sim:${index}` : (last ?? "1000")]];
    const [value, type] = last && index % 2 === 0 ? [last, "str"] : [`from.${name}`, "msg"];
    return [
      [name, value],
      [`${name}Type`, type],
    ];
  });
  const connection = definition.connections?.at(-1)?.type;
  return { name: "<i>mine</i>", ...(connection && { connection }), ...Object.fromEntries(entries) };
}

describe("the editor in Chromium", function () {
  this.timeout(180_000);
  let nodeRed, editor, page;
  before(async () => (nodeRed = await NodeRed.start({ flows: [], worldmap: true })));
  after(() => nodeRed?.close());
  afterEach(async () => {
    await editor?.close();
    assert.deepEqual(editor?.errors, []);
  });

  const closeLater = useCleanUp();

  async function open(flows) {
    await nodeRed.deploy(flows);
    editor = await openEditor(nodeRed);
    page = editor.page;
  }

  const row = (name) => page.locator(`.serial-radio-form:visible [data-row=${name}]`).last();

  async function choose(name, value) {
    await row(name).locator(".red-ui-typedInput-option-trigger").click();
    await page.locator(`.red-ui-typedInput-options:visible a[value="${value}"]`).click();
  }

  it("opens every node's form, and keeps its values through save and reopen", async () => {
    await open(definitions.map((each) => ({ id: each.type, type: each.type, ...filledIn(each) })));
    for (const definition of definitions) {
      for (const time of ["first", "second"]) {
        await editor.openForm(definition.type);
        await editor.saveForm();
        const saved = await editor.exported(definition.type);
        assert.deepEqual(
          saved,
          { ...saved, ...filledIn(definition) },
          `${definition.type}, ${time}`,
        );
      }
    }
  });

  it("renders every help with its example, and its properties as a list", async () => {
    await open([]);
    for (const { type, kind, fields = {}, outputs } of definitions) {
      const help = await page.evaluate((type) => {
        const html = $("<div>").html(RED.nodes.getNodeHelp(type));
        const textsOf = (selector) =>
          html
            .find(selector)
            .toArray()
            .map((each) => each.textContent);
        return { headings: textsOf("h3"), terms: textsOf("dt").join(), text: html.text() };
      }, type);
      if (kind === "node") {
        const ofOutputs = outputs.length > 0 ? [/^Outputs?$/] : [];
        for (const heading of [...ofOutputs, /^Errors$/, /^Example$/]) {
          assert.ok(
            help.headings.some((text) => heading.test(text)),
            `${heading} of ${type}`,
          );
        }
      }
      for (const name of Object.keys(fields))
        assert.ok(help.terms.includes(name), `${type} ${name}`);
      assert.doesNotMatch(help.text, /^: |\{\{\w+\}\}/m, type);
    }
  });

  it("runs a flow that is built with the mouse", async () => {
    await open([]);
    const { centreOf, drag, dropNode } = editor;
    const inject = await dropNode("inject", 350);
    const tune = await dropNode("skanti-tune", 650);
    const debug = await dropNode("debug", 950);
    const port = (id, side) =>
      centreOf(page.locator(`[id="${id}"] .red-ui-flow-port-${side} .red-ui-flow-port`));
    await drag(await port(inject, "output"), await port(tune, "input"));
    await drag(await port(tune, "output"), await port(debug, "input"));

    await editor.openForm(tune);
    await page.locator("#node-input-btn-connection-add").click();
    await page.getByRole("button", { name: "Use the simulator" }).click();
    await page.getByRole("button", { name: "Test", exact: false }).last().click();
    await page.locator("[data-ok=true]", { hasText: /Skanti.* answered/ }).waitFor();
    await editor.saveForm();

    const frequency = row("frequency").locator("input[type=text]:visible");
    await frequency.pressSequentially("8291");
    await row("frequency")
      .getByText(/needs a unit.*"8291 kHz"/)
      .waitFor();
    await frequency.pressSequentially(" kHz");
    await row("frequency").locator(".serial-radio-problem").waitFor({ state: "hidden" });
    await choose("mode", "usb");
    await editor.saveForm();
    await page.locator(`[id="${tune}"]`).getByText("tune 8291 kHz USB").waitFor();

    await page.locator("#red-ui-header-button-deploy").click();
    await page.locator(`[id="${tune}"]`).getByText("connected").waitFor();
    await page.locator(`[id="${inject}"] .red-ui-flow-node-button-button`).click();
    const { payload } = await nodeRed.nextReceived(debug);
    assert.deepEqual([payload.frequency, payload.mode], [8_291_000, "usb"]);
  });

  it("shows only what applies, and takes a missing property for its default", async () => {
    await open([
      { id: "cu", type: "skanti-connection", port: "sim" },
      { id: "control", type: "skanti-control", connection: "cu", command: "beep" },
      { id: "alarm", type: "skanti-alarm", connection: "cu", armed: "false" },
    ]);
    await editor.openForm("control");
    assert.equal(await row("value").isVisible(), false);
    await choose("command", "agc");
    await choose("value", "slow");
    await editor.saveForm();
    await page.locator("[id=control]").getByText("agc slow").waitFor();

    for (const id of ["alarm", "cu"]) {
      await editor.openForm(id);
      await editor.saveForm();
    }
    assert.equal((await editor.exported("alarm")).armed, false);
    const { baud, protocol } = await editor.exported("cu");
    assert.deepEqual([baud, protocol], ["300", "cu"]);
  });

  it("lists found ports by name, as text, and fills in the stable path", async () => {
    await open([{ id: "line", type: "tait-connection", port: "sim" }]);
    const path = "/dev/serial/by-id/usb-Acme-if00";
    const json = [{ path, device: "/dev/ttyUSB7", name: "<b>Acme</b>" }];
    await page.route("**/serial-radio/*/ports*", (route) => route.fulfill({ json }));
    await editor.openForm("line");
    await page.getByRole("button", { name: "Find ports" }).click();
    await page.getByText("<b>Acme</b> (/dev/ttyUSB7)").click();
    assert.equal(await page.locator("#node-config-input-port").inputValue(), path);
  });

  it("offers the other rates when nothing answers, and fills in the one that it finds", async () => {
    const radio = closeLater(new TaitSimulator({ baud: 9600 }));
    const { path } = closeLater(await startRatedPty(radio, 9600));
    await open([
      { id: "line", type: "tait-connection", port: path, baud: "19200" },
      { id: "status", type: "tait-status", connection: "line" },
    ]);
    const form = await editor.openForm("line");
    const press = (name) => form.getByRole("button", { name }).click();
    await press("Test");
    await form.getByText(/does not answer on/).waitFor();
    await form.getByText(/Tx LED/).waitFor();
    await press("Try the other baud rates");
    await form.getByText("Trying 14400 baud (1 of 10)…").waitFor();
    await press("Stop");
    await form.getByText("The search was stopped.").waitFor();

    await press("Test");
    await press("Try the other baud rates");
    await form.locator("[data-ok=true]", { hasText: "answered at 9600 baud" }).waitFor();
    assert.equal(await form.locator(".serial-radio-rates button").count(), 0);
    await editor.saveForm();
    assert.equal((await editor.exported("line")).baud, "9600");
    await page.locator("#red-ui-header-button-deploy").click();
    await page.locator("[id=status]").getByText("connected", { exact: true }).waitFor();
    assert.equal(radio.airBytes.length, 0);
  });

  it("offers no other rates for a port that is missing", async () => {
    await open([{ id: "line", type: "hal-connection", port: `${nodeRed.userDir}/missing` }]);
    const form = await editor.openForm("line");
    await form.getByRole("button", { name: "Test" }).click();
    await form.getByText(/There is no port/).waitFor();
    assert.equal(await form.locator(".serial-radio-rates").innerText(), "");
  });

  it("imports every example as valid, with no node on top of another", async () => {
    await open([]);
    const overlaps = [];
    for (const name of exampleNames()) {
      const nodes = readExample(name, 1883);
      await page.evaluate((nodes) => RED.nodes.import(nodes), nodes);
      const tab = nodes.find(({ type }) => type === "tab").id;
      await page.evaluate((tab) => RED.workspaces.show(tab), tab);
      await page.locator(`[id="${nodes.find(({ type }) => type === "comment").id}"]`).waitFor();
      const boxes = await page.evaluate(
        (z) => RED.nodes.filterNodes({ z }).map(({ id, x, y, w, h }) => ({ id, x, y, w, h })),
        tab,
      );
      for (const [index, a] of boxes.entries()) {
        if (a.x - a.w / 2 < 0) overlaps.push(`${a.id} and the edge`);
        for (const b of boxes.slice(index + 1)) {
          const isClear =
            Math.abs(a.x - b.x) > (a.w + b.w) / 2 || Math.abs(a.y - b.y) > (a.h + b.h) / 2;
          if (!isClear) overlaps.push(`${a.id} and ${b.id}`);
        }
      }
    }
    await page.evaluate(() => RED.nodes.eachNode((node) => void RED.editor.validateNode(node)));
    assert.deepEqual([await editor.invalidNodes(), overlaps], [[], []]);
  });
});
