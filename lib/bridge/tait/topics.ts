const NAMES = {
  received: "sdm/received",
  send: "sdm/send",
  report: "sdm/report",
  online: "online",
  connection: "connection",
  position: "position",
  emergency: "emergency",
  fault: "fault",
  ask: "bridge/ask",
  answer: "bridge/answer",
} as const;

export type Topics = Readonly<Record<keyof typeof NAMES | "prefix", string>>;

export function topicsUnder(prefix: string): Topics {
  const topics = Object.entries(NAMES).map(([name, topic]) => [name, `${prefix}/${topic}`]);
  // The cast is safe, since there is one entry for each of the names.
  return { prefix, ...Object.fromEntries(topics) } as Topics;
}
