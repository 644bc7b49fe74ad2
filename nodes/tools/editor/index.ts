import type { FormExtensions } from "../../framework/editor/register";
import { acknowledgeAll, addAlarmButtons } from "./alarm-buttons";

export const extensions: FormExtensions = {
  "radio-alarm": { prepare: addAlarmButtons, onButton: acknowledgeAll },
};
