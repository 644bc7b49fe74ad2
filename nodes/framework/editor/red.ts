// The part of Node-RED's editor API that the forms use.

/** A node in the editor, with its properties. */
export interface EditorNode {
  readonly id: string;
  readonly type: string;
  [property: string]: unknown;
}

export interface TypedInputType {
  readonly value: string;
  readonly label: string;
  readonly icon?: string;
  readonly options?: readonly { readonly value: string; readonly label: string }[];
}

interface EditorRed {
  readonly nodes: {
    registerType(type: string, definition: object): void;
    node(id: string): EditorNode | null | undefined;
    eachConfig(visit: (node: EditorNode) => void): void;
  };
  notify(text: JQuery, options: { readonly type: "success" | "error" }): void;
  readonly utils: {
    getNodeLabel(node: EditorNode, fallback: string): string;
    validateTypedProperty(value: string, type: string, options: object): boolean | string;
  };
}

declare global {
  const RED: EditorRed;

  interface JQuery {
    typedInput(options: {
      default: string;
      types: readonly (string | TypedInputType)[];
      typeField: JQuery;
    }): this;
    typedInput(method: "types", types: readonly (string | TypedInputType)[]): this;
    typedInput(method: "type" | "value", value: string): this;
    typedInput(method: "type" | "value"): string;
    typedInput(method: "hide" | "show"): this;
  }
}
