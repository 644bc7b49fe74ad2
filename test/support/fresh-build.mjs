import { isBuilt } from "../../scripts/sources.mjs";

/** The tests run what is in dist, so a pass would otherwise say nothing about the sources. */
export function mochaGlobalSetup() {
  if (isBuilt()) return;
  console.error("The sources have changed since the last build. Run `npm run build` first.");
  process.exit(1);
}
