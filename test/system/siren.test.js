const assert = require("node:assert/strict");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { openEditor } = require("../support/editor");

describe("skanti-alarm as a siren in a real Node-RED", function () {
  this.timeout(120_000);
  let nodeRed, editor;
  after(async () => {
    await editor?.close();
    await nodeRed?.close();
  });

  it("is one when newly dropped, while a node from before the setting stays as it was", async () => {
    nodeRed = await NodeRed.start({ flows: [] });
    await nodeRed.deploy([
      { id: "radio", type: "skanti-connection", port: "sim" },
      { id: "old", type: "skanti-alarm", connection: "radio", action: "test" },
      { id: "tune", type: "skanti-tune", connection: "radio" },
    ]);
    editor = await openEditor(nodeRed);
    const fresh = await editor.dropNode("skanti-alarm", 700);
    for (const id of ["old", fresh]) {
      const form = await editor.openForm(id);
      await form.locator("#node-input-connection").selectOption("radio");
      await editor.saveForm();
    }
    await editor.page.locator("#red-ui-header-button-deploy").click();
    await editor.page.getByText("Successfully deployed").waitFor();
    await nodeRed.status(fresh, /^connected/);

    const ask = async (id, payload) => (await nodeRed.send(id, { payload })).payload;
    assert.deepEqual(await ask(fresh, true), { action: "test", siren: true });
    assert.equal((await ask("tune", "8291 kHz")).frequency, 8_291_000);
    assert.deepEqual(await ask(fresh, false), { action: "stop", siren: true });
    assert.deepEqual(await ask("old", false), { action: "test" });
    assert.deepEqual(editor.errors, []);
  });
});
