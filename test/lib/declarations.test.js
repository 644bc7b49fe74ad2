const assert = require("node:assert/strict");
const { join } = require("node:path");
const ts = require("typescript");
const { readDeclarations } = require("../support/declarations");
const { FIRST_RELEASE } = require("../support/released");

/** The types whose properties a user fills in. */
const OPTIONS = /(Options|Request)$|^(HalSettings|OptoTuning|TaitIncoming\w+)$/;

describe("the library's declarations", () => {
  const { checker, exported, membersOf } = readDeclarations();
  const lacksComment = ({ symbol }) => symbol.getDocumentationComment(checker).length === 0;
  const members = exported.flatMap(({ name, symbol }) =>
    symbol.flags & ts.SymbolFlags.Type
      ? membersOf(checker.getDeclaredTypeOfSymbol(symbol)).map((member) => ({
          owner: name,
          name: `${name}.${member.name}`,
          symbol: member,
        }))
      : [],
  );

  function assertCommented(found, example) {
    assert.ok(found.some(({ name }) => name === example));
    assert.deepEqual(
      found.filter(lacksComment).map(({ name }) => name),
      [],
    );
  }

  it("give every method and function a doc comment", () => {
    const { Accessor, Function, Method } = ts.SymbolFlags;
    const isCalled = ({ symbol }) => symbol.flags & (Accessor | Function | Method);
    assertCommented([...exported, ...members].filter(isCalled), "TaitDriver.sendSdm");
  });

  it("give every option a doc comment", () => {
    const options = members.filter(({ owner }) => OPTIONS.test(owner));
    assertCommented(options, "TaitOptions.stateFile");
  });

  it("still have every type of the first release", () => {
    const { types } = require(join(FIRST_RELEASE, "exports.json"));
    assert.deepEqual(
      types.filter((type) => !exported.some(({ name }) => name === type)),
      [],
    );
  });
});
