const assert = require("node:assert/strict");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { openEditor } = require("../support/editor");

const MODELS = ["535", "456", "auto"];

describe("the OptoScan's coverage and the HAL's sidebands in the editor", () => {
  let nodeRed;
  let editor;

  before(async function () {
    this.timeout(180_000);
    const tune = (id) => ({ id: `tune-${id}`, type: "opto-tune", connection: `bus-${id}` });
    nodeRed = await NodeRed.start({
      flows: [
        ...MODELS.flatMap((model) => [
          { id: `bus-${model}`, type: "opto-connection", port: "sim", model },
          { ...tune(model), frequency: "830 MHz" },
        ]),
        { id: "scan", type: "opto-scan", connection: "bus-535", channels: ["830 MHz", "150 MHz"] },
        { id: "line", type: "hal-connection", port: "sim" },
        { id: "preset", type: "hal-set-channel", connection: "line", preset: "rtty-450" },
      ],
    });
    editor = await openEditor(nodeRed);
  });

  after(async () => {
    await editor?.close();
    await nodeRed?.stop();
  });

  it("marks a frequency in a gap only for the 535", async () => {
    const invalid = await editor.invalidNodes();
    assert.deepEqual(
      invalid.map(({ id }) => id),
      ["tune-535"],
    );
  });

  it("checks a list again when the connection changes", async () => {
    const form = await editor.openForm("scan");
    const reason = form.locator('[data-number="1"] .opto-reason');
    assert.match(await reason.textContent(), /outside the range of the OptoScan535/);
    await form.locator("#node-input-connection").selectOption("bus-456");
    assert.equal(await reason.textContent(), "");
    await editor.cancelForm();
  });

  it("tells a preset's sideband", async () => {
    const form = await editor.openForm("preset");
    const tip = await form.locator('[data-row="preset"] .serial-radio-tip').textContent();
    assert.match(tip, /1275 Hz, space 1725 Hz.*LSB/);
    await editor.cancelForm();
    assert.deepEqual(editor.errors, []);
  });
});
