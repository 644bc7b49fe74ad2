const assert = require("node:assert/strict");
const { useExamples } = require("../support/examples");

describe("the NAVTEX example", function () {
  this.timeout(60_000);
  const runExample = useExamples();

  it("navtex-printer tunes below 518 kHz, and prints what the station sends", async () => {
    const { nodeRed } = await runExample("hf-station/navtex-printer");
    await nodeRed.status("navtex-printer-audio", /dBFS/);
    nodeRed.inject("navtex-printer-gale");
    await nodeRed.status("navtex-printer-tune", /516\.3 kHz USB/);
    const { printout } = await nodeRed.nextReceived("navtex-printer-print");
    assert.equal(printout, "ZCZC SB12\nGALE 8 SOON\nNNNN\n");
    assert.deepEqual(nodeRed.received("navtex-printer-errors"), []);
  });
});
