/**
 * Whether a running node is the saved one, or runs inside it. The id of a node in a subflow begins
 * with that of the subflow's instance.
 */
export function belongsTo(runningId: unknown, savedId: unknown): boolean {
  return runningId === savedId || String(runningId).startsWith(`${String(savedId)}-`);
}
