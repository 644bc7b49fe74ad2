const { renameSync, rmSync, writeFileSync } = require("node:fs");

/** Puts a file in a folder's place, so that all writes fail. Returns the function that mends it. */
function breakFolder(path) {
  renameSync(path, `${path}.away`);
  writeFileSync(path, "");
  return () => {
    rmSync(path);
    renameSync(`${path}.away`, path);
  };
}

module.exports = { breakFolder };
