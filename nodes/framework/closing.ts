import { setImmediate as nextTurn } from "node:timers/promises";

const TURNS = 10;

/**
 * Node-RED moves a message along one wire in each turn of the event loop, even while it stops. A
 * node that stores messages waits some turns before it closes, for those that are on their way.
 */
export async function letMessagesArrive(): Promise<void> {
  for (let turn = 0; turn < TURNS; turn++) await nextTurn();
}
