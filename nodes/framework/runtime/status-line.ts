import { systemClock, Timer } from "../../../lib/core/clock";
import type { LinkState } from "../../../lib/link/events";
import type { NodeStatus, RedNode } from "./red";

const SHORTEST_GAP_MS = 250;
const LONGEST_TEXT = 60;
const FILLS = { good: "green", busy: "blue", bad: "red" } as const;

export type Tone = keyof typeof FILLS | "down" | "waiting";

function shorten(text: string): string {
  const [sentence = ""] = text.slice(0, 4 * LONGEST_TEXT).split(/\. (?=[A-Z])/);
  const line = sentence.replace(/[\s\0-\x1f]+/g, " ").replace(/\.$/, "");
  return line.length > LONGEST_TEXT ? `${line.slice(0, LONGEST_TEXT - 1)}…` : line;
}

/** A node's status: its connection's state and its last result, at most four times a second. */
export class StatusLine {
  private state: LinkState | undefined;
  private result = "";
  private tone: Tone = "good";
  private shown = "{}";
  private isClosed = false;
  private readonly pause = new Timer(systemClock);

  constructor(private readonly node: RedNode) {}

  setState(state: LinkState): void {
    // A failure that was shown during an outage is cleared once the device is back.
    const isBack = state.status === "connected" && this.state?.status === "disconnected";
    this.state = state;
    if (isBack && this.tone === "bad") this.show("");
    else this.update();
  }

  show(result: string, tone: Tone = "good"): void {
    this.result = result;
    this.tone = tone;
    this.update();
  }

  /** Shows that the node cannot work until the next deploy, whatever its connection does. */
  fail(reason: string): void {
    this.close();
    this.node.status({ fill: "red", shape: "ring", text: shorten(reason) });
  }

  /** Undoes `fail`, for a node that gets another try. */
  reopen(): void {
    this.isClosed = false;
    this.shown = "";
    this.result = "";
    this.tone = "good";
  }

  close(): void {
    this.isClosed = true;
    this.pause.stop();
  }

  private compose(): NodeStatus {
    const { state, result, tone } = this;
    if (state?.status === "connecting")
      return { fill: "yellow", shape: "ring", text: "connecting" };
    if (state && state.status !== "connected") {
      const text = "reason" in state ? `disconnected: ${state.reason}` : state.status;
      return { fill: "red", shape: "ring", text: shorten(text) };
    }
    if (tone === "down") return { fill: "red", shape: "ring", text: shorten(result) };
    if (tone === "waiting") return { fill: "yellow", shape: "ring", text: shorten(result) };
    const text = shorten([state?.status, result].filter(Boolean).join(": "));
    return text ? { fill: FILLS[tone], shape: "dot", text } : {};
  }

  private update(): void {
    if (this.pause.running || this.isClosed) return;
    const status = this.compose();
    if (JSON.stringify(status) === this.shown) return;
    this.shown = JSON.stringify(status);
    this.pause.start(SHORTEST_GAP_MS, () => this.update());
    this.node.status(status);
  }
}
