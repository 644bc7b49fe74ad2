const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { mkdtempSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { eventually } = require("../../dist/dev/harness/watched-flow");
const { ROOT } = require("../../dist/dev/paths");
const { openEditor, openPage } = require("../support/editor");
const { requireProgram, startProgram } = require("../support/programs");

describe("npm start", function () {
  this.timeout(120_000);
  const changes = () =>
    String(execFileSync(requireProgram("git"), ["status", "-s"], { cwd: ROOT }));
  let folder, program, dashboard, changesBefore;
  let output = "";
  const printed = (name) =>
    eventually(
      () => `${name} in ${output}`,
      () => new RegExp(`  ${name} +(http\\S+)`).exec(output)?.[1],
      100_000,
    );
  const card = (title) => dashboard.page.locator(".nrdb-ui-group", { hasText: title });
  const shows = (title, text) => card(title).getByText(text).first().waitFor();

  before(async () => {
    changesBefore = changes();
    folder = mkdtempSync(join(tmpdir(), "demo-"));
    const env = { ...process.env, PORT: "0", MQTT_PORT: "0", DEMO_DIR: folder };
    program = startProgram(process.execPath, [join(ROOT, "dist/dev/start.js")], { env });
    program.child.stdout.on("data", (text) => (output += text));
    dashboard = await openPage(await printed("Dashboard"));
  });

  after(async () => {
    await dashboard?.close();
    await program?.stop();
    rmSync(folder, { recursive: true });
  });

  it("shows live data from all four devices, unasked", async () => {
    await shows("OptoScan535", /[1-9]\d* channels\/s/);
    await shows("OptoScan535", /^1\d\d\.\d$/);
    await card("Scanner activity").locator("canvas, svg").first().waitFor();
    await shows("Skanti TRP8000", "8291 kHz USB");
    await shows("Tait TM8100", /^Roger: /);
    await shows("HAL ST-8000A", "1615 / 1785 Hz");
    await shows("HAL ST-8000A", /^-[12]\d$/);
  });

  it("carries typed text through MQTT and the air, and shows it as text", async () => {
    const entry = card("Tait TM8100").locator("input");
    await entry.fill("<b>bold</b>");
    await entry.press("Enter");
    await shows("Tait TM8100", "<b>bold</b>");
  });

  it("plays a distress call through the whole chain", async () => {
    await dashboard.page.getByText("Play a distress call").click();
    await shows("Distress call", "MAYDAY sinking 55-40");
    await shows("Distress call", "SOUNDING");
    await shows("Skanti TRP8000", "2182 kHz USB");
    await shows("Tait TM8100", /DRILL sinking/);
    await dashboard.page.getByRole("button", { name: "Acknowledge" }).click();
    await shows("Distress call", "silent");
    assert.deepEqual(dashboard.errors, []);
  });

  it("has flows that the editor finds valid, logs no error, and leaves the checkout clean", async () => {
    const editor = await openEditor({ url: await printed("Editor") });
    const invalid = await editor.invalidNodes();
    await editor.close();
    assert.deepEqual([invalid, editor.errors], [[], []]);
    assert.doesNotMatch(output, /\[error\]/);
    assert.equal(changes(), changesBefore);
  });
});
