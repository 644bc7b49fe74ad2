import type { FormExtensions } from "../../framework/editor/register";
import { acknowledgeAll, addAlarmButtons } from "./alarm-buttons";
import { addCardList } from "./card-list";

export const extensions: FormExtensions = {
  "radio-alarm": { prepare: addAlarmButtons, onButton: acknowledgeAll },
  "radio-audio": { prepare: addCardList },
};
