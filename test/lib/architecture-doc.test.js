const assert = require("node:assert/strict");
const fs = require("node:fs");
const { tmpdir } = require("node:os");
const { dirname, join } = require("node:path");
const ts = require("typescript");
const { ROOT } = require("../../dist/dev/paths");
const { VirtualClock } = require("../../dist/lib");

/** The two files that the page leaves to its reader. */
const LEFT_OUT = {
  "lib/acme/index.ts": `export * from "./driver"; export * from "./simulator";`,
  "lib/acme/simulator.ts": `
    import { Simulator, type SimulatorOptions } from "../simulation/simulator";
    export class AcmeSimulator extends Simulator {
      heard: string[] = [];
      delaysMs: number[] = [];
      private text = "";
      private freeAt = 0;
      constructor({ clock, baud = 9600 }: SimulatorOptions) {
        super({ baud, dataBits: 8, parity: "none", stopBits: 1 }, { clock });
      }
      setBusy(_isBusy: boolean): void {}
      protected onPowerOn(): void {}
      protected onPowerOff(): void {}
      protected onByte(byte: number): void {
        if (byte !== 13) return void (this.text += String.fromCharCode(byte));
        const answer = this.text === "ID?" ? "ID Acme 100" : this.text === "CH 13" ? "NO" : "OK";
        this.heard.push(this.text);
        this.text = "";
        this.freeAt = Math.max(this.freeAt, this.now() + (this.delaysMs.shift() ?? 0));
        this.after(this.freeAt - this.now(), () => this.send(answer + "\\r"));
      }
    }`,
};

/** Compiles the page's code in a folder where the built library stands in for its sources. */
function compilePage(folder) {
  const page = fs.readFileSync(join(ROOT, "docs/architecture.md"), "utf8");
  const blocks = page.matchAll(/```ts\n *\/\/ (\S+)\n(.*?)```/gs);
  const sources = [...Array.from(blocks, (match) => match.slice(1)), ...Object.entries(LEFT_OUT)];
  for (const [file, text] of sources) {
    fs.mkdirSync(dirname(join(folder, file)), { recursive: true });
    fs.writeFileSync(join(folder, file), text);
  }
  for (const built of ["lib/core", "lib/link", "lib/simulation", "nodes/framework"]) {
    fs.symlinkSync(join(ROOT, "dist", built), join(folder, built), "junction");
  }
  const program = ts.createProgram(
    sources.map(([file]) => join(folder, file)),
    {
      strict: true,
      skipLibCheck: true,
      target: ts.ScriptTarget.ES2023,
      module: ts.ModuleKind.Node16,
      types: ["node"],
      typeRoots: [join(ROOT, "node_modules/@types")],
    },
  );
  program.emit();
  return ts
    .getPreEmitDiagnostics(program)
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"));
}

describe("the fifth device of the architecture page", () => {
  let folder, errors, clock, driver;
  before(() => {
    folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "acme-")));
    errors = compilePage(folder);
  });
  after(() => fs.rmSync(folder, { recursive: true }));
  beforeEach(async () => {
    const { AcmeDriver } = require(join(folder, "lib/acme"));
    clock = new VirtualClock();
    driver = new AcmeDriver({ port: "sim", clock });
    assert.equal(await clock.run(driver.identify()), "Acme 100");
    driver.simulator.heard = [];
  });
  afterEach(() => clock.run(driver.close()));

  it("compiles, with its nodes", () => {
    assert.deepEqual(errors, []);
    assert.equal(require(join(folder, "nodes/acme/set-channel")).setChannel.main, "channel");
  });

  it("sets a channel, and reports a refusal", async () => {
    await clock.run(driver.setChannel(5));
    await assert.rejects(clock.run(driver.setChannel(13)), { code: "REJECTED" });
    assert.deepEqual(driver.simulator.heard, ["CH 5", "CH 13"]);
  });

  it("does not take a late OK for the next command's answer", async () => {
    driver.simulator.delaysMs = [700];
    await clock.run(driver.setChannel(5));
    await assert.rejects(clock.run(driver.setChannel(13)), { code: "REJECTED" });
    assert.deepEqual(driver.simulator.heard, ["CH 5", "ID?", "CH 5", "CH 13"]);
  });

  it("gives up on a radio that is silent", async () => {
    driver.simulator.powerOff();
    await assert.rejects(clock.run(driver.setChannel(5)), { code: "TIMEOUT" });
  });
});
