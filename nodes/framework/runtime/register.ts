import type { NodeGroup } from "../node-definition";
import { registerBroker } from "./broker-node";
import { registerConnection } from "./connection-node";
import { addConnectionRoutes } from "./connection-routes";
import { registerFlowNode } from "./flow-node";
import type { Red } from "./red";

export function registerGroup(RED: Red, group: NodeGroup): void {
  for (const definition of group.definitions) {
    if (definition.kind === "node") {
      registerFlowNode(RED, definition);
    } else if (definition.kind === "broker") {
      registerBroker(RED, definition);
    } else {
      registerConnection(RED, definition);
      addConnectionRoutes(RED, definition);
    }
  }
}
