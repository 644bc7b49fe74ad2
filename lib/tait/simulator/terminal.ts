import { execute } from "./commands";
import type { Firmware } from "./firmware";
import { type Command, CommandReader, frame, REFUSALS, type TaitRefusal } from "./frames";
import { record } from "./records";

/** Sees each well-formed command before it runs, and may refuse it. */
export type Interceptor = (command: Command) => TaitRefusal | undefined;

/** A real radio takes 6 to 8 s to restart from CCR mode. */
const CCR_RESTART_MS = 6500;

/** Command mode's transactions: a command in, then prompts with a reply or a rejection. */
export class Terminal {
  private readonly reader = new CommandReader();
  /** When the prompt that ends the last transaction has been sent. */
  private readyAt = -Infinity;
  private tooEarly = false;

  constructor(
    private readonly radio: Firmware,
    private readonly intercept: Interceptor,
  ) {}

  push(byte: number): void {
    const { board } = this.radio;
    // The allowance covers rounding in sums of wire times.
    if (this.reader.idle) this.tooEarly = board.now() + 1e-6 < this.readyAt;
    const line = this.reader.push(byte);
    if (line === undefined) return;
    if (line === "empty-line") return void board.send(".");
    if (typeof line !== "string") record(board.records.commands, line.ident + line.parameters);
    if (this.radio.inCcrMode) return this.answerInCcrMode(line);
    const request = this.tooEarly ? "not-ready" : line;
    this.after(board.programming.responseMs, () => this.answer(request));
  }

  private answer(request: Command | TaitRefusal): void {
    const { board } = this.radio;
    const { promptFirst, rejectionMs } = board.programming;
    const outcome =
      typeof request === "string"
        ? request
        : (this.intercept(request) ?? execute(this.radio, request));
    if (typeof outcome === "string") {
      if (promptFirst) board.send(".");
      const error = frame("e", `0${REFUSALS[outcome]}`);
      return this.after(promptFirst ? rejectionMs : 0, () => this.finish(`${error}.`));
    }
    const { replies = [], effect } = outcome;
    const prompt = promptFirst ? "." : "";
    this.finish(replies.map((reply) => `${prompt}${reply}.`).join("") || ".");
    effect?.();
  }

  /** Of CCR mode's own commands only the one that leaves it is simulated. */
  private answerInCcrMode(request: Command | TaitRefusal): void {
    const { board } = this.radio;
    if (typeof request === "string") return void board.send(frame("-", "02"));
    if (request.ident !== "E") return void board.send(frame("-", `01${request.ident}`));
    board.send(frame("+", "E"));
    board.restart(CCR_RESTART_MS);
  }

  private finish(text: string): void {
    this.readyAt = this.radio.board.send(text);
  }

  private after(ms: number, action: () => void): void {
    if (ms === 0) return action();
    this.readyAt = Infinity;
    this.radio.board.after(ms, action);
  }
}
