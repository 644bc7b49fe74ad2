const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { NodeRed } = require("../../dist/dev/harness/node-red");

describe("a scan that is wired to a CSV node as it is dragged, and a Write File node", () => {
  it("goes on with a sent list after a kill, in rows that line up and hold no formula", async function () {
    this.timeout(90_000);
    const scan = { connection: "bus", events: ["end"], remember: true, hangMs: "0" };
    const flows = [
      { id: "bus", type: "opto-connection", port: "sim", baud: 19200 },
      { id: "sim", type: "radio-sim", connection: "bus" },
      { id: "scan", type: "opto-scan", ...scan, wires: [["csv"]] },
      { id: "csv", type: "csv", spec: "rfc", hdrout: "none", ret: "\\n", wires: [["file"]] },
      { id: "file", type: "file", filename: "log.csv", overwriteFile: "false" },
    ];
    const first = await NodeRed.start({ flows });
    let second;
    try {
      const list =
        "Frequency,Name,Bank\n156.8,=1+1,Sea\n156.6,Port,Sea\n156.3,Ships,Sea\n121.5,Guard,Air";
      await first.send("scan", { payload: Buffer.from(list) });
      await first.send("scan", { payload: { command: "lockout", name: "Ships" } });
      await first.send("scan", { payload: { command: "bank-off", bank: "Air" } });
      await first.stop("SIGKILL");

      second = await NodeRed.start({ userDir: first.userDir });
      await second.status("scan", /ch\/s.*1 locked out, 1 bank off/);
      const signal = (value) => second.send("sim", { payload: { command: "signal", value } });
      const rowsAre = (count) => () => second.all("done", "file").length === count;
      for (const frequency of ["156.3M", "121.5M"]) await signal(frequency);
      await signal({ frequency: "156.8M", durationMs: 1000 });
      await second.until("one row", rowsAre(1));
      await signal({ frequency: "156.6M", ctcss: 67, durationMs: 1500 });
      await second.until("two rows", rowsAre(2));
      const text = readFileSync(join(first.userDir, "log.csv"), "utf8");
      assert.equal(
        text.replace(/-70,\d+/g, "-70,MS").replace(/\d{4}-[\d-]+T[\d:.]+Z/g, "TIME"),
        "156800000,nfm,'=1+1,-70,MS,,,,quiet,Sea,TIME,TIME\n" +
          "156600000,nfm,Port,-70,MS,67,,,quiet,Sea,TIME,TIME\n",
      );
    } finally {
      await second?.close();
      await first.close();
    }
  });
});
