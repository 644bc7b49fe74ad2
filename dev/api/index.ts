// Writes the reports in api/. With --check it writes nothing, and fails if one is out of date.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Extractor, ExtractorLogLevel } from "@microsoft/api-extractor";
import { messageOf } from "../../lib/core/errors";
import { ROOT } from "../paths";
import { nodesReport } from "./nodes-report";

const NODES_REPORT = join(ROOT, "api", "nodes.md");

async function report(isCheck: boolean): Promise<void> {
  const library = Extractor.loadConfigAndInvoke(join(ROOT, "api", "api-extractor.json"), {
    localBuild: !isCheck,
    printApiReportDiff: isCheck,
    messageCallback(message) {
      // A type may be derived from a constant, such as a list of modes, that is not exported
      // itself.
      const isConstant = /symbol "[A-Z][A-Z\d_]+"/.test(message.text);
      if (message.messageId === "ae-forgotten-export" && isConstant) {
        message.logLevel = ExtractorLogLevel.None;
      }
    },
  });
  const nodes = await nodesReport();
  if (!isCheck) writeFileSync(NODES_REPORT, nodes);

  const advice = "Run `npm run api`, and look in the diff for anything released that has changed.";
  if (isCheck && library.apiReportChanged) {
    throw new Error(`api/library.api.md is out of date. ${advice}`);
  }
  if (!existsSync(NODES_REPORT) || readFileSync(NODES_REPORT, "utf8") !== nodes) {
    throw new Error(`api/nodes.md is out of date. ${advice}`);
  }
  if (!library.succeeded) throw new Error("The library's declarations have the faults above.");
}

report(process.argv.includes("--check")).catch((error: unknown) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
