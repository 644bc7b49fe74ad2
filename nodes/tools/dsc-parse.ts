import { invalidInput } from "../../lib/core/errors";
import { isPlainObject } from "../../lib/core/values";
import { type DscCall, DscReader } from "../../lib/dsc";
import { parseWatchFrequency } from "../../lib/dsc/frequencies";
import { parseChunk } from "../../lib/dsc/nmea";
import { defineNode, type Fields, type Message, words } from "../framework";
import { afterDeploy, logAndKeep } from "./after-deploy";
import { isTicked, kindsSetting, summaryOf, watchingField } from "./dsc-form";

const fields = {
  text: {
    label: "Sentences",
    help: "A line of NMEA 0183, many lines, or any piece of the stream.",
    parse: parseChunk,
    typeName: "string | buffer",
  },
  frequency: {
    ...watchingField,
    help: "The frequency that the DSC receiver watches. It gives a call its `voiceFrequency`.",
  },
} as const satisfies Fields;

const settings = { kinds: kindsSetting } as const satisfies Fields;

/** A message that is still being answered. */
interface Origin {
  send(call: DscCall): void;
  fail(error: unknown): void;
  finish(): void;
}

export const dscParse = defineNode({
  type: "dsc-parse",
  fields,
  main: "text",
  settings,
  input: "NMEA 0183",
  outputs: ["calls"],
  label: (form) => words("DSC calls", form.value("frequency") && `on ${form.value("frequency")}`),
  start(context) {
    const isWanted = (call: DscCall): boolean => isTicked(call, context.settings.kinds);
    const reader = new DscReader<Origin>();
    reader.on("call", ({ call, origin }) => {
      if (!isWanted(call)) return;
      context.show(summaryOf(call));
      origin?.send(call);
    });
    reader.on("fault", ({ error, origin }) => origin?.fail(error));
    reader.on("finished", (origin) => origin.finish());
    afterDeploy<DscCall>(context, (payload) => {
      if (isWanted(payload)) context.send({ payload, repeated: true });
    });
    context.onClose(() => {
      const lastCalls: DscCall[] = [];
      reader.on("call", ({ call }) => lastCalls.push(call));
      reader.close();
      return logAndKeep(
        context,
        lastCalls.filter(isWanted),
        (call) =>
          `The flow stopped as this call came in: ${summaryOf(call)} ${JSON.stringify(call.sentences)}`,
        ({ category }) => category === "distress",
      );
    });

    return async ({ text, frequency }, message, send) => {
      if (text === undefined) return refuseUnlessBlankLine(message);
      const errors: unknown[] = [];
      let watched: number | undefined;
      try {
        watched = frequency === undefined ? undefined : parseWatchFrequency(frequency);
      } catch (error) {
        errors.push(error);
      }
      await new Promise<void>((finish) => {
        const origin: Origin = {
          send: (payload) => send({ ...message, payload }),
          fail: (error) => errors.push(error),
          finish,
        };
        reader.write(text, { frequency: watched, origin });
      });
      for (const error of errors.slice(0, -1)) context.report(error, { ...message });
      if (errors.length > 0) throw errors.at(-1);
    };
  },
});

function refuseUnlessBlankLine({ payload }: Message): void {
  if ((isPlainObject(payload) ? payload.text : payload) === "") return;
  throw invalidInput("text is missing. Send NMEA 0183 as msg.payload or msg.payload.text.");
}
