const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { serveSimulator } = require("../../dist/lib/simulation/server");
const { SkantiCuSimulator } = require("../../dist/lib");
const { useRig } = require("../support/bridge-rig");
const { openEditor } = require("../support/editor");

const SDM = "MAYDAY sinking 50-12N 004-30W";

describe("the distress flow, built by wiring alone in Chromium", function () {
  this.timeout(180_000);
  const rig = useRig();
  let editor, page, tait, skanti, ids, sent;

  /** Both radios are outside Node-RED, so that they outlive a kill and tell what really happened. */
  beforeEach(async () => {
    tait = await rig.addSite();
    skanti = rig.closeLater(new SkantiCuSimulator({ baud: 2400 }));
    const { url } = rig.closeLater(await serveSimulator(skanti));
    const connection = { id: "skanti", type: "skanti-connection", port: url, baud: "2400" };
    await rig.nodeRed.deploy([connection, tait.connection]);
    sent = [[], []];
    await open();
  });

  afterEach(() => assert.deepEqual(editor.errors, []));

  async function open() {
    editor = rig.closeLater(await openEditor(rig.nodeRed, { width: 1800, height: 1000 }));
    page = editor.page;
  }

  const part = (name, selector) => page.locator(`[id="${ids[name]}"] ${selector}`);

  async function wire(from, output, to) {
    const start = part(from, ".red-ui-flow-port-output .red-ui-flow-port").nth(output);
    const end = part(to, ".red-ui-flow-port-input .red-ui-flow-port");
    await editor.drag(await editor.centreOf(start), await editor.centreOf(end));
  }

  async function edit(name, change) {
    await change(await editor.openForm(ids[name]));
    await editor.saveForm();
  }

  async function build() {
    ids = {};
    for (const [name, type, x, y] of [
      ["inject", "inject", 350, 150],
      ["receiver", "radio-sim", 350, 250],
      ["parse", "dsc-parse", 620, 250],
      ["alarm", "radio-alarm", 860, 250],
      ["tune", "skanti-tune", 1120, 150],
      ["sdm", "tait-sdm-send", 1120, 250],
      ["siren", "skanti-alarm", 1120, 350],
    ]) {
      ids[name] = await editor.dropNode(type, x, y);
    }
    await edit("receiver", async (form) => {
      await form.locator('[data-row="command"] .red-ui-typedInput-option-trigger').click();
      await page.locator(".red-ui-typedInput-options:visible").getByText("dsc-call").click();
    });
    const choose = (id) => () => page.locator("#node-input-connection").selectOption(id);
    await edit("tune", choose("skanti"));
    await edit("siren", choose("skanti"));
    await edit("sdm", async (form) => {
      await choose(tait.connection.id)();
      await form.locator('[data-row="to"] input[type="text"]:visible').fill("CREW0001");
    });
    await wire("inject", 0, "receiver");
    await wire("receiver", 0, "parse");
    await wire("parse", 0, "alarm");
    await wire("alarm", 0, "tune");
    await wire("alarm", 0, "sdm");
    await wire("alarm", 1, "siren");
    assert.deepEqual(await editor.invalidNodes(), []);
    await page.locator("#red-ui-header-button-deploy").click();
    await rig.nodeRed.status(ids.tune, /^connected/);
  }

  const click = (name) =>
    part(name, ".red-ui-flow-node-button-button").click({ position: { x: 4, y: 4 } });

  /** What the alarm node has sent from an output, also before a kill. */
  const said = (output) => [
    ...sent[output],
    ...rig.nodeRed.sent(ids.alarm, output).map(({ payload }) => payload),
  ];

  async function callTwice() {
    await click("inject");
    await part("alarm", ".red-ui-flow-node-status-label").getByText(`SOUNDING: ${SDM}`).waitFor();
    await rig.nodeRed.nextSent(ids.receiver);
    await click("inject");
    await rig.nodeRed.nextSent(ids.receiver);
    await rig.until("the retune", () => rig.nodeRed.all("done", ids.tune).length > 0);
    await rig.until("the siren", () => skanti.alarm === "test");
    assert.deepEqual([skanti.rxFrequency, skanti.mode], [2_182_000, "usb"]);
    assert.deepEqual(
      rig.nodeRed.all("done", ids.tune).map(({ error }) => error),
      [undefined],
    );
  }

  async function killAndStart() {
    sent = sent.map((_, output) => said(output));
    await editor.close();
    await rig.kill();
    await rig.start();
    await open();
    const first = await rig.until("the siren", () => rig.nodeRed.all("done", ids.siren)[0]);
    assert.deepEqual([first.error, first.message.payload.action], [undefined, "test"]);
    assert.deepEqual(rig.nodeRed.received(ids.tune), []);
  }

  async function acknowledge(sirens) {
    await rig.until("the SDM", () => tait.transmitted.length > 0);
    assert.equal(skanti.alarm, "test");
    await click("alarm");
    await page.getByText("Acknowledged 1 alarm.").waitFor();
    await rig.until("the siren's end", () => skanti.alarm === "off" && said(1).at(-1) === false);
    // SDMs keep their order, so a second one for the alarm would come before this.
    await rig.nodeRed.send(ids.sdm, { payload: "Last" });
    assert.deepEqual(tait.transmitted, [SDM, "Last"]);
    assert.deepEqual([said(0).map(({ text }) => text), skanti.transmissions], [[SDM], []]);
    assert.ok(said(1).slice(0, -1).filter(Boolean).length >= sirens);
    assert.equal(said(1).indexOf(false), said(1).length - 1);
  }

  it("gives one alarm, one retune, one SDM, and a siren until the button is clicked", async () => {
    await build();
    await callTwice();
    await acknowledge(1);

    const form = await editor.openForm(ids.alarm);
    assert.equal(await form.locator('[data-row="prefix"]').isVisible(), false);
    await form.getByRole("button", { name: "Clear" }).click();
    await form.getByText("Cleared 1 alarm.").waitFor();
    const downloading = page.waitForEvent("download");
    await form.getByRole("button", { name: "Log" }).click();
    const csv = readFileSync(await (await downloading).path(), "utf8");
    assert.match(csv, /^\ufefftime,change,[^]*"raised"[^]*"acknowledged","button"[^]*"cleared"/);
  });

  it("does the same with the Tait unplugged at first", async () => {
    tait.radio.unplug();
    await build();
    await callTwice();
    await rig.until("the SDM to be stored", () => rig.hasStored(SDM, ids.sdm));
    tait.radio.plugIn();
    await acknowledge(1);
  });

  it("does the same across SIGKILL", async () => {
    await build();
    await callTwice();
    await rig.until("the SDM", () => rig.nodeRed.all("done", ids.sdm).length > 0);
    await killAndStart();
    await acknowledge(2);
  });

  it("does the same across SIGKILL while the Tait is unplugged", async () => {
    tait.radio.unplug();
    await build();
    await callTwice();
    await rig.until("the SDM to be stored", () => rig.hasStored(SDM, ids.sdm));
    await killAndStart();
    tait.radio.plugIn();
    await acknowledge(2);
  });
});
