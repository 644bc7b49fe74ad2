const assert = require("node:assert/strict");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { openEditor } = require("../support/editor");

describe("a connection's form", () => {
  let nodeRed, editor;
  const input = (name) => editor.page.locator(`#node-config-input-${name}`);
  const levels = () => Promise.all(["rts", "dtr"].map((name) => input(name).inputValue()));

  before(async () => {
    const released = { id: "hal", type: "hal-connection", port: "/dev/no-such-port", rtscts: true };
    const others = ["skanti", "tait"].map((id) => ({ id, type: `${id}-connection`, port: "sim" }));
    nodeRed = await NodeRed.start({ flows: [released, ...others] });
    editor = await openEditor(nodeRed);
  });

  after(async () => {
    await editor?.close();
    await nodeRed?.close();
  });

  it("has RTS and DTR on in a flow without them, and Network delay on a local port", async () => {
    assert.deepEqual(await editor.invalidNodes(), []);
    await editor.openForm("hal");
    assert.deepEqual(await levels(), ["on", "on"]);
    assert.equal(await input("networkDelayMs").isVisible(), true);
    assert.equal(await input("networkDelayMs").getAttribute("placeholder"), "0");
    await editor.saveForm();
    const { rts, dtr } = await editor.exported("hal");
    assert.deepEqual([rts, dtr], ["on", "on"]);
  });

  it("flags flow control with RTS off, except on tcp://, which has no RTS", async () => {
    const form = await editor.openForm("hal");
    await input("rts").selectOption("off");
    assert.match(await form.locator('[data-row="rts"]').innerText(), /flow control raises RTS/);
    await input("port").fill("tcp://127.0.0.1:1");
    assert.equal(await input("rts").isVisible(), false);
    await editor.cancelForm();
  });

  it("has read-back and the caller ID on in a new connection only", async () => {
    const valueIn = async (type, read) => {
      await editor.page.evaluate((type) => RED.editor.editConfig("", type, "_ADD_"), type);
      await editor.page.waitForFunction(
        (type) => $(`#serial-radio-form-${type}`).data("node"),
        type,
      );
      const value = await read();
      await editor.cancelForm();
      return value;
    };
    const readBack = () => input("readBack").isChecked();
    const callerId = () => input("sdmCallerId").inputValue();
    assert.equal(await valueIn("skanti-connection", readBack), true);
    assert.equal(await valueIn("tait-connection", callerId), "receive-only");
    for (const [id, read, value] of [
      ["skanti", readBack, false],
      ["tait", callerId, ""],
    ]) {
      await editor.openForm(id);
      assert.equal(await read(), value);
      await editor.cancelForm();
    }
  });

  for (const [device, level] of Object.entries({
    skanti: "off",
    tait: "off",
    hal: "off",
    opto: "on",
  })) {
    it(`has RTS and DTR ${level} in a new ${device}-connection`, async () => {
      const type = `${device}-connection`;
      await editor.page.evaluate((type) => RED.editor.editConfig("", type, "_ADD_"), type);
      await editor.page.waitForFunction(
        (type) => $(`#serial-radio-form-${type}`).data("node"),
        type,
      );
      assert.deepEqual(await levels(), [level, level]);
      await editor.cancelForm();
    });
  }
});
