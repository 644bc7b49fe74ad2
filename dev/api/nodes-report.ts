import { readFileSync } from "node:fs";
import { join } from "node:path";
import { valueOfChoice, type ValueRule } from "../../nodes/framework";
import { type Definition, rowsOf } from "../../nodes/framework/form-layout";
import { type Registration, registrationsOf } from "../build/registrations";
import { groupIn, NODE_SETS } from "../node-sets";
import { ROOT } from "../paths";

const HEADING = `# The nodes' properties

\`npm run api\` writes this file from the build. For each property, "new" is its value in a newly
dragged node, and "blank" is what the node uses when the property is empty or missing in a flow.
`;

const json = JSON.stringify;

/** Runs the script that Node-RED serves to the editor, so that the report shows what users get. */
function registrationsIn(htmlFile: string): Map<string, Registration> {
  const html = readFileSync(htmlFile, "utf8");
  const [, script = ""] = /<script type="text\/javascript">(.*?)<\/script>/s.exec(html) ?? [];
  return registrationsOf(script);
}

function describeRule(rule: ValueRule | undefined): string[] {
  return [
    ...(rule?.default === undefined ? [] : [`blank ${json(rule.default)}`]),
    ...(rule?.required ? ["required"] : []),
    ...(rule?.unit ? [`in ${rule.unit}`] : []),
    ...(rule?.choices ? [`choices ${rule.choices.map(valueOfChoice).join(" ")}`] : []),
  ];
}

function describeNode(definition: Definition, registration: Registration | undefined): string {
  if (!registration) throw new Error(`The editor's script does not register ${definition.type}`);
  const { inputs = 0, outputs = 0, defaults } = registration;
  const rules = new Map(rowsOf(definition).map(({ name, field }) => [name, field]));
  const main = definition.kind === "node" ? definition.main : undefined;
  const properties = Object.entries(defaults).map(([name, { value }]) => {
    const facts = [`new ${json(value)}`, ...describeRule(rules.get(name))];
    return `${name}: ${[...facts, ...(name === main ? ["main field"] : [])].join(", ")}`;
  });
  const simulations = definition.kind === "connection" ? definition.simulations : undefined;
  const commands = definition.kind === "node" ? definition.commands : simulations;
  const secrets = Object.keys(registration.credentials ?? {}).map((name) => `${name}: credential`);
  const commandRows = Object.entries(commands ?? {}).map(([name, { value }]) =>
    [`command ${name}`, ...(value ? ["takes a value"] : []), ...describeRule(value)].join(", "),
  );
  const rows = [`inputs ${inputs}, outputs ${outputs}`, ...properties, ...secrets, ...commandRows];
  return `### ${definition.type}\n\n\`\`\`text\n${rows.join("\n")}\n\`\`\`\n`;
}

/** Every node set that Node-RED loads, with each node's properties, defaults and commands. */
export async function nodesReport(): Promise<string> {
  const sections = [HEADING];
  for (const { name, file, folder } of NODE_SETS) {
    const group = await groupIn(folder);
    const registrations = registrationsIn(join(ROOT, file.replace(/\.js$/, ".html")));
    sections.push(
      `## ${name} (${file})\n`,
      ...group.definitions.map((each) => describeNode(each, registrations.get(each.type))),
    );
  }
  return sections.join("\n");
}
