import { isBlank, parseChoice } from "../../lib/core/values";
import type { Field, Form, ValueOf, ValueRule } from "./field";
import { describeRule } from "./help-text";
import type { Message } from "./message";
import { barePayload, readValue } from "./read-values";

/** One entry of a `*-control` or `radio-sim` drop-down. */
export interface Command<Target, Call = unknown> {
  /** One or two sentences of Markdown. */
  readonly help: string;
  readonly value?: ValueRule | undefined;
  showWhen?(form: Form): boolean;
  /** Returns the command's result. If it returns nothing, the result is `{command, value}`. */
  run(target: Target, value: unknown, call: Call): unknown;
}

export type Commands<Target, Call = unknown> = Readonly<Record<string, Command<Target, Call>>>;

interface CommandSpec<Target, Call, Rule> {
  readonly help: string;
  readonly value?: Rule;
  showWhen?(form: Form): boolean;
  run(target: Target, value: ValueOf<Rule>, call: Call): unknown;
}

/**
 * Returns a function for declaring commands, which infers the type of `run`'s value from the
 * command's rule: `const command = commandFor<TaitDriver, CallOptions>()`.
 */
export function commandFor<Target, Call = unknown>() {
  return <const Rule extends ValueRule | undefined = undefined>(
    spec: CommandSpec<Target, Call, Rule>,
  ): Command<Target, Call> => spec;
}

export type AnyCommands = Readonly<Record<string, Omit<Command<never, never>, "run">>>;

export interface CommandFields {
  readonly command: Field & { readonly required: true };
  readonly value: Field;
}

/** The `command` and `value` rows, which follow the chosen command in the editor. */
export function commandFields(commandsOf: (form: Form) => AnyCommands): CommandFields {
  const chosen = (form: Form): AnyCommands[string] | undefined => {
    const commands = commandsOf(form);
    try {
      return commands[parseChoice(form.value("command"), "command", Object.keys(commands))];
    } catch {
      return undefined;
    }
  };
  const keep = (value: unknown): unknown => value;
  return {
    command: {
      label: "Command",
      help: "One of the commands below.",
      required: true,
      parse: keep,
      vary(form) {
        const commands = commandsOf(form);
        const names = Object.keys(commands);
        return {
          choices: names.filter((name) => commands[name]?.showWhen?.(form) ?? true),
          parse: (value, name) => parseChoice(value, name, names),
          tip: chosen(form)?.help,
        };
      },
    },
    value: {
      label: "Value",
      help:
        "What the command takes. When the command is chosen in the editor and needs a value, " +
        "a payload that is no plain object is that value.",
      typeName: "any",
      json: true,
      parse: keep,
      showWhen: (form) => !chosen(form) || chosen(form)?.value !== undefined,
      vary: (form) => chosen(form)?.value ?? {},
    },
  };
}

/** Reads the command and its value, runs it, and returns the result and the status text. */
export async function runCommand<Target, Call>(
  commands: Commands<Target, Call>,
  input: { readonly command: unknown; readonly value: unknown },
  source: { readonly message: Message; readonly config: Readonly<Record<string, unknown>> },
  target: Target,
  call: Call,
): Promise<{ result: unknown; summary: string }> {
  const command = parseChoice(input.command, "command", Object.keys(commands));
  const rule = commands[command]?.value;
  const { config, message } = source;
  const takesPayload = rule?.required && !isBlank(config.command) && isBlank(config.value);
  const raw = input.value ?? (takesPayload ? barePayload(message.payload) : undefined);
  const advice = "Fill it in, or send it as msg.payload.value.";
  const value = rule && readValue(rule, `the value of ${command}`, raw, advice);
  const result: unknown = await commands[command]?.run(target, value, call);
  const isShown = ["string", "number", "boolean"].includes(typeof value);
  return {
    result: result ?? (value === undefined ? { command } : { command, value }),
    summary: isShown ? `${command} ${String(value)}` : command,
  };
}

/** The commands as a list for the help. */
export function describeCommands(commands: AnyCommands): string {
  return Object.entries(commands)
    .map(([name, { help, value }]) => {
      const takes = value ? ` Value: ${value.typeName ?? "string"}. ${describeRule(value)}` : "";
      return `- \`${name}\`: ${help}${takes}`.trimEnd();
    })
    .join("\n");
}
