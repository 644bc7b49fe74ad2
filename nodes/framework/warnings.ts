/**
 * Runs work that may succeed with a warning, such as a command that a scan will undo. The warning
 * is logged, and added to the result.
 */
export async function withWarning<Result extends object>(
  warn: (text: string) => void,
  work: (onWarning: (warning: string) => void) => Promise<Result>,
): Promise<Result & { readonly warning?: string }> {
  let warning: string | undefined;
  const result = await work((text) => warn((warning = text)));
  return warning === undefined ? result : { ...result, warning };
}
