const assert = require("node:assert/strict");
const { existsSync, readdirSync, readFileSync } = require("node:fs");
const { dirname, join, relative } = require("node:path");
const { ROOT } = require("../../dist/dev/paths");

/** The project's files that a file imports. An import of types alone counts too. */
function importsOf(file) {
  return [
    ...readFileSync(file, "utf8").matchAll(/^(?:import|export)[^;]* from "(\.[^"]*)";/gm),
  ].map(([, path]) => {
    const target = join(dirname(file), path);
    return existsSync(`${target}.ts`) ? `${target}.ts` : join(target, "index.ts");
  });
}

function circlesAmong(files) {
  const circles = [];
  const done = new Set();
  const follow = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file]);
    if (path.includes(file) || done.has(file)) return;
    for (const next of importsOf(file)) follow(next, [...path, file]);
    done.add(file);
  };
  for (const file of files) follow(file, []);
  return circles.map((circle) => circle.map((file) => relative(ROOT, file)).join(" → "));
}

const UPPER_HALF = ["index", "driver", "options", "values", "state"];
const SIMULATOR = ["simulator/index", "simulator/simulator"];
const CODEC = ["frames", "commands", "replies", "describe"].map((name) => `codec/${name}`);
const LOWER_HALF = ["protocol", "session", ...CODEC];

describe("the source", () => {
  it("has no circle of imports", () => {
    const files = ["lib", "nodes"].flatMap((folder) =>
      readdirSync(join(ROOT, folder), { recursive: true })
        .filter((name) => name.endsWith(".ts"))
        .map((name) => join(ROOT, folder, name)),
    );
    assert.ok(files.flatMap(importsOf).length > files.length);
    assert.deepEqual(circlesAmong(files), []);
  });

  for (const [device, halves] of Object.entries({
    skanti: ["cu/", "tu/"],
    opto: [""],
    tait: [""],
    hal: [""],
  })) {
    it(`has the common skeleton in lib/${device}`, () => {
      const lower = halves.flatMap((half) => LOWER_HALF.map((name) => half + name));
      const missing = [...UPPER_HALF, ...SIMULATOR, ...lower].filter(
        (name) => !existsSync(join(ROOT, "lib", device, `${name}.ts`)),
      );
      assert.deepEqual(missing, []);
    });
  }
});
