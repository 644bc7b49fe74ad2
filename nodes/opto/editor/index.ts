import type { FormExtensions } from "../../framework/editor/register";
import { ChannelsEditor } from "./channels-editor";

let openEditor: ChannelsEditor | undefined;

export const extensions: FormExtensions = {
  "opto-scan": {
    prepare(form, node, saved) {
      openEditor = new ChannelsEditor(form, node, saved);
    },
    save: () => openEditor?.save(),
  },
};
