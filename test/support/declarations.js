const { join } = require("node:path");
const ts = require("typescript");
const { ROOT } = require("../../dist/dev/paths");

/** The library's built declarations, and each export's name with the symbol that it stands for. */
function readDeclarations() {
  const entry = join(ROOT, "dist/lib/index.d.ts");
  const program = ts.createProgram([entry], { strict: true, types: [], lib: ["lib.es2023.d.ts"] });
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(entry));
  const exported = checker.getExportsOfModule(module).map((each) => ({
    name: each.name,
    symbol: each.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(each) : each,
  }));
  const isOurs = (node) => !program.isSourceFileDefaultLibrary(node.getSourceFile());
  const isPublic = (node) =>
    !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier);

  /** The public members of a type that the library declares, inherited ones too. */
  const membersOf = (type) =>
    checker
      .getPropertiesOfType(type)
      .filter(({ declarations }) => declarations?.every((each) => isOurs(each) && isPublic(each)));
  return { checker, exported, membersOf };
}

module.exports = { readDeclarations };
