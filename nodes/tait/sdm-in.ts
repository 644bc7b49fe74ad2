import { RadioError } from "../../lib/core/errors";
import { quote } from "../../lib/core/values";
import { defineNode, oneOf, words } from "../framework";
import { connection } from "./connection";
import { describePosition } from "./summary";

export const sdmIn = defineNode({
  type: "tait-sdm-in",
  connection,
  settings: {
    output: {
      label: "Payload",
      help: "Text has one Latin-1 character for each byte.",
      ...oneOf(["text", "buffer"]),
      default: "text",
    },
  },
  outputs: ["SDM"],
  label: (form) => words("receive SDMs", form.value("output") === "buffer" && "as Buffers"),
  start({ driver, settings, send, show, report, onClose, duringDeploys }) {
    // SDMs are held back during a deploy, since a message sent then could reach a node that has
    // closed.
    duringDeploys(() => driver.holdSdms());
    onClose(
      driver.on("sdm", ({ text, data, ...sdm }) => {
        const { position, emergency } = sdm;
        const sender = sdm.from ?? position?.unit ?? null;
        const what = position
          ? words(emergency && "EMERGENCY", describePosition(position))
          : quote(text);
        send({ topic: "sdm", payload: settings.output === "buffer" ? data : text, sdm });
        show(words(what, sender !== null && `from ${sender}`));
      }),
    );
    onClose(
      driver.on("sdm-lost", ({ reason, ...sdm }) =>
        report(new RadioError("PROTOCOL", reason), { topic: "sdm-lost", sdm }),
      ),
    );
  },
});
