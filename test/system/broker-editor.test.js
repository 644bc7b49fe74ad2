const assert = require("node:assert/strict");
const mqtt = require("mqtt");
const { startBroker } = require("../../dist/dev/harness/broker");
const { freePort } = require("../../dist/dev/harness/free-port");
const { NodeRed } = require("../../dist/dev/harness/node-red");
const { openEditor } = require("../support/editor");
const { useCleanUp } = require("../support/protocols");

const LOGIN = { user: "anna", password: "Tr0ub4dor:/@3" };

describe("the MQTT nodes in Chromium", function () {
  this.timeout(180_000);
  const closeLater = useCleanUp();
  let nodeRed, broker, url, editor, page;

  before(async () => {
    broker = await startBroker(0, LOGIN);
    url = `mqtt://127.0.0.1:${broker.port}`;
    nodeRed = await NodeRed.start({ flows: [] });
  });

  after(async () => {
    await nodeRed?.close();
    await broker?.close();
  });

  afterEach(async () => {
    await editor?.close();
    assert.deepEqual(editor?.errors, []);
  });

  async function open(flows) {
    await nodeRed.deploy(flows);
    editor = await openEditor(nodeRed);
    page = editor.page;
  }

  const input = (name) => page.locator(`#node-config-input-${name}`);

  async function fill(values) {
    for (const [name, value] of Object.entries(values)) await input(name).fill(value);
  }

  /** Fills in the broker's form, presses Test, and returns the answer. */
  async function test(values = {}) {
    await fill(values);
    const form = page.locator("#serial-radio-form-radio-broker");
    await form.getByRole("button", { name: "Test" }).click();
    const verdict = form.locator("[data-ok]");
    return `${await verdict.getAttribute("data-ok")}: ${await verdict.innerText()}`;
  }

  /** The text of the Export dialog, for all flows. */
  async function exportAll() {
    await page.evaluate(() => RED.actions.invoke("core:show-export-dialog"));
    await page.locator("#red-ui-clipboard-dialog-export-rng-full").click();
    const text = await page.locator("#red-ui-clipboard-dialog-export-text").inputValue();
    await page.locator("#red-ui-clipboard-dialog-cancel").click();
    assert.ok(text.includes(url), "The export holds the broker");
    return text;
  }

  it("publishes an SDM from one dragged node, and shows its password nowhere", async () => {
    const credentials = { username: LOGIN.user, password: LOGIN.password };
    const client = await mqtt.connectAsync(url, credentials);
    closeLater({ close: () => client.endAsync(true) });
    const texts = [];
    client.on("message", (_topic, payload) => texts.push(JSON.parse(payload).text));
    await client.subscribeAsync("radio/base/sdm/received");

    await open([]);
    const bridge = await editor.dropNode("tait-mqtt", 400);
    await editor.openForm(bridge);
    await page.locator("#node-input-btn-connection-add").click();
    await page.getByRole("button", { name: "Use the simulator" }).click();
    await editor.saveForm();
    await page.locator("#node-input-btn-broker-add").click();
    assert.match(await test({ url, ...LOGIN }), /^true: .* answered/);
    await editor.saveForm();
    await editor.saveForm();
    const exports = [await exportAll()];
    await page.locator("#red-ui-header-button-deploy").click();
    await page
      .locator(`[id="${bridge}"]`)
      .getByText(/online/)
      .waitFor();
    exports.push(await exportAll());

    const deployed = await (await fetch(`${nodeRed.url}flows`)).json();
    const { z, connection } = deployed.find(({ id }) => id === bridge);
    const sim = { id: "sim", type: "radio-sim", z, connection, x: 100, y: 300, wires: [[]] };
    await nodeRed.deploy([...deployed, sim], "nodes");
    await nodeRed.send("sim", { payload: { command: "sdm", value: "Hello" } });
    await nodeRed.until("the SDM", () => texts.includes("Hello"));

    const shown = JSON.stringify([exports, deployed, nodeRed.events, nodeRed.output]);
    assert.equal(shown.includes(LOGIN.password), false);
  });

  it("tests a stored password at its own address only, and says what is wrong", async () => {
    await open([{ id: "broker", type: "radio-broker", url, credentials: LOGIN }]);
    await editor.openForm("broker");
    assert.notEqual(await input("password").inputValue(), LOGIN.password);
    assert.match(await test(), /^true: .* answered/);
    const elsewhere = `mqtt://127.0.0.1:${await freePort()}`;
    assert.match(await test({ url: elsewhere }), /^false: Type the password again/);
    assert.match(await test({ password: "wrong" }), /^false: .*Check that the broker runs/);
    assert.match(await test({ url }), /^false: .*Check the user and the password/);

    await page.locator("#node-config-input-btn-tls-add").click();
    await input("verifyservercert").waitFor();
    await editor.saveForm();
    assert.match(await test(), /^false: .*TLS settings .* not deployed yet/);
    await editor.saveForm();
    const { tls } = await editor.exported("broker");
    assert.equal((await editor.exported(tls)).type, "tls-config");
  });

  it("moves a user and a password out of the URL, which would be exported", async () => {
    await open([{ id: "pasted", type: "radio-broker", url: "mqtt://127.0.0.1:1" }]);
    const withLogin = (password) => url.replace("//", `//${LOGIN.user}:${password}@`);
    await editor.openForm("pasted");
    for (const password of [LOGIN.password, encodeURIComponent(LOGIN.password)]) {
      const values = { user: "", password: "", url: withLogin(password) };
      assert.match(await test(values), /^true: .* answered/);
      assert.equal(await input("url").inputValue(), url);
    }
    const inPath = `${url.replace("mqtt", "ws")}/mqtt?for=a@b`;
    assert.match(await test({ url: inPath }), /^false: .*must not hold a user/);
    assert.equal(await input("url").inputValue(), inPath);

    await fill({ url: withLogin("other-secret") });
    await editor.saveForm();
    assert.doesNotMatch(await exportAll(), /other-secret/);
  });

  it("shows the rows of each tick box while it is ticked, and saves an unticked one", async () => {
    await open([{ id: "bare", type: "tait-mqtt" }]);
    const box = (name) => page.locator(`#node-input-${name}`);
    const boxes = ["allowSend", "waitForAck", "homeAssistant"];
    const ticks = () => Promise.all(boxes.map((name) => box(name).isChecked()));
    const rows = ["maxAgeSeconds", "maxPerMinute", "waitForAck", "discoveryPrefix", "maxTrackers"];
    const shown = () => Promise.all(rows.map((name) => box(name).isVisible()));

    for (const id of ["bare", await editor.dropNode("tait-mqtt", 700)]) {
      await editor.openForm(id);
      assert.deepEqual(await ticks(), [true, true, false]);
      assert.deepEqual(await shown(), [true, true, true, false, false]);
      for (const name of ["waitForAck", "allowSend", "homeAssistant"]) await box(name).click();
      await editor.saveForm();
      await editor.openForm(id);
      assert.deepEqual(await shown(), [false, false, false, true, true]);
      await editor.saveForm();
      const saved = await editor.exported(id);
      assert.deepEqual(
        boxes.map((name) => saved[name]),
        [false, false, true],
      );
    }
  });

  it("keeps SDMs in a newly dragged tait-sdm-send only", async () => {
    await open([{ id: "released", type: "tait-sdm-send" }]);
    const kept = [];
    for (const id of ["released", await editor.dropNode("tait-sdm-send", 700)]) {
      await editor.openForm(id);
      await editor.saveForm();
      kept.push(String((await editor.exported(id)).keepSeconds));
    }
    assert.deepEqual(kept, ["", "900"]);
  });
});
