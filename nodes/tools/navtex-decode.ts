import { NavtexDecoder } from "../../lib/navtex";
import { identityOf, type NavtexMessage } from "../../lib/navtex/message";
import { isSelected } from "../../lib/navtex/selection";
import { parseLetters } from "../../lib/navtex/values";
import { defineNode, type Fields, words } from "../framework";
import { audioFields, decodeAudio } from "./audio-input";

const settings = {
  stations: {
    label: "Stations",
    help: "The letters of the stations to pass on, such as `E, K`. By default all.",
    parse: parseLetters,
    placeholder: "all",
  },
  subjects: {
    label: "Subjects",
    help: "The letters of the subjects to pass on, such as `A, B`. By default all.",
    parse: parseLetters,
    placeholder: "all",
    vary: () => ({
      tip: "A and L navigational warnings, B weather warnings, C ice, E forecasts, F pilots. D, search and rescue, always passes.",
    }),
  },
} as const satisfies Fields;

const topicOf = (message: NavtexMessage): string => identityOf(message) || "****";

/** The message as a NAVTEX receiver prints it, with a note in small letters for what is missing. */
function printoutOf(message: NavtexMessage): string {
  const hasHeader = message.station !== null;
  const lines = [
    hasHeader ? `ZCZC ${identityOf(message)}` : "(start not received)",
    message.text,
    message.complete ? "NNNN" : "(incomplete)",
  ];
  return `${lines.filter((line) => line !== "").join("\n")}\n`;
}

function summary(message: NavtexMessage): string {
  const { complete, errorRate } = message;
  return words(
    topicOf(message),
    !complete && "incomplete",
    errorRate > 0 && `${Math.ceil(100 * errorRate)}% bad`,
  );
}

export const navtexDecode = defineNode({
  type: "navtex-decode",
  fields: audioFields,
  main: "audio",
  settings,
  input: "audio",
  outputs: ["messages"],
  label: (form) =>
    words("NAVTEX", form.value("stations") && `from ${form.value("stations").toUpperCase()}`),
  start: (context) =>
    decodeAudio(context, {
      create(_input, send) {
        const decoder = new NavtexDecoder();
        decoder.on("message", ({ message }) => {
          if (!isSelected(message, context.settings)) return;
          context.show(summary(message));
          send({ topic: topicOf(message), payload: message, printout: printoutOf(message) });
        });
        return decoder;
      },
      describe: ({ printout }) => JSON.stringify(printout),
      isKept: () => true,
    }),
});
