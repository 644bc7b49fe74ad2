const assert = require("node:assert/strict");
const { useReleasedExamples } = require("../../support/released");

describe("the released Tait radio examples", function () {
  this.timeout(90_000);
  const runExample = useReleasedExamples();

  it("sdm-between-two-radios delivers one SDM, and reports both receipts", async () => {
    const { nodeRed } = await runExample("tait-radio/sdm-between-two-radios");
    nodeRed.inject("tait-pair-call");
    nodeRed.inject("tait-pair-nobody");
    for (const expected of ["acknowledged", "unacknowledged"]) {
      assert.equal((await nodeRed.nextReceived("tait-pair-delivery")).payload.delivery, expected);
    }
    const received = nodeRed.received("tait-pair-received");
    assert.deepEqual(
      received.map(({ payload, sdm }) => [payload, sdm.from]),
      [["Return to base", "PAIRBASE"]],
    );
    assert.deepEqual(nodeRed.complaints(), []);
  });

  it("transparent-data-link carries each reading", async () => {
    const { nodeRed } = await runExample("tait-radio/transparent-data-link");
    for (let count = 0; count < 3; count++) nodeRed.inject("tait-link-reading");
    for (let count = 0; count < 3; count++) {
      const { payload } = await nodeRed.nextReceived("tait-link-received");
      assert.deepEqual(payload, { levelCm: 142, pump: "on" });
    }
    assert.deepEqual(nodeRed.complaints(), []);
  });
});
