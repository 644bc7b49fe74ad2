const assert = require("node:assert/strict");
const { createHash } = require("node:crypto");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const library = require("../..");
const { filesIn, FIRST_RELEASE } = require("../support/released");

describe("the first release", () => {
  it("has fixtures that nobody has changed", () => {
    const hash = createHash("sha256");
    for (const file of filesIn(FIRST_RELEASE).sort()) {
      hash.update(`${file}\0`).update(readFileSync(join(FIRST_RELEASE, file)));
    }
    assert.equal(
      hash.digest("hex"),
      "567f6e45fb5577c55a858ef1de7cf55fd3398807406f1a09f3ece7d2061da595",
      "Restore the fixtures: users have these very files.",
    );
  });

  it("has no export that the library lacks now", () => {
    const { values } = require(join(FIRST_RELEASE, "exports.json"));
    assert.deepEqual(
      values.filter((name) => library[name] === undefined),
      [],
    );
  });
});
