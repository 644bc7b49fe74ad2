// Writes what Node-RED loads into dist/red: for each group a .js and an .html, and the icons.
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../../lib/core/errors";
import { groupIn, NODE_SETS, type NodeSet } from "../node-sets";
import { ROOT } from "../paths";
import { editorBundle } from "./editor-bundle";
import { formTemplate } from "./form-template";
import { helpPage } from "./help-page";

const OUTPUT = join(ROOT, "dist", "red");

function source(...path: string[]): string {
  return readFileSync(join(ROOT, "nodes", ...path), "utf8");
}

async function buildGroup({ name, folder }: NodeSet): Promise<void> {
  const group = await groupIn(folder);
  const html = [
    `<style>\n${source("framework", "editor", "form.css")}</style>`,
    `<script type="text/javascript">\n${await editorBundle(folder)}</script>`,
  ];
  if (existsSync(join(ROOT, "nodes", folder, "editor", "form.css"))) {
    html.push(`<style>\n${source(folder, "editor", "form.css")}</style>`);
  }
  for (const definition of group.definitions) {
    const { type } = definition;
    const help = helpPage(definition, source(folder, "help", `${type}.md`));
    html.push(
      `<script type="text/html" data-template-name="${type}">\n${formTemplate(definition)}\n</script>`,
      `<script type="text/markdown" data-help-name="${type}">\n${help}</script>`,
    );
    // Node-RED looks for icons only beside a node's .js.
    if (definition.kind === "node") {
      copyFileSync(join(ROOT, "icons", `${type}.svg`), join(OUTPUT, "icons", `${type}.svg`));
    }
  }
  writeFileSync(join(OUTPUT, `${name}.html`), html.join("\n"));
  writeFileSync(
    join(OUTPUT, `${name}.js`),
    `const { registerGroup } = require("../nodes/framework/runtime/register");\n` +
      `const { group } = require("../nodes/${folder}");\n` +
      `module.exports = (RED) => registerGroup(RED, group);\n`,
  );
}

async function buildAll(): Promise<void> {
  rmSync(OUTPUT, { recursive: true, force: true });
  mkdirSync(join(OUTPUT, "icons"), { recursive: true });
  await Promise.all(NODE_SETS.map(buildGroup));
}

buildAll().catch((error: unknown) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
