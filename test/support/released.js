const { readdirSync } = require("node:fs");
const { join } = require("node:path");
const { useExamples } = require("./examples");

/** What the first release wrote. The files are never changed or made again. */
const FIRST_RELEASE = join(__dirname, "../released/fixtures/6e2e661");

function useReleasedExamples() {
  return useExamples(join(FIRST_RELEASE, "examples"));
}

/** The paths of all files below a folder, relative to it, with `/` on every system. */
function filesIn(folder, prefix = "") {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory()
      ? filesIn(join(folder, entry.name), `${prefix}${entry.name}/`)
      : [prefix + entry.name],
  );
}

module.exports = { filesIn, FIRST_RELEASE, useReleasedExamples };
