export interface Message {
  payload?: unknown;
  topic?: string;
  [property: string]: unknown;
}

/** One message, or one for each output. */
export type Send = (message: Message | (Message | null)[]) => void;
