import { existsSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative, resolve, sep } from "node:path";
import { build, type Plugin } from "esbuild";
import { messageOf } from "../../lib/core/errors";
import { ROOT } from "../paths";
import { registrationsOf } from "./registrations";

/** `lib` and `lib/<folder>`: the entries that reach ports and files. */
const LIBRARY_ENTRY = /^lib(\/[\w-]+)?(\/index)?$/;

/** A definition uses these only at run time, so the editor gets an empty module for them. */
const leaveOutRunTime: Plugin = {
  name: "leave-out-run-time",
  setup(bundler) {
    bundler.onResolve({ filter: /.*/ }, ({ path, importer }) => {
      const target = relative(ROOT, resolve(dirname(importer), path)).replaceAll(sep, "/");
      const isRunTime = path.startsWith(".") ? LIBRARY_ENTRY.test(target) : isBuiltin(path);
      if (isRunTime) return { path, namespace: "run-time" };
      if (!["serialport", "koffi", "mqtt"].includes(path)) return undefined;
      return { errors: [{ text: `${importer} would put ${path} into the editor` }] };
    });
    bundler.onLoad({ filter: /.*/, namespace: "run-time" }, () => ({
      contents: "module.exports = {};",
    }));
  },
};

/** A use of Node.js while the script loads would otherwise show only as an empty palette. */
function checkLoading(group: string, script: string): void {
  try {
    registrationsOf(script);
  } catch (error) {
    throw new Error(`The editor's script of ${group} does not load: ${messageOf(error)}`, {
      cause: error,
    });
  }
}

/** One group's definitions and the editor's code, as a script for the browser. */
export async function editorBundle(group: string): Promise<string> {
  const hasExtensions = existsSync(join(ROOT, "nodes", group, "editor", "index.ts"));
  const contents = `
    import { registerGroup } from "./framework/editor/register";
    import { group } from "./${group}";
    ${hasExtensions ? `import { extensions } from "./${group}/editor";` : "const extensions = {};"}
    registerGroup(group, extensions);`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: join(ROOT, "nodes") },
    bundle: true,
    minify: true,
    write: false,
    target: "es2022",
    logLevel: "error",
    alias: { "csv-parse/sync": "csv-parse/browser/esm/sync" },
    plugins: [leaveOutRunTime],
  });
  const script = outputFiles.map(({ text }) => text).join("");
  checkLoading(group, script);
  return script;
}
