import { invalidInput, messageOf } from "../../../lib/core/errors";
import { isBlank, isPlainObject, quote } from "../../../lib/core/values";
import type { Message } from "../message";
import type { NodeDefinition } from "../node-definition";
import { barePayload, readValue, type Values } from "../read-values";
import {
  fillTemplate,
  namesIn,
  parseTemplate,
  sourceOf,
  type Template,
  TEMPLATE_TYPE,
} from "../template";
import type { NodeConfig, Red, RedNode } from "./red";

function ignore(): void {}

/** Reads a node's fields for each message, and answers in the order in which it was asked. */
export class FieldReader {
  private readonly templates = new Map<string, Template>();
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly RED: Red,
    private readonly node: RedNode,
    private readonly definition: NodeDefinition,
    private readonly config: NodeConfig,
  ) {}

  read(message: Message, given: Values = {}): Promise<Values> {
    const readAll = async (): Promise<Values> => {
      const values: Record<string, unknown> = {};
      for (const [name, field] of Object.entries(this.definition.fields)) {
        const isPassedOver = name in given || field.unusedWhen?.(values, message);
        const raw = isPassedOver ? given[name] : await this.find(name, message);
        values[name] = readValue(field, name, raw, this.whereToPut(name));
      }
      return values;
    };
    // A context store or an expression may answer later for one message than for the next.
    const values = this.last.then(readAll);
    // Only the order is kept, since the values may hold an hour of audio.
    this.last = values.then(ignore, ignore);
    return values;
  }

  private async find(name: string, message: Message): Promise<unknown> {
    const filled = this.config[name];
    if (isBlank(filled)) return this.fromMessage(name, message);
    const type = this.typeOf(name);
    if (!type || typeof filled !== "string") return filled;
    if (type === TEMPLATE_TYPE) return this.fillIn(name, filled, message);
    return this.evaluate(name, type, filled, message);
  }

  private async fillIn(name: string, text: string, message: Message): Promise<string> {
    const template = this.templates.get(name) ?? parseTemplate(text, name);
    this.templates.set(name, template);
    const outside = new Map<string, unknown>();
    for (const tag of new Set(namesIn(template))) {
      const source = sourceOf(tag);
      if (source) outside.set(tag, await this.evaluate(name, source.type, source.key, message));
    }
    const result = fillTemplate(template, name, message, outside);
    if (result.trim() !== "") return result;
    // A blank value would let a default or the payload go on the air in the template's place.
    throw invalidInput(
      `${name} is blank once its template ${quote(text)} is filled in. ` +
        `Check the names in it against the message.`,
    );
  }

  /**
   * The type by which Node-RED must evaluate the field, or nothing for a literal. `num` counts as a
   * literal, because the field's own parser also accepts a decimal comma.
   */
  private typeOf(name: string): string | undefined {
    const type = this.config[`${name}Type`];
    return typeof type === "string" && !["", "str", "num"].includes(type) ? type : undefined;
  }

  private fromMessage(name: string, message: Message): unknown {
    const property = this.definition.fields[name]?.messageProperty;
    if (property) return message[property];
    const { payload } = message;
    if (isPlainObject(payload)) return payload[name];
    return name === this.definition.main ? barePayload(payload) : undefined;
  }

  private whereToPut(name: string): string {
    const filled = this.config[name];
    if (typeof filled === "string" && filled !== "") {
      return `The node reads it from ${this.typeOf(name) ?? "str"} "${filled}", which is not set.`;
    }
    const property = this.definition.fields[name]?.messageProperty;
    if (property) return `Fill it in, or send it as msg.${property}.`;
    const bare = name === this.definition.main ? "msg.payload or " : "";
    return `Fill it in, or send it as ${bare}msg.payload.${name}.`;
  }

  private evaluate(name: string, type: string, filled: string, message: Message): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const fail = (error: unknown): void =>
        reject(
          invalidInput(`${name} cannot be read from ${type} ${quote(filled)}: ${messageOf(error)}`),
        );
      try {
        this.RED.util.evaluateNodeProperty(filled, type, this.node, message, (error, value) =>
          error ? fail(error) : resolve(value),
        );
      } catch (error) {
        fail(error);
      }
    });
  }
}
