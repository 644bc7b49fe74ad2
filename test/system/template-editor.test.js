const assert = require("node:assert/strict");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { openEditor } = require("../support/editor");

const RADIO = { id: "radio", type: "tait-connection", port: "sim" };
const SEND = { id: "send", type: "tait-sdm-send", connection: "radio", to: "12345678" };

describe("templates in a real Node-RED", function () {
  this.timeout(120_000);
  let nodeRed, editor;
  before(async () => {
    // Without its cache, the file store answers only through a callback.
    const file = { module: "localfilesystem", config: { cache: false } };
    const settings = { contextStorage: { default: { module: "memory" }, file } };
    nodeRed = await NodeRed.start({ flows: [], settings, env: { STATION: "base" } });
  });
  after(async () => {
    await editor?.close();
    await nodeRed?.close();
  });

  it("read the context, an asynchronous store and the environment", async () => {
    const set = (pt, p, to) => ({ t: "set", pt, p, to, tot: "str" });
    const rules = [
      set("flow", "ship.name", "Ada"),
      set("global", "ship", "Bea"),
      set("flow", "#:(file)::ship", "Cleo"),
    ];
    const text =
      "{{flow.ship.name}} {{global.ship}} {{flow[file].ship}} {{env.STATION}}{{flow.no}}";
    await nodeRed.deploy([
      RADIO,
      { id: "store", type: "change", rules, wires: [["send"]] },
      { ...SEND, text, textType: "template" },
    ]);
    nodeRed.inject("store");
    assert.equal((await nodeRed.nextSent("send")).payload.text, "Ada Bea Cleo base");
  });

  it("are offered for plain text with braces, and marked when malformed", async () => {
    await nodeRed.deploy([RADIO, SEND]);
    editor = await openEditor(nodeRed);
    const form = await editor.openForm("send");
    const row = form.locator("[data-row=text]");
    const input = row.locator("input[type=text]:visible");
    const tip = row.locator(".serial-radio-template-tip");
    const saved = async () => {
      await editor.saveForm();
      const { text, textType } = await editor.exported("send");
      return [text, textType, (await editor.invalidNodes()).length];
    };

    assert.equal(await tip.isVisible(), false);
    await input.pressSequentially("MAYDAY {{payload.mmsi}}");
    await tip.getByText(/used as typed/).waitFor();
    assert.deepEqual(await saved(), ["MAYDAY {{payload.mmsi}}", "str", 0]);

    await editor.openForm("send");
    await tip.getByRole("button", { name: "Make it a template" }).click();
    await tip.waitFor({ state: "hidden" });
    assert.deepEqual(await saved(), ["MAYDAY {{payload.mmsi}}", "template", 0]);

    await editor.page.locator("#red-ui-header-button-deploy").click();
    await editor.page.getByText("Successfully deployed").waitFor();
    await nodeRed.status("send", /^connected/);
    const { payload } = await nodeRed.send("send", { payload: { mmsi: "999121212" } });
    assert.equal(payload.text, "MAYDAY 999121212");

    await editor.openForm("send");
    await input.fill("");
    await input.pressSequentially("{{msg.payload");
    await tip.getByText(/Leave out msg/).waitFor();
    await row.getByText(/text is no valid template: Unclosed tag/).waitFor();
    assert.deepEqual(await saved(), ["{{msg.payload", "template", 1]);
    assert.deepEqual(editor.errors, []);
  });
});
