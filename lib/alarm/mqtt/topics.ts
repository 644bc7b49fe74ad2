export type Topics = Readonly<Record<"online" | "state" | "change" | "command", string>>;

export function topicsUnder(prefix: string): Topics {
  return {
    online: `${prefix}/online`,
    state: `${prefix}/state`,
    change: `${prefix}/change`,
    command: `${prefix}/command`,
  };
}
