import type { Driver } from "../../lib/link/driver";
import { defineNode, type Fields, type NoFields, oneOf, words } from "../framework";
import { connections } from "./connections";

const settings = {
  format: {
    label: "Payload",
    help: "An object for a flow, or one line of text for a file.",
    ...oneOf(["object", "text"]),
    default: "object",
  },
} as const satisfies Fields;

export const radioTrace = defineNode<Driver, NoFields, typeof settings>({
  type: "radio-trace",
  connection: connections,
  settings,
  outputs: ["frames"],
  label: (form) => words("trace", form.connection("name") || form.connection("port")),
  start({ driver, settings, send, show, onClose }) {
    let frames = 0;
    onClose(
      driver.on("frame", ({ direction, hex, meaning, time: date }) => {
        const time = date.toISOString();
        // A meaning may quote text from the air. Its control characters are replaced below, so that
        // it cannot begin a line of its own in a log.
        const line = `${time} ${direction === "sent" ? ">" : "<"} ${hex}  ${meaning}`;
        const payload =
          settings.format === "text"
            ? line.replace(/[\0-\x1f\x7f-\x9f]/g, "·")
            : { direction, hex, meaning, time };
        send({ topic: "frame", payload });
        show(`${++frames} frames`);
      }),
    );
  },
});
