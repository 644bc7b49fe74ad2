const { mkdtempSync, readdirSync, rmSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const helper = require("node-red-node-test-helper");
const { NODE_RED_MAIN } = require("../../dist/dev/harness/node-red");
const { observe } = require("../../dist/dev/harness/observe");
const { completeFlow, WatchedFlow } = require("../../dist/dev/harness/watched-flow");
const { openConnections } = require("../../dist/nodes/framework/runtime/connection-node");

helper.init(NODE_RED_MAIN);

const BUILT = join(__dirname, "../../dist/red");
const groups = readdirSync(BUILT)
  .filter((file) => file.endsWith(".js"))
  .map((file) => require(join(BUILT, file)));

/** A flow in this process, where a test can reach its drivers and simulators. */
class Flow extends WatchedFlow {
  inject(id, message = {}) {
    this.node(id).receive(message);
  }

  node(id) {
    return helper.getNode(id);
  }

  driver(connectionId) {
    return openConnections().find(({ id }) => id === connectionId).driver;
  }

  simulator(connectionId) {
    return this.driver(connectionId).simulator;
  }

  deploy(nodes, kind = "full") {
    return helper.setFlows(completeFlow(nodes), kind);
  }
}

/**
 * Call it in a `describe`. It returns `startFlow(nodes)`, and stops that flow after each test.
 * Catch, Complete and Status nodes can be used beside the package's.
 */
function useFlows(...moreNodes) {
  let stop;
  afterEach(() => stop?.());

  return async function startFlow(nodes) {
    const flow = new Flow();
    flow.userDir = mkdtempSync(join(tmpdir(), "serial-radio-"));
    const stopObserving = observe(require(NODE_RED_MAIN), (event) => flow.events.push(event));
    stop = async () => {
      stop = undefined;
      await helper.unload();
      stopObserving();
      rmSync(flow.userDir, { recursive: true, force: true });
    };
    helper.settings({ userDir: flow.userDir });
    // The helper registers a core node for each use in the flow that it loads, and fails at the second.
    const coreNodes = ["catch", "complete", "status"].map((type) => ({ id: type, type, d: true }));
    await helper.load([...groups, ...moreNodes], completeFlow(coreNodes));
    flow.events = [];
    await flow.deploy(nodes);
    return flow;
  };
}

module.exports = { useFlows };
