const assert = require("node:assert/strict");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { openEditor } = require("../support/editor");

describe("DSC calls in the editor", function () {
  this.timeout(180_000);
  let nodeRed, editor;

  before(async () => {
    nodeRed = await NodeRed.start({
      flows: [
        { id: "sim", type: "radio-sim", connection: "", command: "dsc-call", wires: [["parse"]] },
        { id: "unplug", type: "radio-sim", connection: "", command: "unplug" },
        { id: "parse", type: "dsc-parse", wires: [["debug"]] },
        { id: "debug", type: "debug", wires: [] },
      ],
    });
    editor = await openEditor(nodeRed);
  });

  after(async () => {
    await editor?.close();
    await nodeRed?.close();
  });

  it("needs a connection for a device's command, but none for dsc-call", async () => {
    const invalid = await editor.invalidNodes();
    assert.deepEqual(
      invalid.map(({ id }) => id),
      ["unplug"],
    );
    assert.match(invalid[0].validationErrors.join(), /No connection is chosen/);
  });

  it("plays the chosen kind, and passes it on only while it is ticked", async () => {
    const { page } = editor;
    const sim = await editor.openForm("sim");
    await sim.locator("[data-row=value] .red-ui-typedInput-option-trigger").click();
    await page.locator('.red-ui-typedInput-options:visible a[value="relay"]').click();
    await editor.saveForm();

    const parse = await editor.openForm("parse");
    assert.equal(await parse.locator("[data-row=kinds] :checked").count(), 11);
    await parse.getByLabel("Test calls").uncheck();
    await editor.saveForm();

    await nodeRed.deploy(await page.evaluate(() => RED.nodes.createCompleteNodeSet()));
    await nodeRed.send("parse", { payload: "$CTDSC,20,0099900020,08,18,26,,,,,R,*31" });
    await nodeRed.send("sim", { payload: Date.now() });
    assert.equal((await nodeRed.nextSent("parse")).payload.kind, "relay");
    assert.deepEqual(editor.errors, []);
  });
});
